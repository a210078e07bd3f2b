import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { commitAll, run } from '../../support/install';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const web = (resources, options?) => deployment([container(resources)], options);

const changes = async (args, cwd) =>
  (await podfit(`diff --base HEAD --format json ${args}`, { cwd }))
    .json()
    .workloads.map(({ name, change }) => `${name} ${change}`);

describe('diff --base', () => {
  const root = scratch({
    'deploy/web.yaml': yaml(web('1/1Gi')),
    'deploy/gone.yaml': yaml(web('1/1Gi', { name: 'gone' })),
    'broken/a.yaml': 'kind: [',
  });
  beforeAll(() => {
    commitAll(root);
    writeFileSync(join(root, 'deploy/web.yaml'), yaml(web('33/96Gi')));
    writeFileSync(join(root, 'broken/a.yaml'), 'a: []');
    rmSync(join(root, 'deploy/gone.yaml'));
    mkdirSync(join(root, 'fresh'));
    writeFileSync(join(root, 'fresh/a.yaml'), yaml(web('1/1Gi', { name: 'fresh' })));
  });
  test('compares the working tree with a commit, from any folder, and touches neither', async () => {
    const status = run(root, 'git', 'status', '--porcelain');
    expect(await changes('', root)).toEqual(['web changed', 'fresh added', 'gone removed']);
    expect(await changes('', join(root, 'deploy'))).toEqual(['web changed', 'gone removed']);
    expect(await changes('../fresh', join(root, 'deploy'))).toEqual(['fresh added']);
    expect(run(root, 'git', 'status', '--porcelain')).toBe(status);
  });

  test('a file that was broken in the base is named, and does not fail the change that repairs it', async () => {
    expect(await podfit('diff --base HEAD broken', { cwd: root })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('HEAD:broken/a.yaml:1: error'),
    });
  });

  test.each([
    ['--base nowhere', root, '"nowhere" is not a commit'],
    ['--base HEAD', scratch(), 'needs a git checkout'],
    ['deploy nowhere', root, 'nowhere: There is no such file'],
    ['--base HEAD ..', root, 'is outside the git checkout'],
    ['deploy', root, 'Give OLD and NEW'],
  ])('`diff %s` is exit 2', async (args, cwd, words) => {
    expect(await podfit(`diff ${args}`, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });
});

describe('both sides hold the same files', () => {
  const [small, large] = [yaml(web('1/1Gi')), yaml(web('2/4Gi'))];

  test('with a folder that git ignores, unless it is named', async () => {
    const root = commitAll(scratch({ '.gitignore': 'build/\n', 'build/out.yaml': small }));
    expect([await changes('', root), await changes('build', root)]).toEqual([[], ['web added']]);
  });

  test('with a named file of another extension', async () => {
    const root = commitAll(scratch({ 'prod.manifest': small }));
    writeFileSync(join(root, 'prod.manifest'), large);
    expect(await changes('prod.manifest', root)).toEqual(['web changed']);
  });

  test('with a submodule', async () => {
    const root = scratch({ 'vendor/web.yaml': small });
    commitAll(join(root, 'vendor'));
    expect(await changes('', commitAll(root))).toEqual([]);
    writeFileSync(join(root, 'vendor/web.yaml'), large);
    commitAll(join(root, 'vendor'));
    expect(await changes('', root)).toEqual(['web changed']);
  });

  test('with a sparse checkout', async () => {
    const root = commitAll(scratch({ 'in/web.yaml': small, 'out/other.yaml': yaml(web('1/1Gi', { name: 'other' })) }));
    run(root, 'git', 'sparse-checkout', 'set', 'in');
    writeFileSync(join(root, 'in/web.yaml'), large);
    expect(await changes('', root)).toEqual(['web changed']);
  });

  test('with an absolute link into the checkout, and a relative one out of it', async () => {
    const outer = scratch({ 'repo/k8s/web.yaml': small, 'elsewhere/web.yaml': small });
    const root = join(outer, 'repo');
    symlinkSync(join(root, 'k8s'), join(root, 'inward'));
    symlinkSync('../elsewhere', join(root, 'outward'));
    writeFileSync(join(commitAll(root), 'k8s/web.yaml'), large);
    expect([await changes('inward', root), await changes('outward', root)]).toEqual([['web changed'], []]);
  });
});
