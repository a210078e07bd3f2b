import { evaluate } from '../../../policies';
import { yaml } from '../../support/cli';
import { CPU, deployment, describeWithRenderers, flux, outline, render, URL } from '../../support/render';

const resourceSet = (spec) => ({
  apiVersion: 'fluxcd.controlplane.io/v1',
  kind: 'ResourceSet',
  metadata: { name: 'my-apps' },
  spec,
});
const inputs = [
  { tenant: 'Team A', cpu: 2, count: '3' },
  { tenant: 'b', cpu: '500m', count: '1' },
];
const TEMPLATED = deployment('<< inputs.tenant | slugify >>', '<< inputs.cpu | quote >>', {
  replicas: '<< inputs.count | int >>',
});
const SIZED = ['b 1x500m', 'team-a 3x2'];

test('a ResourceSet that is not rendered is not sized, if it can deploy pods', () => {
  const listRules = (object) => evaluate([resourceSet({ resources: [object] })]).findings.map(({ rule }) => rule);
  expect([listRules(flux('HelmRelease', 'a', {})), listRules({ kind: 'Namespace' })]).toEqual([['not-sized'], []]);
});

describeWithRenderers('a ResourceSet', () => {
  const expand = async (spec) => (await outline({ 'eu/set.yaml': resourceSet(spec) })).eu;
  const text = `<<- range $zone := list "x" "y" >>\n---\n${yaml(deployment('NAME'))}<<- end >>`.replaceAll(
    'NAME',
    '<< $zone >>-<< inputs.count >>',
  );

  test.each([
    ['resources', { inputs, resources: [TEMPLATED] }, SIZED],
    ['steps', { inputs, steps: [{ name: 'one', resources: [TEMPLATED] }] }, SIZED],
    [
      'resourcesTemplate',
      { inputs, resourcesTemplate: text },
      ['x-1 1x250m', 'x-3 1x250m', 'y-1 1x250m', 'y-3 1x250m'],
    ],
    ['no inputs', { resources: [deployment('a')] }, ['a 1x250m']],
    ['the first of two copies', { inputs, resources: [deployment('a', '<< inputs.cpu >>')] }, ['a 1x2']],
    [
      'Permute',
      { inputs, inputStrategy: { name: 'Permute' }, resources: [deployment('a<< inputs.my_apps.count >>')] },
      ['a1 1x250m', 'a3 1x250m'],
    ],
    [
      "Helm's delimiters as text",
      { inputs: [inputs[1]], resources: [deployment('a{{ fail }}{<< inputs.tenant >>}')] },
      ['a{{ fail }}{b} 1x250m'],
    ],
  ])('fills %s', async (_, spec, expected) => {
    expect(await expand(spec)).toEqual(expected);
  });

  test('leaves out an object whose reconciliation is disabled', async () => {
    const annotations = {
      'fluxcd.controlplane.io/reconcile': '<< if eq inputs.tenant "b" >>disabled<< else >>enabled<< end >>',
    };
    expect(
      await expand({ inputs, resources: [{ ...TEMPLATED, metadata: { ...TEMPLATED.metadata, annotations } }] }),
    ).toEqual(['team-a 3x2']);
  });

  test('does not size the inputs of a provider', async () => {
    const [inputsFrom, gap] = [
      [{ name: 'pull-requests' }],
      expect.stringMatching(/^gap: it takes inputs from a ResourceSetInputProvider/),
    ];
    expect(await expand({ inputsFrom, resources: [TEMPLATED] })).toEqual([gap]);
    expect(await expand({ inputs, inputsFrom, resources: [TEMPLATED] })).toEqual([...SIZED, gap]);
  });

  test('offers no templated field for editing', async () => {
    const { eu } = await render({ 'eu/set.yaml': resourceSet({ inputs, resources: [TEMPLATED] }) });
    const [{ locate }] = eu.objects;
    expect([locate(CPU).field, locate(CPU.with(-1, 'memory')).field.path.slice(0, 3)]).toEqual([
      undefined,
      ['spec', 'resources', 0],
    ]);
  });

  test('gives its Kustomizations the variables that it copies from another namespace', async () => {
    const copy = {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { name: 'copy', annotations: { 'fluxcd.controlplane.io/copyFrom': 'shared/vars' } },
    };
    const vars = {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { name: 'vars', namespace: 'shared' },
      data: { CPU: '4' },
    };
    const apps = flux('Kustomization', 'apps', {
      path: 'apps',
      postBuild: { substituteFrom: [{ kind: 'ConfigMap', name: 'copy' }] },
    });
    expect(
      await outline({
        'eu/set.yaml': [resourceSet({ resources: [copy, apps] }), vars],
        'apps/a.yaml': deployment('a', '${CPU:=1}'),
      }),
    ).toEqual({ eu: ['a 1x4'] });
  });
});

describeWithRenderers("a cluster's root Kustomization", () => {
  const patch = yaml([{ op: 'add', path: '/spec/targetNamespace', value: 'patched' }]);
  const createFiles = (path, sourceRef?) => ({
    'clusters/eu/kustomization.yaml': { resources: ['../base'] },
    'clusters/base/kustomization.yaml': { resources: ['all.yaml'] },
    'clusters/base/all.yaml': [
      flux('Kustomization', 'apps', { path: 'apps/${STAGE}' }),
      flux('GitRepository', 'config', { url: URL }),
      deployment('own', '${CPU}'),
      flux('Kustomization', 'root', {
        path,
        ...(sourceRef && { sourceRef }),
        patches: [{ patch, target: { name: 'apps' } }],
        postBuild: { substitute: { CLUSTER: 'eu', STAGE: 'prod', CPU: '2' } },
      }),
    ],
    'apps/prod/web.yaml': deployment('web'),
  });
  const SIZED = ['own 1x2', 'patched/web 1x250m'];

  test.each([
    ['./clusters/eu', undefined, {}],
    ['./clusters/${CLUSTER}', { kind: 'GitRepository', name: 'config' }, {}],
    ['clusters/eu', { kind: 'OCIRepository', name: 'flux-system' }, { localSources: ['OCIRepository/flux-system'] }],
    ['clusters/eu', { kind: 'Bucket', name: 'b' }, { localSources: ['Bucket/flux-system/b'] }],
  ])(
    'with the path %s and the source %j patches the others and gives them variables',
    async (path, source, options) => {
      expect(await outline(createFiles(path, source), options)).toEqual({ 'clusters/eu': SIZED });
    },
  );

  test.each([
    [[], 'own 1x${CPU}'],
    [
      [
        {
          target: { kind: 'Kustomization' },
          patch: yaml([{ op: 'add', path: '/spec/postBuild', value: { substitute: { CPU: '2' } } }]),
        },
      ],
      'own 1x2',
    ],
  ])('is made by a FluxInstance with the patches %j', async (patches, own) => {
    const spec = { sync: { kind: 'GitRepository', url: URL, path: 'clusters/eu' }, kustomize: { patches } };
    const files = {
      'clusters/eu/flux-system/kustomization.yaml': { resources: ['instance.yaml'] },
      'clusters/eu/flux-system/instance.yaml': { ...resourceSet(spec), kind: 'FluxInstance' },
      'clusters/eu/own.yaml': deployment('own', '${CPU}'),
    };
    expect(await outline(files)).toEqual({ 'clusters/eu': [own] });
  });

  test('does so for an entry of targets too', async () => {
    const root = (await render(createFiles('clusters/eu')))['clusters/eu'].root;
    expect(await outline(root, { targets: [{ name: 'prod', path: 'clusters/eu', folder: root }] })).toEqual({
      prod: SIZED,
    });
  });
});
