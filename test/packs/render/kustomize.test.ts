import { execFileSync } from 'node:child_process';
import { loadAll } from 'js-yaml';
import { findTool } from '../../../scripts/engine';
import { yaml } from '../../support/cli';
import {
  application,
  chart,
  CPU,
  cpuPatch,
  deployment,
  describeWithRenderers,
  lineAt,
  outline,
  render,
  repository,
} from '../../support/render';

const BASE = {
  'base/kustomization.yaml': { resources: ['all.yaml'] },
  'base/all.yaml': [deployment('web-api', '110m'), deployment('web', '120m', { replicas: 2 })],
};
const overlay = (fields, files = {}) => ({
  ...BASE,
  'prod/kustomization.yaml': { resources: ['../base'], ...fields },
  ...files,
});
const setCpu = (value) => yaml([{ op: 'replace', path: `/${CPU.join('/')}`, value }]);
const builtin = (kind, fields) => ({ apiVersion: 'builtin', kind, metadata: { name: 'x' }, ...fields });

describeWithRenderers('a kustomization', () => {
  test('gives what the build by hand gives', async () => {
    const fields = {
      namePrefix: 'p-',
      configMapGenerator: [
        { name: 'c', files: ['conf/a.txt', 'other=conf/a.txt', 'conf/kustomization.yaml'], envs: ['x.env'] },
      ],
      patchesStrategicMerge: [yaml(cpuPatch('web', '1'))],
      transformers: [
        'plugin.yaml',
        yaml(
          builtin('AnnotationsTransformer', {
            annotations: { a: 'b' },
            fieldSpecs: [{ path: 'metadata/annotations', create: true }],
          }),
        ),
        '../plugins',
      ],
      replacements: [{ path: 'copy.yaml' }],
    };
    const root = repository(
      overlay(fields, {
        'prod/conf/a.txt': 'a',
        'prod/conf/kustomization.yaml': 'only data',
        'prod/x.env': 'A=1\n',
        'prod/plugin.yaml': builtin('PatchTransformer', { path: 'cpu.yaml' }),
        'prod/cpu.yaml': cpuPatch('web-api', '2'),
        'prod/copy.yaml': {
          source: { kind: 'ConfigMap', fieldPath: 'data.A' },
          targets: [{ select: { name: 'web' }, fieldPaths: ['spec.replicas'] }],
        },
        'plugins/kustomization.yaml': { resources: ['count.yaml'] },
        'plugins/count.yaml': builtin('ReplicaCountTransformer', {
          replica: { name: 'web-api', count: 7 },
          fieldSpecs: [{ path: 'spec/replicas', create: true }],
        }),
      }),
    );
    const [tool, verb] = findTool('kustomize') ? ['kustomize', 'build'] : ['kubectl', 'kustomize'];
    const byHand = loadAll(execFileSync(findTool(tool), [verb, 'prod'], { cwd: root, stdio: 'pipe' }).toString());
    const { prod, ...rest } = await render(root);
    expect(prod.objects.map(({ value }) => value)).toEqual(byHand);
    expect([prod.pods.sort(), rest]).toEqual([['p-web 1x1', 'p-web-api 7x2'], {}]);
  });

  test('may list a file from above its folder', async () => {
    expect(await outline({ 'a/kustomization.yaml': { resources: ['../x.yaml'] }, 'x.yaml': deployment('x') })).toEqual({
      a: ['x 1x250m'],
    });
  });

  test('inflates a chart that is in the repository, and patches it', async () => {
    const helmCharts = [{ name: 'app', releaseName: 'web', valuesFile: 'values.yaml', valuesInline: { replicas: 4 } }];
    const targets = await render({
      'k/kustomization.yaml': { helmCharts, namespace: 'shop', patches: [{ patch: yaml(cpuPatch('web', '3')) }] },
      'k/values.yaml': { replicas: 2 },
      ...chart('k/charts/app'),
    });
    expect([Object.keys(targets), targets.k.pods]).toEqual([['k'], [expect.stringMatching(/\bweb 4x3$/)]]);
    expect(lineAt(targets.k, 'web', [])).toBe('k/charts/app/templates/deployment.yaml');
    expect(lineAt(targets.k, 'web', CPU)).toBe("k/kustomization.yaml: cpu: '3'");
  });

  const sidecar = { name: 'side', image: 'side', resources: { requests: { cpu: '50m' } } };
  const withSidecar = { ...cpuPatch('web'), spec: { template: { spec: { containers: [sidecar] } } } };
  const second = CPU.with(4, 1);
  test.each([
    ['the base', { nameSuffix: '-api' }, {}, 'web-api', CPU, 'base/all.yaml: cpu: 120m'],
    [
      'a patch file',
      { patches: [{ path: 'p.yaml' }] },
      { 'prod/p.yaml': [cpuPatch('web-api', '900m'), cpuPatch('web', '800m')] },
      'web',
      CPU,
      'prod/p.yaml: cpu: 800m',
    ],
    [
      'the last of two patches',
      { patches: [{ path: 'p.yaml' }, { path: 'q.yaml' }] },
      { 'prod/p.yaml': cpuPatch('web', '8m'), 'prod/q.yaml': cpuPatch('web', '8m') },
      'web',
      CPU,
      'prod/q.yaml: cpu: 8m',
    ],
    [
      'an inline JSON patch',
      { patches: [{ target: { name: 'web' }, patch: setCpu('700m') }] },
      {},
      'web',
      CPU,
      'prod/kustomization.yaml: value: 700m',
    ],
    [
      'no patch of another object',
      { patches: [{ target: { name: 'web-api' }, patch: setCpu('120m') }] },
      {},
      'web',
      CPU,
      'base/all.yaml: cpu: 120m',
    ],
    [
      'a container that a patch has moved',
      { patches: [{ path: 'p.yaml' }] },
      { 'prod/p.yaml': withSidecar },
      'web',
      second,
      'base/all.yaml: cpu: 120m',
    ],
    [
      'a container that a patch adds',
      { patches: [{ path: 'p.yaml' }] },
      { 'prod/p.yaml': withSidecar },
      'web',
      CPU.slice(0, 5),
      'prod/p.yaml: - name: side',
    ],
    [
      'no line for what a transformer set',
      { replicas: [{ name: 'web', count: 9 }] },
      {},
      'web',
      ['spec', 'replicas'],
      'base/all.yaml',
    ],
  ])('leads a field back to %s', async (_, fields, files, name, path, expected) => {
    const { prod } = await render(overlay(fields, files));
    expect(lineAt(prod, name, path)).toBe(expected);
  });

  test("leads a field back to an Application's patch", async () => {
    const kustomize = { patches: [{ target: { kind: 'Deployment' }, patch: setCpu('600m') }] };
    const { prod } = await render({ ...BASE, 'app.yaml': application('a', { path: 'base', kustomize }) });
    expect(lineAt(prod, 'web', CPU)).toBe('app.yaml: value: 600m');
  });
});
