import { OPT_IN, BURST_LABEL } from '../../../policies/platforms/cci/keys';
import { podfit, yaml } from '../../support/cli';
import { paste } from '../../support/pasted';
import { autoscaler, container, deployment } from '../../support/pods';
import { describeWithKubectl, scratch } from '../../support/tools';

const web = (figures, options = {}) => deployment([container(figures)], { namespace: 'dev', ...options });
const [small, medium, large] = ['1/2Gi', '16/32Gi', '40/96Gi'].map((figures) => web(figures));
const merge = (spec, name = 'web', kind = 'Deployment') =>
  yaml({ apiVersion: 'apps/v1', kind, metadata: { name, namespace: 'dev' }, spec });
const inContainer = (fields, name?) =>
  merge({ template: { spec: { containers: [{ name: 'app-0', ...fields }] } } }, name);
const resize = (cpu, name?) => inContainer({ resources: { requests: { cpu, memory: '8Gi' } } }, name);
const replace = (path, value, target) => ({ target, patch: JSON.stringify([{ op: 'replace', path, value }]) });
const CPU = '/spec/template/spec/containers/0/resources/requests/cpu';
const component = (fields) => ({ apiVersion: 'kustomize.config.k8s.io/v1alpha1', kind: 'Component', ...fields });
const builtIn = (kind, fields) => yaml({ apiVersion: 'builtin', kind, metadata: { name: 't' }, ...fields });
const optIn = { commonAnnotations: { [OPT_IN]: 'true' } };
const GATE = 'large-instance-opt-in';
const shopCap = { maxFlavor: { namespaces: { shop: { cpu: 4 } } } };
const budget = { budget: { cpu: 20 } };
const exempt = (rule, workload) => ({ exemptions: [{ rule, workload, reason: 'Agreed' }] });

const complaints = ({ workloads, findings }) =>
  [...workloads.flatMap((each) => each.findings), ...findings].filter(({ level }) => level !== 'info');
const rulesOf = (report) => complaints(report).map(({ rule }) => rule);
const errorsOf = (report) => complaints(report).flatMap(({ rule, level }) => (level === 'error' ? rule : []));
const check = async (cwd, path = '.') => (await podfit(['check', path, '--format', 'json'], { cwd })).json();
const project = (objects, fields, settings) =>
  scratch({
    'all.yaml': yaml(...[objects].flat()),
    'kustomization.yaml': { resources: ['all.yaml'], ...fields },
    'podfit.yaml': settings,
  });

describeWithKubectl('where the verdict rests on a kustomization, one finding leads to the true one', () => {
  const copyCpu = {
    source: { kind: 'ConfigMap', fieldPath: 'data.cpu' },
    targets: [
      { select: { name: 'web' }, fieldPaths: ['spec.template.spec.containers.[name=app-0].resources.requests.cpu'] },
    ],
  };
  const figures = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'figures' }, data: { cpu: '40' } };
  const moveToShop = builtIn('NamespaceTransformer', {
    metadata: { name: 't', namespace: 'shop' },
    fieldSpecs: [{ path: 'metadata/namespace', create: true }],
  });
  const scaler = { ...autoscaler('web', 1, 2), metadata: { name: 'web', namespace: 'dev' } };
  const moreReplicas = replace('/spec/maxReplicas', 30, { kind: 'HorizontalPodAutoscaler' });
  test.each([
    ['a namespace with a cap', medium, { namespace: 'shop' }, shopCap, ['flavor-cap']],
    ['a namespace without the cap', web('16/32Gi', { namespace: 'shop' }), { namespace: 'dev' }, shopCap, []],
    ['a namespace with a budget', medium, { namespace: 'shop' }, { budget: shopCap.maxFlavor }, ['budget']],
    ['a namespace without the budget', medium, { namespace: 'b' }, { budget: { namespaces: { dev: { cpu: 4 } } } }, []],
    ['a namespace with an exemption', large, { namespace: 'shop' }, exempt(GATE, 'shop/*'), []],
    ['a name without the exemption', large, { namePrefix: 'a-' }, exempt(GATE, 'dev/web'), [GATE]],
    ['the opt-in', large, optIn, {}, []],
    ['the opt-in, under a budget', large, optIn, budget, ['budget']],
    [
      'a label that sends it to CCI',
      large,
      { labels: [{ pairs: { [BURST_LABEL]: 'enforce' } }] },
      { scope: 'labelled' },
      [GATE],
    ],
    ['a label that keeps it off CCI', large, { commonLabels: { [BURST_LABEL]: 'off' } }, {}, []],
    ['more replicas', medium, { replicas: [{ name: 'web', count: 2 }] }, budget, ['budget']],
    ['fewer replicas', web('16/32Gi', { replicas: 2 }), { replicas: [{ name: 'web', count: 1 }] }, budget, []],
    ["an autoscaler's maximum", [small, scaler], { patches: [moreReplicas] }, budget, ['budget']],
    ['a transformer', medium, { transformers: [moveToShop] }, shopCap, ['flavor-cap']],
    ['a replacement', [small, figures], { replacements: [copyCpu] }, {}, [GATE]],
    ['a JSON patch', large, { patches: [replace(CPU, '16', { name: 'w.*', labelSelector: '' })] }, {}, []],
  ])('%s', async (_, objects, fields, settings, errors) => {
    const cwd = project(objects, fields, settings);
    const found = complaints(await check(cwd));
    expect(found).toMatchObject([{ rule: 'not-sized', file: 'kustomization.yaml' }]);
    expect(errorsOf(paste(found[0], cwd))).toEqual(errors);
  });
});

