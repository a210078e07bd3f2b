import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PIN, SIZE } from '../../../../policies/platforms/cci/keys';
import { podfit, yaml } from '../../../support/cli';
import { container, deployment } from '../../../support/pods';
import { scratch } from '../../../support/tools';

const wasteful = yaml(deployment([container('2100m/4Gi')], { replicas: 3 })).replace('2100m', '2100m # measured');
const trimmed = wasteful.replace('2100m', '2');
const prices = 'prices: { currency: EUR, cpuHour: 0.05, memoryGiBHour: 0.005 }';
const unwrapped = (text) => text.replace(/\s+/g, ' ');

test('it changes the one quantity, says what that saves, and changes nothing the second time', async () => {
  const cwd = scratch({ 'podfit.yaml': prices, 'a.yaml': wasteful });
  const first = await podfit('fix -w --rule flavor-waste . --fail-on warning', { cwd });
  expect([first.status, readFileSync(join(cwd, 'a.yaml'), 'utf8')]).toEqual([0, trimmed]);
  expect(unwrapped(first.stderr)).toMatch(
    /from 4 vCPU \/ 4 GiB to 2 vCPU \/ 4 GiB - flavor-waste: cut .* Applied 1 suggestion in 1 workload. That saves 6 vCPU across 3 pods: 219.00 EUR a month less/,
  );
  expect((await podfit('fix -w --rule flavor-waste .', { cwd })).stderr).toMatch(/^Edited 0 workloads/);
});

test('without the flag no resource changes', async () => {
  expect((await podfit('fix -', { input: wasteful })).stdout).toContain('2100m # measured');
});

test('the JSON has the changes, the saving, and the lines of the file as it is written', async () => {
  const large = yaml(deployment([container('33/96Gi')], { name: 'large' }));
  const cwd = scratch({
    'a.yaml': `${large}---\n${wasteful}---\n${yaml(deployment([container()], { name: 'bare' }))}`,
  });
  const report = (
    await podfit('fix -w --rule flavor-waste --rule large-instance-opt-in, . --format json', { cwd })
  ).json();
  expect(report.saved).toEqual({ pods: 3, cpu: 6, memoryGiB: 0, newlySized: 1 });
  expect(report.workloads.map(({ mended }) => mended?.waysOut[0].rule)).toEqual([
    'large-instance-opt-in',
    'flavor-waste',
    undefined,
  ]);
  const places = ({ workloads }) => workloads.map(({ line, findings }) => [line, findings.map((each) => each.line)]);
  expect(places(report).slice(1)).toEqual(places((await podfit('check . --format json', { cwd })).json()).slice(1));
});

test('an error found in reading goes away with its cause, in a typed list too', async () => {
  const { metadata, spec } = deployment([container('1/512m')]);
  const input = JSON.stringify({ apiVersion: 'apps/v1', kind: 'DeploymentList', items: [{ metadata, spec }] });
  const { status, stdout } = await podfit('fix - --rule suspect-quantity --apply off --fail-on warning', { input });
  expect([status, stdout]).toEqual([0, input.replace('512m', '512Mi')]);
});

test('resources behind a shared anchor stay, and the pods still get their flavor', async () => {
  const item = (name, block) =>
    `- {apiVersion: v1, kind: Pod, metadata: {name: ${name}}, spec: {containers: [{name: a, resources: ${block}}]}}\n`;
  const own = '{requests: {cpu: 2100m, memory: 4Gi}}';
  const input = `kind: List\nitems:\n${item('a', `&r ${own}`)}${item('b', '*r')}${item('c', own)}`;
  const { stdout, stderr } = await podfit('fix - --rule flavor-waste', { input });
  const lines = stdout.trim().split('\n').slice(2);
  expect(lines.map((line) => [line.includes('2100m'), line.includes(SIZE)])).toEqual([
    [true, true],
    [false, true],
    [false, false],
  ]);
  expect(stderr).toContain('Pod b keeps its flavor-waste: its requests are reached through an anchor');
  expect(stderr).not.toContain('[fix]');
  expect((await podfit('fix - --rule flavor-waste', { input: stdout })).stdout).toBe(stdout);
});

