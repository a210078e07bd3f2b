import { yaml } from '../../support/cli';
import {
  chart,
  CPU,
  cpuPatch,
  deployment,
  describeWithRenderers,
  flux,
  lineAt,
  outline,
  render,
  THIS_SOURCE,
  URL,
} from '../../support/render';

const data = (kind, name, values, more = {}) => ({
  apiVersion: 'v1',
  kind,
  metadata: { name, namespace: 'flux-system' },
  data: values,
  ...more,
});
const kustomization = (name, path, spec) => flux('Kustomization', name, { path, ...spec });

describeWithRenderers('a Flux Kustomization', () => {
  const bootstrap = (cluster) => ({
    [`clusters/${cluster}/flux-system/kustomization.yaml`]: { resources: ['gotk-components.yaml', 'gotk-sync.yaml'] },
    [`clusters/${cluster}/flux-system/gotk-components.yaml`]: deployment('controller'),
    [`clusters/${cluster}/flux-system/gotk-sync.yaml`]: [
      flux('GitRepository', 'flux-system', { url: URL }),
      kustomization('flux-system', `./clusters/${cluster}`),
    ],
  });

  test("gives a target for each cluster's folder, with all that is reached from it once", async () => {
    const patches = [{ patch: yaml(cpuPatch('a', '2')) }];
    const files = {
      ...bootstrap('eu'),
      ...bootstrap('us'),
      'clusters/eu/apps.yaml': kustomization('apps', './apps', { targetNamespace: 'shop', patches }),
      'clusters/us/apps.yaml': kustomization('apps', '/apps/own', { namePrefix: 'us-' }),
      'apps/deep/a.yml': deployment('a'),
      'apps/draft.yaml': 'not: a manifest',
      'apps/.sops.yaml': 'creation_rules: []',
      '.sourceignore': 'draft.yaml',
      'apps/own/kustomization.yaml': { resources: ['b.yaml'], namePrefix: 'own-' },
      'apps/own/b.yaml': deployment('b'),
      'apps/own/unlisted.yaml': deployment('c'),
    };
    expect(await outline(files)).toEqual({
      'clusters/eu': ['controller 1x250m', 'shop/a 1x2', 'shop/own-b 1x250m'],
      'clusters/us': ['controller 1x250m', 'us-b 1x250m'],
      '(other files)': ['apps/.sops.yaml', 'apps/draft.yaml', 'apps/own/unlisted.yaml'],
    });
  });

  test('does not fail on a folder that only another branch has', async () => {
    const withBranch = (branch) => ({
      'eu/a.yaml': [flux('GitRepository', 'flux-system', { url: URL, ref: { branch } }), kustomization('a', 'gone')],
    });
    expect(await outline(withBranch('tenant'))).toEqual({ eu: [expect.stringMatching(/^gap: .*it follows tenant/)] });
    expect(await outline(withBranch('main'))).toEqual({ eu: ['failure: There is no folder gone in the repository.'] });
  });

  test('gives separate targets for what a hub deploys to other clusters', async () => {
    const spoke = (name) => kustomization(name, 'apps', { kubeConfig: { secretRef: { name } } });
    expect(await outline({ 'hub/a.yaml': [spoke('eu'), spoke('us')], 'apps/a.yaml': deployment('a') })).toEqual({
      'hub (flux-system/eu)': ['a 1x250m'],
      'hub (flux-system/us)': ['a 1x250m'],
    });
  });

  test('follows a child as its parent has patched it', async () => {
    const patch = yaml([{ op: 'add', path: '/spec/targetNamespace', value: 'patched' }]);
    const files = {
      'cluster/root.yaml': kustomization('root', 'children', {
        patches: [{ target: { kind: 'Kustomization' }, patch }],
      }),
      'children/a.yaml': kustomization('a', 'apps'),
      'apps/a.yaml': deployment('a'),
    };
    expect(await outline(files)).toEqual({ cluster: ['patched/a 1x250m'] });
  });

  test('renders an artifact that rearranges the folders, and locates its objects in the checkout', async () => {
    const copy = [
      { from: '@repo/apps/base/**', to: '@artifact/shared/' },
      { from: '@repo/apps/prod', to: '@artifact/' },
    ];
    const generator = flux('ArtifactGenerator', 'g', {
      sources: [{ alias: 'repo', ...THIS_SOURCE }],
      artifacts: [{ name: 'apps', copy }],
    });
    const targets = await render({
      'clusters/eu/artifacts.yaml': { ...generator, apiVersion: 'source.extensions.fluxcd.io/v1beta1' },
      'clusters/eu/apps.yaml': kustomization('apps', './prod', {
        sourceRef: { kind: 'ExternalArtifact', name: 'apps' },
      }),
      'apps/base/kustomization.yaml': { resources: ['a.yaml'] },
      'apps/base/a.yaml': deployment('a'),
      'apps/prod/kustomization.yaml': { resources: ['../shared'] },
    });
    expect(Object.keys(targets)).toEqual(['clusters/eu']);
    expect(lineAt(targets['clusters/eu'], 'a', CPU)).toBe('apps/base/a.yaml: cpu: 250m');
  });

  const substituted = async (object, postBuild, config = [], options) => {
    const files = {
      'clusters/eu/all.yaml': [kustomization('apps', 'apps', { postBuild }), kustomization('config', 'config')],
      'config/all.yaml': config,
      'apps/a.yaml': object,
    };
    return (await outline(files, options))['clusters/eu'];
  };
  const from = (...names) => names.map((name) => ({ kind: name === 'secret' ? 'Secret' : 'ConfigMap', name }));

  test('substitutes variables from the render of another, where the later wins', async () => {
    const config = [
      data('ConfigMap', 'vars', { A: 'x', CPU: '1', N: '2' }),
      data('Secret', 'secret', { CPU: btoa('3'), N: btoa('5') }),
    ];
    const object = deployment('${A}-${B:=b}${NONE}-$A-$${A}-${LONG:1:2}-${LONG/bc/z}', '${CPU}', { replicas: '${N}' });
    const postBuild = { substituteFrom: from('vars', 'secret'), substitute: { N: '4', LONG: 'abcd' } };
    expect(await substituted(object, postBuild, config)).toEqual(['x-b-$A-${A}-bc-azd 4x3']);
  });

  test('substitutes nothing without variables, or in an object that opts out', async () => {
    const annotations = { 'kustomize.toolkit.fluxcd.io/substitute': 'disabled' };
    expect(await substituted(deployment('a', '${CPU:=1}'), {})).toEqual(['a 1x${CPU:=1}']);
    expect(await substituted(deployment('a', '${CPU:=1}'), { substituteStrategy: 'Always' })).toEqual(['a 1x1']);
    expect(await substituted(deployment('a', '${CPU}', { annotations }), { substitute: { CPU: '1' } })).toEqual([
      'a 1x${CPU}',
    ]);
  });

  test('does not size an object that depends on an unknown variable', async () => {
    const objects = [deployment('a', '${CPU:=1}'), deployment('b-${ENV}')];
    const postBuild = { substituteFrom: from('secret') };
    const encrypted = data('Secret', 'secret', { CPU: 'ENC[…]', ENV: 'ENC[…]' }, { sops: { version: '3' } });
    expect(await substituted(objects, postBuild, [encrypted])).toEqual([
      'b-${ENV} 1x250m',
      'gap: it depends on ${CPU}, which comes from Secret secret, which is encrypted. Give it with --cluster-objects.',
    ]);
    const clusterObjects = [data('Secret', 'secret', { CPU: btoa('2'), ENV: btoa('eu') })];
    expect(await substituted(objects, postBuild, [encrypted], { clusterObjects })).toEqual(['a 1x2', 'b-eu 1x250m']);
  });

  test("takes no variables from another cluster's folder", async () => {
    const apps = kustomization('apps', 'apps', { postBuild: { substituteFrom: from('vars') } });
    const files = {
      'clusters/eu/apps.yaml': apps,
      'clusters/eu/vars.yaml': data('ConfigMap', 'vars', { CPU: '2' }),
      'clusters/us/apps.yaml': apps,
    };
    expect(await outline({ ...files, 'apps/a.yaml': deployment('a', '${CPU}') })).toEqual({
      'clusters/eu': ['a 1x2', 'clusters/eu/vars.yaml'],
      'clusters/us': [expect.stringContaining('ConfigMap vars, which is not in the repository')],
    });
  });
});

