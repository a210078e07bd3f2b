import fc from 'fast-check';
import { evaluate } from '../../../../policies';
import { withEdits } from '../../../../policies/util/edit';
import { getValueAt } from '../../../../policies/util/json';
import { PIN } from '../../../../policies/platforms/cci/keys';
import { seeded } from '../../../support/arbitraries';
import { limitRange, namespace, quota } from '../../../support/cluster-objects';
import { KNOWN_ISTIO, MESHED, prefixed } from '../../../support/injection';
import { object, rayCluster } from '../../../support/kinds';
import { container, deployment, pod, resources, template } from '../../../support/pods';

const { constantFrom: oneOf } = fc;
const CUSTOM_INJECTORS = {
  logs: { podLabels: { app: 'web' }, containers: [{ name: 'agent', resources: resources('', '300m/300Mi') }] },
};

const containers = fc.array(
  oneOf(
    container(),
    container('100m/128Mi'),
    container('', '1/1Gi'),
    container('950m/2Gi', '2/2Gi'),
    container('4/8Gi'),
    container('32/64Gi'),
  ),
  { minLength: 1, maxLength: 2 },
);
const annotations = fc
  .subarray(
    [
      prefixed('sidecar.istio.io/', { proxyCPULimit: '1100m' }),
      prefixed('sidecar.istio.io/', { proxyMemory: '1Gi' }),
      prefixed('vault.hashicorp.com/', { 'agent-inject': 'true', role: 'app' }),
      prefixed('dapr.io/', { enabled: 'true', 'sidecar-memory-limit': '3Gi' }),
      { 'gke-gcsfuse/volumes': 'true' },
      { 'linkerd.io/inject': 'enabled' },
      { [PIN]: '1.00_2.0' },
    ],
    { maxLength: 3 },
  )
  .map((maps) => Object.assign({}, ...maps));

const BUILDERS = [
  deployment,
  deployment,
  (...pod) => object('serving.knative.dev/v1', 'Service', { template: template(...pod) }),
  (...pod) => object('ray.io/v1', 'RayJob', { rayClusterSpec: rayCluster({ template: template(...pod) }) }),
];

const scenarios = fc.record({
  given: fc
    .tuple(oneOf(...BUILDERS), containers, annotations)
    .map(([build, list, each]) => build(list, { annotations: each })),
  around: fc
    .tuple(
      oneOf(MESHED, MESHED, namespace()),
      oneOf(
        [],
        [],
        limitRange({ max: '4/8Gi' }),
        limitRange({ max: '1/2Gi' }),
        limitRange({ default: '2/4Gi', defaultRequest: '100m/128Mi' }),
      ),
      oneOf([], [], [], quota({ 'limits.cpu': '100', 'requests.memory': '500Gi' })),
    )
    .map((objects) => objects.flat()),
  settings: fc.record({
    platform: oneOf('cci', 'cci', 'cci', 'fargate', 'autopilot', 'acs', 'eci'),
    apply: oneOf('auto', 'pin'),
    injectors: oneOf({}, {}, KNOWN_ISTIO, CUSTOM_INJECTORS),
    maxFlavor: oneOf(undefined, undefined, { cpu: 1 }),
  }),
});

/** These give one finding for the pod. */
const OF_THE_POD = [
  'admission-inflation',
  'flavor-cap',
  'flavor-waste',
  'limit-only-inflation',
  'pinned-flavor',
  'large-instance-opt-in',
  'no-flavor-fits',
];

test('beside injectors, each suggestion edits only what the manifest lists, and clears its finding', () => {
  const tried = new Set();
  fc.assert(
    fc.property(scenarios, ({ given, around, settings }) => {
      const rowsOf = (workload) => evaluate([workload, ...around], settings).workloads;
      for (const [row, { findings, assumed, edits: written }] of rowsOf(given).entries()) {
        const ways = findings.flatMap(({ rule, waysOut = [] }) => waysOut.map((way) => ({ rule, ...way })));
        const edits = [...written, ...ways.flatMap((way) => way.edits)];
        const isPin = ({ path, value }) => value !== null && ['podfit/pinned', PIN].includes(path.at(-1));
        if (assumed) expect(edits.filter(isPin)).toEqual([]);
        for (const { path } of edits) {
          const depth = path.includes('resources') ? path.indexOf('resources') : path.indexOf('metadata');
          const owner = getValueAt(given, path.slice(0, depth));
          expect({ path, isListed: Boolean(owner?.image ?? owner?.spec) }).toEqual({ path, isListed: true });
        }
        for (const { rule, message, edits: own } of ways.filter(
          (way) => way.edits.length > 0 && OF_THE_POD.includes(way.rule),
        )) {
          tried.add(rule);
          const after = rowsOf(withEdits(given, own))[row];
          const left = after.findings.filter((each) =>
            [rule, 'invalid-resources', 'limit-range', 'resource-quota'].includes(each.rule),
          );
          expect({ message, left }).toEqual({ message, left: [] });
        }
      }
    }),
    { ...seeded(200), unbiased: true, endOnFailure: true },
  );
  expect([...tried]).toEqual(
    expect.arrayContaining(['admission-inflation', 'flavor-cap', 'pinned-flavor', 'flavor-waste']),
  );
});

test("a cap that only the proxy's limit exceeds is met through its annotations", () => {
  const settings = { maxFlavor: { cpu: 1 } };
  const [{ findings }] = evaluate([deployment([container('100m/128Mi')]), MESHED], settings).workloads;
  expect(findings.find(({ rule }) => rule === 'flavor-cap').waysOut[0].message).toContain(
    'sidecar.istio.io/proxyCPULimit "1"',
  );
});

test('a pod-level request that the proxy outgrows is named as derived, not as the limit beside it', () => {
  const limited = pod([container('500m/512Mi')], { resources: { limits: { cpu: '4' } } });
  const [finding] = evaluate([MESHED, limited]).workloads[0].findings;
  expect(finding.message).toBe(
    "Pod shop/web: spec.resources defaults requests.cpu to 500m, but the containers' requests come to 600m. " +
      'Set the pod-level requests.cpu to 600m.',
  );
});

test("a suggestion for an injected container's quantity names its annotation", () => {
  const annotations = { 'sidecar.istio.io/proxyCPU': '2', 'sidecar.istio.io/proxyCPULimit': '1' };
  const [{ waysOut }] = evaluate([MESHED, pod([container('1/1Gi')], { annotations })]).workloads[0].findings;
  expect(waysOut.map(({ message }) => message)).toEqual([
    `set the pod's annotations: sidecar.istio.io/proxyCPU "1"`,
    `set the pod's annotations: sidecar.istio.io/proxyCPULimit "2"`,
  ]);
});

test("an injected limit above the pod's is told as the injector's, and each suggestion makes the pod valid", () => {
  const annotations = { 'sidecar.istio.io/nativeSidecar': 'false' };
  const given = pod([container('500m/512Mi')], { annotations, resources: resources('1/1Gi', '1/1Gi') });
  const errorsOf = (each) => evaluate([MESHED, each]).workloads[0].findings.filter(({ level }) => level === 'error');
  const [{ message, path, waysOut }] = errorsOf(given);
  expect(message).toContain('istio-proxy is assumed to get limits.cpu 2 from istio, above the pod-level limit of 1.');
  expect(path).toBe('spec.resources.limits.cpu');
  expect(waysOut.map(({ edits }) => errorsOf(withEdits(given, edits)))).toEqual([[], []]);
});