test('a pod whose suggestion is skipped is also told that its flavor could not be written', async () => {
  const input = `apiVersion: apps/v1\nkind: Deployment\nmetadata: {name: a, annotations: {${PIN}: 0.50_1.0}}\nspec:
  template:
    metadata: {annotations: &shared {team: shop}, labels: *shared}
    spec: {containers: [{name: a, resources: {requests: {cpu: 6, memory: 14Gi}}}]}\n`;
  const { stdout, stderr } = await podfit('fix - --rule suspect-annotation', { input });
  expect(stdout).toBe(input);
  expect(stderr).toContain('Deployment a keeps its suspect-annotation: that alone would give the error pinned-flavor');
  expect(stderr).toContain('Deployment a is not edited: its annotations are reached through an anchor');
});

test('a base keeps its resources where an overlay patches them', async () => {
  const cwd = scratch({
    'base/a.yaml': wasteful,
    'base/kustomization.yaml': 'resources: [a.yaml]',
    'prod/kustomization.yaml': 'resources: [../base]\npatches: [{ path: more.yaml }]',
    'prod/more.yaml': yaml(deployment([container('8/16Gi')])),
  });
  expect((await podfit('check .', { cwd })).stdout).not.toContain('[fix]');
  expect((await podfit('fix -w --rule flavor-waste .', { cwd })).stderr).toContain(
    'keeps its flavor-waste: prod/more.yaml may change',
  );
  expect(readFileSync(join(cwd, 'base/a.yaml'), 'utf8')).toContain('2100m');
});

test('a broken file is neither changed nor counted', async () => {
  const input = `${wasteful}---\na: [\n`;
  const { status, stdout, stderr } = await podfit('fix - --rule flavor-waste', { input });
  expect([status, stdout, stderr.includes('Applied')]).toEqual([2, input, false]);
});

test.each([
  ['flavor-waste,flavour-cap', 'which is not a rule. Did you mean "flavor-cap"?'],
  ['memory-overhead', 'which does not run on CCI.'],
  [',', 'needs the id of a rule'],
])('--rule %s is bad input, and nothing is written', async (ids, message) => {
  const { status, stdout, stderr } = await podfit(['fix', '-', '--rule', ids], { input: wasteful });
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
});

test('check marks a suggestion only where fix then applies it', async () => {
  const resourcesText = '{requests: {cpu: 2100m, memory: 4Gi}}';
  const podOf = (metadata, resources) =>
    `{apiVersion: v1, kind: Pod, metadata: {name: a${metadata}}, spec: {containers: [{name: a, resources: ${resources}}]}}\n`;
  const files = {
    'alias.yaml': podOf(`, x: &r ${resourcesText}`, '*r'),
    'anchor.yaml': `kind: List\nitems:\n- ${podOf('', `&r ${resourcesText}`)}x: *r\n`,
    'broken.yaml': `${wasteful}---\na: [\n`,
    'elsewhere.yaml': podOf(', labels: &l {a: b}, x: *l', resourcesText),
    'later.yaml': `a: &a 1\nb: *a\n---\n${wasteful}`,
    'merged.yaml': podOf(`, x: &r ${resourcesText}`, '{<<: *r}'),
    'sops.yaml': `${wasteful}---\nsops: {mac: x}\n`,
    'unused.yaml': podOf('', `&r ${resourcesText}`),
  };
  const cwd = scratch(files);
  const blocks = (await podfit('check .', { cwd })).stdout.split('\n\n');
  const wastes = blocks.filter((block) => block.includes('warning flavor-waste'));
  const marked = wastes.filter((block) => block.includes('[fix]')).map((block) => block.split(':')[0]);
  expect([wastes.length, marked]).toEqual([8, ['elsewhere.yaml', 'later.yaml', 'unused.yaml']]);
  await podfit('fix -w --rule flavor-waste .', { cwd });
  expect(Object.keys(files).filter((name) => !readFileSync(join(cwd, name), 'utf8').includes('2100m'))).toEqual(marked);
});