describeWithRenderers('a HelmRelease', () => {
  const local = (more) => ({ spec: { chart: './c', sourceRef: THIS_SOURCE, ...more } });
  const files = {
    ...chart('c'),
    'c/values.yaml': { cpu: '100m', replicas: 6 },
    'c/templates/test.yaml': deployment('smoke', '1', { annotations: { 'helm.sh/hook': 'test' } }),
    'c/prod.yaml': { cpu: '8' },
  };
  const config = data('ConfigMap', 'v', { 'values.yaml': 'cpu: 1\nreplicas: 2', n: '3', s: '{x}' });
  const valuesFrom = [
    { kind: 'ConfigMap', name: 'v' },
    { kind: 'ConfigMap', name: 'v', valuesKey: 'n', targetPath: 'replicas' },
    { kind: 'Secret', name: 'gone', optional: true },
  ];

  test.each([
    [{}, ['flux-system/web 6x100m']],
    [{ targetNamespace: 'shop', valuesFrom }, ['shop/shop-web 3x1']],
    [{ releaseName: 'r', valuesFrom, values: { replicas: 4 } }, ['flux-system/r 4x1']],
    [{ chart: local({ valuesFiles: ['c/prod.yaml'] }) }, ['flux-system/web 1x8']],
    [
      { valuesFrom: [{ kind: 'ConfigMap', name: 'v', valuesKey: 's', targetPath: 'suffix', literal: true }] },
      ['flux-system/web{x} 6x100m'],
    ],
    [{ test: { enable: true } }, ['flux-system/smoke 1x1', 'flux-system/web 6x100m']],
    [{ postRenderers: [{ kustomize: { patches: [{ patch: yaml(cpuPatch('web', '5')) }] } }] }, ['flux-system/web 6x5']],
    [
      { valuesFrom: [{ kind: 'Secret', name: 'gone' }] },
      [expect.stringMatching(/^gap: it takes values from Secret gone/)],
    ],
    [
      { chart: local({ sourceRef: { kind: 'Bucket', name: 'b' } }) },
      [expect.stringMatching(/^gap: its source, Bucket b, is not among/)],
      true,
    ],
  ])('renders %j', async (...[spec, expected, isChartLeft]) => {
    const { eu, c } = await outline({
      ...files,
      'eu/web.yaml': [flux('HelmRelease', 'web', { chart: local(), ...spec }), config],
    });
    expect([eu, c !== undefined]).toEqual([expected, isChartLeft === true]);
  });
});

describeWithRenderers('a bootstrapped cluster', () => {
  test('gets the patches and the variables of the Kustomization that deploys its folder', async () => {
    const patch = yaml([{ op: 'add', path: '/spec/targetNamespace', value: 'shop' }]);
    const sync = flux('Kustomization', 'flux-system', {
      path: './clusters/eu',
      postBuild: { substitute: { stage: 'prod' } },
      patches: [{ patch, target: { name: 'apps' } }],
    });
    const files = {
      'clusters/eu/flux-system/gotk-sync.yaml': [flux('GitRepository', 'flux-system', { url: URL }), sync],
      'clusters/eu/apps.yaml': flux('Kustomization', 'apps', { path: './apps/${stage}' }),
      'apps/prod/web.yaml': deployment('web'),
    };
    expect(await outline(files)).toEqual({ 'clusters/eu': ['shop/web 1x250m'] });
  });
});
