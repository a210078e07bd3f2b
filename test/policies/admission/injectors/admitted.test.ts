import { evaluate } from '../../../../policies';
import { limitRange, namespace as named, quota } from '../../../support/cluster-objects';
import { MESHED, prefixed } from '../../../support/injection';
import { container, MI, pod, running } from '../../../support/pods';

const istio = (entries) => prefixed('sidecar.istio.io/', entries);
const dapr = (entries) => prefixed('dapr.io/', { enabled: 'true', 'app-id': 'app', ...entries });
const vault = (entries) => prefixed('vault.hashicorp.com/', { 'agent-inject': 'true', role: 'app', ...entries });
const fuse = (entries = {}) => prefixed('gke-gcsfuse/', { volumes: 'true', ...entries });
const namespace = (metadata?) => named('shop', metadata);
const LINKERD = { 'linkerd.io/inject': 'enabled' };
const LINKERD_RESOURCES = {
  ...LINKERD,
  ...prefixed('config.linkerd.io/proxy-', { 'cpu-request': '100m', 'memory-request': '64Mi' }),
};
const initContainers = [container('1/1Gi')];

function requestsOf(objects) {
  const [{ requests, outcome }] = evaluate(objects).workloads;
  return outcome === 'refused' ? outcome : `${requests.cpuMillis}m/${requests.memoryBytes / MI}Mi`;
}

// The quantities were worked out from each injector's source. The app requests 500m/512Mi unless a row says otherwise.
test.each([
  ["Istio, by the namespace's revision", [namespace({ labels: { 'istio.io/rev': 'default' } })], {}, '600m/640Mi'],
  ["Istio's annotation alone does nothing", [namespace()], { annotations: istio({ inject: 'true' }) }, '500m/512Mi'],
  [
    'a disabled namespace beats a revision and the pod',
    [namespace({ labels: { 'istio-injection': 'disabled', 'istio.io/rev': 'default' } })],
    { labels: istio({ inject: 'true' }) },
    '500m/512Mi',
  ],
  ['ambient mode adds nothing', [namespace({ labels: { 'istio.io/dataplane-mode': 'ambient' } })], {}, '500m/512Mi'],
  [
    "Istio's limits become requests",
    [MESHED],
    { annotations: istio({ proxyCPULimit: '1', proxyMemoryLimit: '256Mi' }) },
    '1500m/768Mi',
  ],
  [
    'an ordinary proxy does not run beside init',
    [MESHED],
    { annotations: istio({ nativeSidecar: 'false' }), initContainers },
    '1000m/1024Mi',
  ],
  [
    'a LimitRange fills the keys that Istio drops',
    [MESHED, limitRange({ default: '500m/512Mi', defaultRequest: '100m/128Mi' })],
    { annotations: istio({ proxyCPU: '50m' }) },
    '550m/640Mi',
  ],
  ['Linkerd has no figures', [namespace({ annotations: LINKERD })], {}, '500m/512Mi'],
  [
    'a pod opts out of Linkerd',
    [namespace({ annotations: LINKERD_RESOURCES })],
    { annotations: { 'linkerd.io/inject': 'disabled' } },
    '500m/512Mi',
  ],
  [
    "Linkerd's proxy runs beside init",
    [namespace()],
    { annotations: LINKERD_RESOURCES, initContainers },
    '1100m/1088Mi',
  ],
  [
    "a quota demands figures of Linkerd's proxy",
    [namespace({ annotations: LINKERD }), quota({ 'requests.cpu': '1', 'requests.memory': '1Gi' })],
    {},
    'refused',
  ],
  [
    "Dapr's requests and limits",
    [],
    {
      annotations: dapr({
        'sidecar-cpu-request': '100m',
        'sidecar-cpu-limit': '300m',
        'sidecar-memory-limit': '256Mi',
      }),
    },
    '600m/768Mi',
  ],
  [
    'a native daprd starts after init',
    [],
    {
      annotations: dapr({
        'enable-native-sidecar': 'true',
        'sidecar-cpu-request': '100m',
        'sidecar-memory-request': '64Mi',
      }),
      initContainers,
    },
    '1000m/1024Mi',
  ],
  [
    "Vault's init container alone",
    [],
    { annotations: vault({ 'agent-pre-populate-only': 'true' }), app: container('100m/128Mi') },
    '250m/128Mi',
  ],
  ["Vault's empty request becomes its limit", [], { annotations: vault({ 'agent-requests-cpu': '' }) }, '1000m/576Mi'],
  ['gcsfuse runs beside init', [], { annotations: fuse(), initContainers }, '1250m/1280Mi'],
  [
    "gcsfuse's request sets its limit",
    [quota({ 'limits.cpu': '1' })],
    { annotations: fuse({ 'cpu-request': '100m' }), app: container('500m/512Mi', '500m/') },
    '600m/768Mi',
  ],
])('%s', (_, around, { app = container('500m/512Mi'), ...options }, expected) => {
  const objects = [...around, pod([app], options)];
  expect(requestsOf(objects)).toBe(expected);
  expect(requestsOf(objects.toReversed())).toBe(expected);
});

test('a pod from a cluster has been admitted, with or without a proxy', () => {
  const app = container('500m/512Mi');
  const proxy = container('30m/32Mi', undefined, { name: 'istio-proxy' });
  expect(requestsOf([MESHED, running(pod([app, proxy]), [])])).toBe('530m/544Mi');
  expect(requestsOf([MESHED, running(pod([app]), [])])).toBe('500m/512Mi');
});

test("no webhook sees a pod on a platform's own API", () => {
  expect(requestsOf([MESHED, pod([container('500m/512Mi')], { apiVersion: 'cci/v2' })])).toBe('500m/512Mi');
});
