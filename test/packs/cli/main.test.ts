import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ROOT } from '../../../scripts/engine';
import { COMMAND, podfit } from '../../support/cli';
import { scratch, testWithBuild } from '../../support/tools';
import { version } from '../../../package.json';

test('--version is that of the package', async () => {
  expect(await podfit('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test.each(['check', 'explain', 'fix', 'diff', 'resize', 'status', 'flavors', 'init'])(
  '%s is in the help, and has its own with examples',
  async (name) => {
    expect((await podfit('--help')).stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
    expect(await podfit(`${name} --help`)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(new RegExp(`Examples:\\n.*podfit ${name}`)),
    });
  },
);

test.each([
  ['', 'Usage: podfit COMMAND'],
  ['chek', '"chek" is not a command. Did you mean "check"?'],
  ['check', 'Name a file or a folder'],
  ['check shop.yaml --fromat json', 'Did you mean "--format"?'],
  ['check shop.yaml --format xml', 'must be one of text, json, sarif'],
  ['check shop.yaml --config', '--config needs a value.'],
  ['check shop.yaml --config nowhere.yaml', 'nowhere.yaml: There is no such settings file.'],
  ['check shop.yaml --kubernetes 1.99', '--kubernetes: The setting kubernetesVersion is "1.99"'],
  ['check shop.yaml --feature-gates PodLevel=true', 'is not a known feature gate'],
  ['check shop.yaml --feature-gates PodLevelResources', 'takes NAME=true or NAME=false'],
])('`podfit %s` is exit 2', async (args, words) => {
  expect(await podfit(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
});

testWithBuild('runs once where Node knows its entry by a link', async () => {
  const link = join(scratch(), 'podfit');
  symlinkSync(ROOT, link);
  const words = ['--preserve-symlinks-main', join(link, relative(ROOT, COMMAND)), 'flavors'];
  expect(execFileSync(process.execPath, words, { encoding: 'utf8' })).toBe((await podfit('flavors')).stdout);
});
