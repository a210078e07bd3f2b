import { containersOf, injected, prefixed } from '../../../support/injection';
import { container } from '../../../support/pods';

const within = { labels: { 'istio-injection': 'enabled' } };
const own = (entries) => prefixed('sidecar.istio.io/', entries);
const INIT = 'istio-init init 100m/128Mi 2/1Gi assumed';
const proxy = (role) => `istio-proxy ${role} 100m/128Mi 2/1Gi assumed`;

test.each([
  ['the namespace label', { within }, true],
  ["the namespace's revision", { within: { labels: { 'istio.io/rev': 'canary' } } }, true],
  ["the pod's revision", { labels: { 'istio.io/rev': 'default' } }, true],
  ["the pod's label", { labels: own({ inject: 'true' }) }, true],
  ["the pod's annotation alone", { annotations: own({ inject: 'true' }) }, false],
  ['an annotation that opts out', { within, annotations: own({ inject: 'false' }) }, false],
  [
    'a label over that annotation',
    { within, labels: own({ inject: 'true' }), annotations: own({ inject: 'false' }) },
    true,
  ],
  [
    'any other value on the namespace',
    { within: { labels: { 'istio-injection': 'yes' } }, labels: own({ inject: 'true' }) },
    false,
  ],
  ['ambient mode', { within: { labels: { 'istio.io/dataplane-mode': 'ambient' } } }, false],
  ["the host's network", { within, hostNetwork: true }, false],
  ['a system namespace', { within, namespace: 'kube-node-lease' }, false],
  ['the gateway template', { within, annotations: { 'inject.istio.io/templates': 'gateway' } }, false],
  ['the setting off', { within, injectors: { istio: 'off' } }, false],
])('whether it injects: %s', (_, options, injects) => {
  expect(containersOf(options)).toEqual(injects ? [INIT, proxy('sidecar'), 'app-0'] : ['app-0']);
});

test.each([
  [{ minor: 33 }, true],
  [{ minor: 32 }, false],
  [{ minor: 32, annotations: own({ nativeSidecar: 'true' }) }, true],
  [{ annotations: own({ nativeSidecar: 'false' }) }, false],
  [{ injectors: { istio: { nativeSidecar: false } } }, false],
])('a native proxy starts before the init containers, and an ordinary one after: %j', (options, isNative) => {
  expect(containersOf({ within, initContainers: [container()], ...options })).toEqual(
    isNative ? [INIT, proxy('sidecar'), 'init-0', 'app-0'] : ['init-0', INIT, 'app-0', proxy('regular')],
  );
});

test('interception mode NONE drops the init container', () => {
  expect(containersOf({ within, annotations: own({ interceptionMode: 'NONE' }) })).toEqual([proxy('sidecar'), 'app-0']);
});

test('the template grpc-agent adds an ordinary proxy alone', () => {
  const annotations = { 'inject.istio.io/templates': 'grpc-agent' };
  expect(containersOf({ within, annotations })).toEqual(['app-0', proxy('regular')]);
});

test("one annotation discards all four of the install's quantities", () => {
  const injectors = { istio: { requests: { cpu: '50m', memory: '64Mi' }, limits: { cpu: 1 } } };
  expect(containersOf({ within, injectors })[1]).toBe('istio-proxy sidecar 50m/64Mi 1/-');
  expect(containersOf({ within, injectors, annotations: own({ proxyMemoryLimit: '256Mi' }) })).toEqual([
    'istio-init init -/256Mi -/256Mi',
    'istio-proxy sidecar -/256Mi -/256Mi',
    'app-0',
  ]);
});

test.each([
  ['half', 'is "half", not a quantity such as 100m, so Istio refuses the pod.'],
  [1, 'is a number, but must be a string.'],
])('the quantity %j refuses the pod', (proxyCPU, complaint) => {
  expect(injected({ within, annotations: own({ proxyCPU }) }).faults).toEqual([
    `metadata.annotations["sidecar.istio.io/proxyCPU"] ${complaint}`,
  ]);
});

test("the pod's own istio-proxy is merged over the injected one, and istio-init keeps the defaults", () => {
  const containers = [container('1/1Gi'), container(undefined, '200m/', { name: 'istio-proxy', image: 'auto' })];
  expect(containersOf({ within, containers })).toEqual([
    INIT,
    'istio-proxy sidecar 200m/128Mi 200m/1Gi assumed',
    'app-0',
  ]);
});

test('a pod that was injected before is left alone', () => {
  const containers = [container('1/1Gi'), container('10m/', undefined, { name: 'istio-proxy' })];
  expect(containersOf({ within, containers, annotations: own({ status: '{}' }) })).toEqual(['app-0', 'istio-proxy']);
});
