import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { load, loadAll } from 'js-yaml';
import { findTool, ROOT, toolPath } from '../../../../scripts/engine';
import { COMMAND, podfit, yaml } from '../../../support/cli';
import { blockIn } from '../../../support/manual';
import { container, deployment } from '../../../support/pods';
import { describeUnless, scratch } from '../../../support/tools';

const SIZE = 'resource.cci.io/size';
const PIN = 'resource.cci.io/pod-size-specs';
const upgraded = deployment([container('6/14Gi')]);
const large = deployment([container('33/96Gi')], { name: 'large' });

const annotated = (object, annotations) => ({ ...object, metadata: { ...object.metadata, annotations } });
const annotationsOf = (object) => object.spec.template.metadata.annotations;
const listOf = (items, functionConfig?) => ({
  apiVersion: 'config.kubernetes.io/v1',
  kind: 'ResourceList',
  items,
  ...(functionConfig && { functionConfig }),
});

async function fn(input, files = {}, flags = '') {
  const run = await podfit(`fn ${flags}`, {
    input: typeof input === 'string' ? input : yaml(input),
    cwd: scratch(files),
  });
  return { ...run, list: run.stdout && load(run.stdout) };
}

test('it adds the flavor and the results, and keeps every other character', async () => {
  const input = `# A comment\n${yaml(listOf([annotated(upgraded, { 'internal.config.kubernetes.io/id': '1' })]))}`;
  const { status, stdout, list } = await fn(input);
  expect([status, annotationsOf(list.items[0])]).toEqual([0, { [SIZE]: '8.00_16.0' }]);
  expect(stdout.replace(/ +annotations:\n.*8\.00_16\.0.*\n/, '').split('results:')[0]).toBe(input);
});

test.each([
  ['YAML', yaml],
  ['JSON on one line', JSON.stringify],
])('a refusal in %s is a result that names the object, its field and its file', async (_, write) => {
  const noted = { 'internal.config.kubernetes.io/path': 'apps/all.yaml', 'internal.config.kubernetes.io/index': '1' };
  const items = [upgraded, annotated(large, noted)];
  const { status, list, stderr } = await fn(write(listOf(items)));
  expect([status, list.items[1]]).toEqual([1, items[1]]);
  expect(list.results.filter(({ severity }) => severity === 'error')).toEqual([
    {
      message: expect.stringContaining('Deployment shop/large needs 33 vCPU'),
      severity: 'error',
      resourceRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: 'large', namespace: 'shop' },
      field: { path: expect.stringMatching(/^spec\.template/) },
      file: { path: 'apps/all.yaml', index: 1 },
      tags: { rule: 'large-instance-opt-in' },
    },
  ]);
  expect(stderr).toMatch(/^apps\/all\.yaml: error large-instance-opt-in/);
});

test('a second run changes no item, and keeps the results of the first', async () => {
  const first = await fn(listOf([upgraded]));
  const second = await fn(`---\n# A comment\n${first.stdout}...\n`);
  expect(second.stdout).toContain('# A comment');
  expect(second.list).toEqual({ ...first.list, results: [...first.list.results, ...first.list.results] });
});

test("a budget's result is about no object", async () => {
  const { status, list } = await fn(listOf([upgraded], { spec: { budget: { cpu: 4 } } }));
  expect([status, Object.keys(list.results.at(-1))]).toEqual([1, ['message', 'severity', 'tags']]);
});

test('an item that is only configuration is not judged', async () => {
  const { status, list } = await fn(listOf([annotated(large, { 'config.kubernetes.io/local-config': 'true' })]));
  expect([status, list.results]).toEqual([0, undefined]);
});

test.each([
  ['spec', { kind: 'Podfit', spec: { apply: 'pin' } }, {}, '', true],
  [
    'a ConfigMap',
    { kind: 'ConfigMap', data: { apply: 'pin', kubernetesVersion: '1.30', budget: 'cpu: 8' } },
    {},
    '',
    true,
  ],
  ['keys beside kind', { kind: 'Podfit', apply: 'pin' }, {}, '', true],
  ['podfit.yaml', { kind: 'Podfit', spec: { rounding: 'table' } }, { 'podfit.yaml': 'apply: pin' }, '', true],
  ['spec, over podfit.yaml', { spec: { apply: 'auto' } }, { 'podfit.yaml': 'apply: pin' }, '', false],
  ['a flag, over spec', { spec: { apply: 'auto' } }, {}, '--apply pin', true],
])('settings come from %s', async (_, functionConfig, files, flags, isPinned) => {
  const { status, list } = await fn(listOf([upgraded], functionConfig), files, flags);
  expect([status, PIN in annotationsOf(list.items[0])]).toEqual([0, isPinned]);
});

