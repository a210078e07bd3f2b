import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { loadAll } from 'js-yaml';
import { PIN, SIZE } from '../../../../policies/platforms/cci/keys';
import { podfit, yaml } from '../../../support/cli';
import { container, deployment, podAnnotations, resources } from '../../../support/pods';
import { scratch } from '../../../support/tools';

const upgraded = deployment([container('6/14Gi')]);
const large = deployment([container('33/96Gi')], { name: 'large' });
const ADDED = `      annotations:\n        ${SIZE}: "8.00_16.0"\n`;

test('as a filter it adds its lines, keeps the rest, and reports a refused pod with exit 1', async () => {
  const input = `# shop\n${yaml(upgraded)}--- # second\n${yaml(large)}---\nkind: ConfigMap   # odd  spacing`;
  const { status, stdout, stderr } = await podfit('fix -', { input });
  expect([status, stdout.replace(ADDED, ''), stdout.includes(ADDED)]).toEqual([1, input, true]);
  expect(stderr).toMatch(/^<stdin>:\d+: error large-instance-opt-in/);
  expect((await podfit('fix -', { input: stdout })).stdout).toBe(stdout);
});

test('it keeps the encoding and the line ends', async () => {
  const encode = (text) => Buffer.from(`\ufeff${text}`.replaceAll('\n', '\r\n'), 'utf16le');
  expect((await podfit('fix -', { input: encode(yaml(upgraded)) })).bytes).toEqual(
    encode((await podfit('fix -', { input: yaml(upgraded) })).stdout),
  );
});

test('--apply overrides the setting', async () => {
  const cwd = scratch({ 'podfit.yaml': 'apply: off', 'a.yaml': yaml(upgraded) });
  expect((await podfit('fix a.yaml', { cwd })).stdout).toBe(yaml(upgraded));
  expect(podAnnotations(loadAll((await podfit('fix a.yaml --apply pin', { cwd })).stdout)[0])[PIN]).toBe('8.00_16.0');
});

test('a pod that check refuses for lack of a pin passes once fixed', async () => {
  const input = yaml(deployment([container()], { resources: resources('2/4Gi') }));
  const fixed = await podfit('fix -', { input });
  expect([
    (await podfit('check -', { input })).status,
    fixed.status,
    (await podfit('check -', { input: fixed.stdout })).status,
  ]).toEqual([1, 0, 0]);
});

test('a folder goes to standard output as one stream of its manifests', async () => {
  const cwd = scratch({ 'a.yaml': yaml(upgraded).trimEnd(), 'b.json': upgraded, 'values.yaml': 'replicas: 2' });
  expect(loadAll((await podfit('fix .', { cwd })).stdout).map((object) => podAnnotations(object)[SIZE])).toEqual([
    '8.00_16.0',
    '8.00_16.0',
  ]);
});

test('--write keeps the mode and the link, and leaves a broken file untouched', async () => {
  const broken = `${yaml(upgraded)}---\na: [\n`;
  const cwd = scratch({ 'real/a.txt': yaml(upgraded), 'broken.yaml': broken });
  chmodSync(join(cwd, 'real/a.txt'), 0o640);
  symlinkSync('real/a.txt', join(cwd, 'a.yaml'));
  const { status, stdout, stderr } = await podfit('fix --write .', { cwd });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/broken\.yaml:\d+: error: This is not valid YAML.*\nEdited 1 workload in 1 file\./);
  expect(readFileSync(join(cwd, 'broken.yaml'), 'utf8')).toBe(broken);
  expect(readFileSync(join(cwd, 'real/a.txt'), 'utf8')).toContain(ADDED);
  expect([lstatSync(join(cwd, 'a.yaml')).isSymbolicLink(), statSync(join(cwd, 'a.yaml')).mode & 0o777]).toEqual([
    true,
    0o640,
  ]);
  expect(readdirSync(join(cwd, 'real'))).toEqual(['a.txt']);
});

test('a workload behind a shared anchor is skipped, with the edit to make by hand, and the others are fixed', async () => {
  const item = (name, metadata) =>
    `- {apiVersion: v1, kind: Pod, metadata: {name: ${name}${metadata}}, spec: {containers: [{resources: {requests: {cpu: 6, memory: 14Gi}}}]}}\n`;
  const input = `kind: List\nitems:\n${item('a', ', annotations: &shared {team: shop}')}${item('b', ', annotations: *shared')}${item('c', '')}`;
  const { stdout, stderr } = await podfit('fix -', { input });
  expect(stdout.split('\n').map((line) => line.includes(SIZE))).toEqual([false, false, false, false, true, false]);
  expect(stderr).toContain(
    `<stdin>:4: Pod b is not edited: its annotations are reached through an anchor that is used elsewhere too. In its pod's annotations, set ${SIZE}: "8.00_16.0".`,
  );
});
