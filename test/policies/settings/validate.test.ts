import Ajv from 'ajv';
import { configure } from '../../../policies/settings/config';
import schema from '../../../policies/settings/podfit.schema.json';

const exemption = { rule: 'flavor-cap', workload: 'ml/train-*', reason: 'Quarterly training', expires: '2027-03-31' };
const rule = { id: 'ours', level: 'error', description: 'Ours.', check: () => [] };
const matchesSchema = new Ajv({ strict: false }).compile(schema);

test('every key together is valid, also for the JSON Schema', () => {
  const settings = {
    platform: 'cci',
    kubernetesVersion: '1.36',
    route: 'auto',
    scope: 'all',
    apply: 'auto',
    rounding: 'documented',
    maxContainers: 10,
    featureGates: { PodLevelResources: true },
    rules: { 'flavor-waste': 'off', 'limit-only-inflation': 'error' },
    maxFlavor: { cpu: 16, memoryGiB: 64, namespaces: { batch: { cpu: 32, memoryGiB: 256 } } },
    budget: { cpu: 400, memoryGiB: 1600, namespaces: { shop: { cpu: 64 } } },
    prices: { currency: 'USD', cpuHour: 0.04, memoryGiBHour: 0.005 },
    catalog: [{ cpu: 1, memoryGiB: [2, 4] }],
    customKinds: [{ group: 'apps.kruise.io', kind: 'CloneSet', template: 'spec.template' }],
    clusterObjects: [{ apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'shop' } }],
    injectors: { istio: { requests: { cpu: '50m' } }, linkerd: 'off', logs: { containers: [{ name: 'agent' }] } },
    exemptions: [exemption],
    exclude: ['charts/'],
    cci: { rounding: 'table' },
    fargate: { profiles: [{ namespace: 'shop-*', labels: { tier: 'web' } }] },
    autopilot: { bursting: false },
    acs: { prices: { cpuHour: 0.01, memoryGiBHour: 0.005 } },
    eci: { regionalSizes: true },
    render: true,
    targets: [{ path: 'overlays/prod' }],
    enforcement: 'mandatory',
    baseline: 'podfit-baseline.json',
    stacks: { 'shop/prod*': { enforcement: 'advisory' } },
    discover: false,
    apiVersions: ['monitoring.coreos.com/v1'],
    localSources: ['OCIRepository/flux-system'],
    argoPlugins: { 'kustomize-with-helm': 'kustomize' },
  };
  expect(configure(settings).levels.get('limit-only-inflation')).toBe('error');
  expect(Object.keys(settings).sort()).toEqual(Object.keys(schema.properties).sort());
  expect(matchesSchema(settings)).toBe(true);
  expect(matchesSchema({ aply: 'pin' })).toBe(false);
});

test.each([1.33, '1.33', 'v1.33.4-r0'])('the version may be written %j', (kubernetesVersion) => {
  expect(configure({ kubernetesVersion }).cluster.version).toBe('1.33');
});

test.each([
  [{ aply: 'pin' }, 'The setting aply is not a known setting. Did you mean "apply"?'],
  [{ apply: 'pinn' }, 'apply is "pinn", but must be one of auto, pin, off. Did you mean "pin"?'],
  [{ kubernetesVersion: 1.3 }, 'kubernetesVersion is 1.3, but must be a version from "1.27" to "1.37", in quotes.'],
  [{ kubernetesVersion: '1.38' }, 'kubernetesVersion is "1.38"'],
  [{ maxContainers: 0 }, 'maxContainers is 0, but must be a whole number from 1.'],
  [{ rules: { 'flavour-waste': 'off' } }, 'rules.flavour-waste is not a known rule. Did you mean "flavor-waste"?'],
  [{ rules: { budget: 'warn' } }, 'rules.budget is "warn", but must be one of error, warning, info, off.'],
  [{ rules: ['budget'] }, 'rules must be a map, not a list.'],
  [{ featureGates: { PodLevelResource: true } }, 'Did you mean "PodLevelResources"?'],
  [{ kubernetesVersion: '1.30', featureGates: { PodLevelResources: true } }, 'does not exist in Kubernetes 1.30'],
  [{ featureGates: { SidecarContainers: false } }, 'cannot be turned off in Kubernetes 1.36'],
  [{ maxFlavor: { memory: 4 } }, 'maxFlavor.memory is not a known key. Did you mean "memoryGiB"?'],
  [{ budget: { namespaces: { shop: { cpu: '64' } } } }, 'budget.namespaces.shop.cpu is "64", but must be a number'],
  [{ prices: { cpuHour: 1 } }, 'prices.memoryGiBHour is missing.'],
  [{ catalog: [] }, 'catalog must list at least one row.'],
  [{ catalog: [{ cpu: 1, memoryGiB: [] }] }, 'catalog[0].memoryGiB must list at least one size.'],
  [{ catalog: [{ cpu: 1, memoryGib: [1] }] }, 'catalog[0].memoryGib is not a known key. Did you mean "memoryGiB"?'],
  [{ catalog: [{ cpu: 1, memoryGiB: [-1] }] }, 'catalog[0].memoryGiB[0] is -1'],
  [
    {
      catalog: [
        { cpu: 1, memoryGiB: [1] },
        { cpu: 1, memoryGiB: [2] },
      ],
    },
    'catalog[1].cpu repeats the row for 1 vCPU',
  ],
  [
    { customKinds: [{ group: 'apps.kruise.io/v1', kind: 'CloneSet', template: 'spec.template' }] },
    'customKinds[0].group',
  ],
  [{ exemptions: [{ ...exemption, reason: ' ' }] }, 'exemptions[0].reason'],
  [
    { exemptions: [{ ...exemption, rule: 'flavor-caps' }] },
    'exemptions[0].rule is "flavor-caps", which is not a known rule. Did you mean "flavor-cap"?',
  ],
  [
    { exemptions: [{ ...exemption, expires: '2027-02-30' }] },
    'exemptions[0].expires is "2027-02-30", but must be a date',
  ],
  [{ exemptions: [{ ...exemption, workload: 'train' }] }, 'must be namespace/name'],
  [{ customRules: [{ ...rule, id: 'budget' }] }, 'customRules[0].id repeats budget'],
  [{ customRules: [{ ...rule, check: undefined }] }, 'customRules[0].check must be a function.'],
  ['apply: pin', 'The settings must be a map, not a string.'],
])('%j is refused', (settings, words) => {
  expect(() => configure(settings)).toThrow(words);
});
