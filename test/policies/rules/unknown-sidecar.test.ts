import { evaluate } from '../../../policies';
import { PLATFORM_IDS } from '../../../policies/platforms';
import { namespace } from '../../support/cluster-objects';
import { container, deployment, entryFor, findingsFor, flavorOf, pod, running } from '../../support/pods';

const RULE = 'unknown-sidecar';
const web = (options?) => deployment([container('300m/700Mi')], options);
const annotated = (key, value = 'true') => web({ annotations: { [key]: value } });
const isReported = (object, settings?) => findingsFor(RULE, object, settings).length === 1;
const CONSUL = 'consul.hashicorp.com/connect-inject';
const OTEL = 'sidecar.opentelemetry.io/inject';

describe.each([
  ['consul', annotated(CONSUL)],
  ['kuma', web({ labels: { 'kuma.io/sidecar-injection': 'enabled' } })],
  ['opentelemetry', annotated(OTEL, 'tools/collector')],
  ['opentelemetry-java', annotated('instrumentation.opentelemetry.io/inject-java')],
])('the marker of %s', (name, object) => {
  test.each(PLATFORM_IDS)('is reported on %s, and the pod gets no pin', (platform) => {
    const { findings, edits } = entryFor(object, { platform, apply: 'pin' });
    expect(findings.filter(({ rule }) => rule === RULE)).toEqual([
      expect.objectContaining({ level: 'warning', message: expect.stringContaining(`the setting injectors.${name}.`) }),
    ]);
    expect(edits.map(({ path }) => path.at(-1))).not.toContain('podfit/pinned');
  });

  test('is sized and pinned once the setting that it names is set', () => {
    const containers = [{ name: 'proxy', resources: { requests: { cpu: '500m', memory: '1Gi' } } }];
    const settings = { apply: 'pin', injectors: { [name]: { containers } } };
    expect([isReported(object, settings), flavorOf(object, settings)]).toEqual([false, '1/2']);
    expect(entryFor(object, settings).edits.map(({ path }) => path.at(-1))).toContain('podfit/pinned');
  });
});

test.each([
  ['turned off', annotated(CONSUL, 'false'), [], false],
  ['a placeholder', annotated(CONSUL, '${MESH}'), [], true],
  ['an SDK, which adds no container', annotated('instrumentation.opentelemetry.io/inject-sdk'), [], false],
  ['on the Namespace', web(), [namespace('shop', { annotations: { [OTEL]: 'true' } })], true],
  [
    'on the Namespace and off on the pod',
    annotated(OTEL, 'false'),
    [namespace('shop', { annotations: { [OTEL]: 'true' } })],
    false,
  ],
  ["Kuma's on the Namespace", web(), [namespace('shop', { labels: { 'kuma.io/sidecar-injection': 'enabled' } })], true],
  ['on a running pod', running(pod([container('1/1Gi')], { annotations: { [CONSUL]: 'true' } }), []), [], false],
  [
    'beside its container',
    deployment([container('1/1Gi', '', { name: 'otc-container' })], { annotations: { [OTEL]: 'true' } }),
    [],
    false,
  ],
])('a marker that is %s', (_, object, clusterObjects, expected) => {
  expect(isReported(object, { clusterObjects })).toBe(expected);
});

test('a custom injector of any name counts if it selects by the marker, and only its own marker', () => {
  const injectors = { mesh: { podAnnotations: { [CONSUL]: 'true' }, containers: [{ name: 'proxy' }] } };
  const both = web({ annotations: { [CONSUL]: 'true', [OTEL]: 'true' } });
  expect([isReported(annotated(CONSUL), { injectors }), isReported(both, { injectors })]).toEqual([false, true]);
});

test.each([
  ['sidecar.istio.io/inject', 'true', 'istio'],
  ['sidecar.istio.io/proxyCPULimit', '4', 'istio'],
  ['config.linkerd.io/proxy-cpu-request', '1', 'linkerd'],
])('%s is reported only while the Namespace is not known', (key, value, injector) => {
  const object = annotated(key, value);
  const meshed = namespace('shop', { labels: { 'istio-injection': 'enabled' } });
  const runs = [
    {},
    { clusterObjects: [namespace()] },
    { clusterObjects: [meshed] },
    { injectors: { [injector]: 'off' } },
  ];
  expect(runs.map((settings) => isReported(object, settings))).toEqual([true, false, false, false]);
  expect(findingsFor(RULE, object)[0].message).toContain('clusterObjects');
});

test('a pod that Istio injects by its label, or that opts out, is not reported', () => {
  const tuned = (value) =>
    web({ labels: { 'sidecar.istio.io/inject': value }, annotations: { 'sidecar.istio.io/proxyCPU': '1' } });
  expect([isReported(tuned('true')), isReported(tuned('false'))]).toEqual([false, false]);
});

describe('a SidecarSet', () => {
  const sidecarSet = (spec) => ({
    apiVersion: 'apps.kruise.io/v1alpha1',
    kind: 'SidecarSet',
    metadata: { name: 'logs' },
    spec: { selector: { matchLabels: { app: 'web' } }, containers: [{ name: 'shipper', image: 'shipper' }], ...spec },
  });
  const expression = (operator, ...values) => ({ selector: { matchExpressions: [{ key: 'app', operator, values }] } });

  test.each([
    [{}, true],
    [{ selector: { matchLabels: { app: 'api' } } }, false],
    [{ selector: {} }, false],
    [expression('Exists'), true],
    [expression('NotIn', 'web'), false],
    [{ namespace: 'other' }, false],
    [{ namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': 'shop' } } }, true],
    [{ namespaceSelector: { matchLabels: { logs: 'on' } } }, false],
    [{ injectionStrategy: { paused: true } }, false],
  ])('with %j', (spec, expected) => {
    const { workloads, findings } = evaluate([web(), sidecarSet(spec), namespace()]);
    expect([workloads[0].findings.some(({ rule }) => rule === RULE), findings]).toEqual([expected, []]);
  });

  test('is silent once its containers are described', () => {
    const injectors = { logs: { podLabels: { app: 'web' }, containers: [{ name: 'shipper' }] } };
    expect(isReported(web(), { injectors, clusterObjects: [sidecarSet({})] })).toBe(false);
  });
});