test.each([
  ['a namespace, with no setting for one', small, { namespace: 'shop' }, budget, []],
  ['a namespace whose cap is kept', small, { namespace: 'shop' }, shopCap, []],
  [
    'labels, annotations and images',
    small,
    { commonLabels: { a: 'b' }, ...optIn, images: [{ name: 'a' }] },
    budget,
    [],
  ],
  ['a transformer of labels', small, { transformers: [builtIn('LabelTransformer', { labels: { a: 'b' } })] }, {}, []],
  ['replicas without a budget', small, { patches: [{ patch: merge({ replicas: 9 }) }] }, {}, []],
  ['a patch of a role', small, { patches: [replace('/rules/0/resources', [], { kind: 'Role' })] }, {}, []],
  ['a namespace and a refusal', large, { namespace: 'shop' }, {}, [GATE]],
  ['an opt-in that is off', large, { commonAnnotations: { [OPT_IN]: 'false' } }, {}, [GATE]],
  ['the opt-in and a bad figure', web('x/1Gi'), optIn, {}, ['invalid-resources']],
  ['a patch of the image', large, { patches: [{ patch: inContainer({ image: 'b' }) }] }, {}, [GATE, 'not-sized']],
  [
    'a patch of another workload',
    [large, web('1/2Gi', { name: 'b' })],
    { patches: [{ patch: resize('2', 'b') }] },
    {},
    [GATE, 'not-sized'],
  ],
  ['a patch for other labels', large, { patches: [replace(CPU, '1', { labelSelector: 'a=b' })] }, {}, [GATE]],
  [
    'more replicas of too many',
    web('16/32Gi', { replicas: 2 }),
    { replicas: [{ name: 'web', count: 3 }] },
    budget,
    ['not-sized', 'budget'],
  ],
])('what a kustomization cannot change is left as it is: %s', async (_, objects, fields, settings, rules) => {
  expect(rulesOf(await check(project(objects, fields, settings)))).toEqual(rules);
});