test('a LimitRange counts among the items, and in a file of clusterObjects', async () => {
  const spec = { limits: [{ type: 'Container', defaultRequest: { cpu: '6', memory: '14Gi' } }] };
  const range = { apiVersion: 'v1', kind: 'LimitRange', metadata: { name: 'defaults', namespace: 'shop' }, spec };
  const bare = deployment([container()]);
  const runs = [
    await fn(listOf([bare, range])),
    await fn(listOf([bare], { spec: { clusterObjects: ['range.yaml'] } }), { 'range.yaml': yaml(range) }),
  ];
  expect(runs.map(({ list }) => annotationsOf(list.items[0])[SIZE])).toEqual(['8.00_16.0', '8.00_16.0']);
});

test('an unquoted off is the word', async () => {
  const config = 'functionConfig: { spec: { apply: off, rules: { large-instance-opt-in: off } } }\n';
  const { status, list } = await fn(yaml(listOf([upgraded, large])) + config);
  expect([status, list.items]).toEqual([0, [upgraded, large]]);
});

test.each([
  ['plain manifests', yaml(upgraded), /one ResourceList.*podfit fix -/],
  ['no input', '', /one ResourceList/],
  ['broken YAML', 'kind: ResourceList\nitems: [\n', /<stdin>:\d+: /],
  ['items that are no list', 'kind: ResourceList\nitems: 3\n', /items must be a list/],
  ['a misspelt setting', listOf([], { spec: { aply: 'pin' } }), /functionConfig: The setting aply .*apply/],
  ['a broken entry', listOf([], { data: { budget: '{ cpu' } }), /functionConfig\.data\.budget: /],
])('%s is bad input', async (_, input, message) => {
  const { status, stdout, stderr } = await fn(input);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
});

describeUnless(findTool('kustomize') ? undefined : 'There is no kustomize: run `npm run engine`.')(
  'under Kustomize',
  () => {
    const transformer = blockIn('reference/render-time.md', '# overlays/prod/podfit-fn.yaml');
    const kustomization = blockIn('reference/render-time.md', '# overlays/prod/kustomization.yaml');

    function build(figures, spec = '') {
      const cwd = scratch({
        'base/kustomization.yaml': 'resources: [web.yaml]',
        'base/web.yaml': yaml(deployment([container('1/2Gi')])),
        'overlays/prod/kustomization.yaml': `${kustomization}buildMetadata: [originAnnotations]\n`,
        'overlays/prod/resources.yaml': yaml(deployment([container(figures)])),
        'overlays/prod/podfit-fn.yaml': transformer + spec,
      });
      mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
      symlinkSync(ROOT, join(cwd, 'node_modules/podfit'));
      symlinkSync(COMMAND, join(cwd, 'node_modules/.bin/podfit'));
      const options = { cwd, encoding: 'utf8', env: { PATH: toolPath() } } as const;
      return spawnSync('sh', ['-c', blockIn('reference/render-time.md', 'kustomize build')], options);
    }

    test("the manual's overlay gets the flavor of its own patch, and nothing of the function's", () => {
      const { status, stdout, stderr } = build('6/14Gi');
      const objects = loadAll(stdout);
      expect([status, stderr, objects.length]).toEqual([0, '', 1]);
      expect(annotationsOf(objects[0])).toMatchObject({ [SIZE]: '8.00_16.0', [PIN]: '8.00_16.0' });
      expect(stdout).not.toMatch(/internal\.config|results/);
    });

    test('a refusal stops the build, and says why', () => {
      const { status, stdout, stderr } = build('33/96Gi');
      expect([status, stdout]).toEqual([1, '']);
      expect(stderr).toContain('base/web.yaml: error large-instance-opt-in');
    });

    test('a date and an off come through Kustomize as they were written', () => {
      const exemption = '{ rule: large-instance-opt-in, workload: shop/web, reason: Known, expires: 2999-01-01 }';
      const { status, stderr } = build('33/96Gi', `  rules: { flavor-cap: off }\n  exemptions: [${exemption}]\n`);
      expect([status, stderr]).toEqual([0, expect.stringContaining('2999-01-01')]);
    });
  },
);
