import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findGitRoot, findRepositoryRoot } from '../../../packs/git/repository';

const top = realpathSync(mkdtempSync(join(tmpdir(), 'podfit-test-')));
const at = (path) => join(top, path);

beforeAll(() => {
  for (const folder of ['repo/.git', 'repo/apps', 'repo/module/apps', 'plain/a', 'plain/b'])
    mkdirSync(at(folder), { recursive: true });
  writeFileSync(at('repo/module/.git'), 'gitdir: ../.git/modules/module');
});
afterAll(() => rmSync(top, { recursive: true }));

test.each([
  ['the root itself', 'repo', 'repo'],
  ['a folder below the root', 'repo/apps', 'repo'],
  ['a file that does not exist', 'repo/apps/new/web.yaml', 'repo'],
  ['a folder in a submodule', 'repo/module/apps', 'repo/module'],
])('finds the git root of %s', (_, path, root) => {
  expect(findGitRoot(at(path))).toBe(at(root));
});

test('finds no git root outside a checkout', () => {
  expect(findGitRoot(at('plain/a'))).toBeUndefined();
});

test.each([
  ['the checkout that holds all the paths', ['apps', 'module/apps'], 'repo', 'repo'],
  ['the working directory outside git', ['a'], 'plain', 'plain'],
  ['the common parent of paths that leave the working directory', ['.', '../b'], 'plain/a', 'plain'],
])('the repository is %s', (_, paths, cwd, root) => {
  expect(findRepositoryRoot(paths, at(cwd))).toBe(at(root));
});
