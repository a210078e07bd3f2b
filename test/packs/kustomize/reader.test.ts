import { execFileSync } from 'node:child_process';
import { loadAll } from 'js-yaml';
import { normalizeFields } from '../../../packs/kustomize/fields';
import { findTool } from '../../../scripts/engine';
import { podfit, yaml } from '../../support/cli';
import { CPU, cpuPatch, deployment, flux, lineAt, outline, render, repository } from '../../support/render';
import { describeWithKubectl } from '../../support/tools';

const builtIn = (kind, fields) => ({ apiVersion: 'builtin', kind, metadata: { name: 'x' }, ...fields });
const inList = (item) => ({ apiVersion: 'v1', kind: 'List', items: [item] });
const setCpu = yaml([{ op: 'replace', path: `/${CPU.join('/')}`, value: '3' }]);
const patch = cpuPatch('web', '3');
const project = (fields, files = {}) =>
  repository({
    'k/kustomization.yaml': { resources: ['web.yaml'], ...fields },
    'k/web.yaml': deployment('web'),
    ...files,
  });
const findingsIn = async (cwd) => (await podfit('check . --format json', { cwd })).json().findings;
const build = (cwd, ...flags) =>
  loadAll(execFileSync(findTool('kubectl'), ['kustomize', ...flags, 'k'], { cwd, stdio: 'pipe' }).toString());

test('known fields get their documented spelling, and the keys of labels keep theirs', () => {
  const written = { baſes: ['a'], CommonLabels: { Name: 'a' }, commonLabels: { b: 'b' }, KIND: 'A', kind: 'Component' };
  expect(normalizeFields(written, 'kustomization')).toEqual({
    bases: ['a'],
    commonLabels: { Name: 'a', b: 'b' },
    kind: 'Component',
  });
});

describeWithKubectl('a plain check and a render read a kustomization as Kustomize does', () => {
  const cpuSource = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'c' }, data: { cpu: '3' } };
  const copyCpu = {
    source: { kind: 'ConfigMap', fieldPath: 'data.cpu' },
    Targets: [{ Select: { name: 'web' }, FieldPaths: [CPU.join('.')] }],
  };
  test.each([
    ['Patches with a capital', { Patches: [{ patch: yaml(patch) }] }],
    ['the keys of a patch in capitals', { patches: [{ PATCH: setCpu, Target: { Name: 'web' } }] }],
    ["a transformer's keys in capitals", { transformers: [yaml(builtIn('PatchTransformer', { Patch: yaml(patch) }))] }],
    [
      'a file of replacements in capitals',
      { replacements: [{ path: 'copy.yaml' }] },
      { 'k/copy.yaml': copyCpu, 'k/web.yaml': [deployment('web'), cpuSource] },
    ],
    ['a patch in a List', { patchesStrategicMerge: [yaml(inList(patch))] }],
    ['a patch file whose name starts with a bracket', { patchesStrategicMerge: ['[a].yaml'] }, { 'k/[a].yaml': patch }],
  ])('a new size by %s', async (_, fields, ...[files]) => {
    const cwd = project(fields, files);
    expect(JSON.stringify(build(cwd))).toMatch(/"requests":\{"cpu":"3"/);
    expect(await findingsIn(cwd)).toMatchObject([{ rule: 'not-sized', file: 'k/kustomization.yaml' }]);
    expect(await outline(cwd)).toEqual({ k: ['web 1x3'] });
  });

  test('a List of built-in transformers that change no size is no finding', async () => {
    const cwd = project({ transformers: [yaml(inList(builtIn('LabelTransformer', { labels: { a: 'b' } })))] });
    expect([build(cwd).length, await findingsIn(cwd)]).toEqual([1, []]);
  });

  test('the suggested command allows a generator to read a file outside the folder', async () => {
    const fields = { patches: [{ patch: yaml(patch) }], configMapGenerator: [{ name: 'c', files: ['../a.txt'] }] };
    const cwd = project(fields, { 'a.txt': 'a' });
    expect(() => build(cwd)).toThrow('security');
    expect(build(cwd, '--load-restrictor', 'LoadRestrictionsNone')).toHaveLength(2);
    expect((await findingsIn(cwd))[0].message).toContain('kustomize --load-restrictor LoadRestrictionsNone k');
  });

  test('a local file whose name looks like a git URL is a file', async () => {
    const cwd = project({ resources: ['web.yaml', 'worker@2.yaml'] }, { 'k/worker@2.yaml': deployment('worker') });
    expect([build(cwd).length, await findingsIn(cwd)]).toEqual([2, []]);
    expect(await outline(cwd)).toEqual({ k: ['web 1x250m', 'worker 1x250m'] });
  });

  test("Flux's additions keep the fields that are written with a capital", async () => {
    const fields = { resources: undefined, Resources: ['web.yaml'], Patches: [{ patch: yaml(patch) }] };
    const patches = [{ patch: yaml({ ...patch, spec: { replicas: 2 } }) }];
    const cwd = project(JSON.parse(JSON.stringify(fields)), {
      'prod/sync.yaml': flux('Kustomization', 'apps', { path: './k', patches }),
    });
    expect(await outline(cwd)).toEqual({ prod: ['web 2x3'] });
  });

  test.each([
    ['under Patches', { Patches: [{ Patch: setCpu, target: { name: 'web' } }] }],
    ['whose target is an anchored pattern', { patches: [{ patch: setCpu, target: { name: '^we.$' } }] }],
  ])('a request leads back to the line of a patch %s', async (_, fields) => {
    const { k } = await render(project(fields));
    expect(lineAt(k, 'web', CPU)).toBe("k/kustomization.yaml: value: '3'");
  });
});

test('the suggested command enables plugins for a validator', async () => {
  const validator = { apiVersion: 'example.test/v1', kind: 'Validator', metadata: { name: 'v' } };
  const cwd = project({ patches: [{ patch: yaml(patch) }], validators: [yaml(validator)] });
  expect((await findingsIn(cwd))[0].message).toContain('--enable-alpha-plugins');
});

test('a selector term with an empty value matches only an empty label', async () => {
  const cwd = project({ patches: [{ patch: setCpu, target: { labelSelector: 'tier=' } }] });
  expect(await findingsIn(cwd)).toEqual([]);
});