describeWithKubectl('overlays', () => {
  const base = { 'base/kustomization.yaml': { resources: ['web.yaml'] }, 'base/web.yaml': yaml(large) };
  const overlay = (fields) => ({ 'prod/kustomization.yaml': { resources: ['../base'], ...fields } });
  const patches = { 'prod/a.yaml': resize('4'), 'prod/b.yaml': resize('8'), 'prod/c.yaml': merge({ replicas: 2 }) };
  const patched = { ...overlay({ patches: ['a', 'b', 'c'].map((name) => ({ path: `${name}.yaml` })) }), ...patches };
  const part = { 'part/kustomization.yaml': component({ patches: [{ path: 'a.yaml' }] }), 'part/a.yaml': resize('8') };
  const renamed = { 'base/kustomization.yaml': { resources: ['web.yaml'], namePrefix: 'a-' } };

  test.each([
    ['the opt-in', overlay(optIn), '.', 48],
    ['many patches', patched, '.', 8],
    ['a patch that is named alone', patched, 'prod/a.yaml', 8],
    ['a Component', { ...overlay({ components: ['../part'] }), ...part }, '.', 8],
    [
      'a shared Component',
      {
        ...overlay({ components: ['../part'] }),
        ...part,
        'test/kustomization.yaml': { resources: ['../base'], components: ['../part'] },
      },
      '.',
      8,
      'part',
    ],
    ['a patch by the new name', { ...renamed, ...overlay({ patches: [{ patch: resize('8', 'a-web') }] }) }, '.', 8],
    [
      'a patch from another folder',
      { ...overlay({ patches: [{ path: '../a.yaml' }] }), 'a.yaml': resize('8') },
      '.',
      8,
    ],
    ['a base outside the path', overlay({}), 'prod', undefined],
    ['a base outside the path, and patches', patched, 'prod', 8],
  ])('with %s give one finding, whose command works', async (_, files, path, cpu, ...[folder = 'prod']) => {
    const cwd = scratch({ ...base, ...files });
    const found = complaints(await check(cwd, path));
    expect(found).toMatchObject([{ rule: 'not-sized', file: `${folder}/kustomization.yaml` }]);
    expect(paste(found[0], cwd).workloads.map(({ flavor }) => flavor?.cpu)).toEqual([cpu]);
  });

  test.each([
    ['a plain one is no finding', overlay({}), '.', [GATE]],
    [
      'an error stands where one overlay leaves it',
      { ...overlay(optIn), 'dev/kustomization.yaml': { bases: ['../base'] } },
      '.',
      [GATE, 'not-sized'],
    ],
    ['a remote base is not sized', overlay({ resources: ['https://example.com/a.git//base'] }), 'prod', ['not-sized']],
    ['a base without workloads is no finding', { ...overlay({}), 'base/web.yaml': 'kind: Service' }, 'prod', []],
    [
      'a circle ends',
      { ...overlay(optIn), 'base/kustomization.yaml': { resources: ['web.yaml', '../prod'] } },
      '.',
      [GATE],
    ],
    [
      'exemptions of its patches hold',
      { ...patched, 'podfit.yaml': exempt('not-sized', 'default/prod*.yaml') },
      '.',
      [],
    ],
    [
      'and of its only patch',
      { ...overlay({ components: ['../part'] }), ...part, 'podfit.yaml': exempt('not-sized', 'default/part*a.yaml') },
      '.',
      [],
    ],
    [
      'but not of one among them',
      { ...patched, 'podfit.yaml': exempt('not-sized', 'default/prod*a.yaml') },
      '.',
      ['not-sized'],
    ],
  ])('%s', async (_, files, path, rules) => {
    expect(rulesOf(await check(scratch({ ...base, ...files }), path))).toEqual(rules);
  });

  test('no command builds a Component alone', async () => {
    expect((await check(scratch(part))).findings).toMatchObject([{ message: expect.not.stringContaining('kubectl') }]);
  });
});

test('pods that an overlay hides are one finding under a budget, which speaks up if that one is exempt', async () => {
  const messages = async (settings) => {
    const cwd = scratch({
      'base/all.yaml': yaml(small),
      'base/kustomization.yaml': { resources: ['all.yaml'] },
      'prod/kustomization.yaml': { resources: ['../base'] },
      'podfit.yaml': { ...budget, ...settings },
    });
    return complaints(await check(cwd, 'prod')).map(({ message }) => message);
  };
  expect(await messages({})).toEqual([
    expect.stringContaining('is not sized, so the budget is not confirmed: it deploys'),
  ]);
  expect(await messages(exempt('not-sized', 'default/prod*'))).toEqual([
    expect.stringMatching(/^The budget .* not confirmed/),
  ]);
  expect(await messages(exempt('budget', 'default/prod*'))).toEqual([
    expect.stringContaining('is not sized: it deploys'),
  ]);
});
