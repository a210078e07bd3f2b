import { containersOf, injected, prefixed } from '../../../support/injection';
import { container } from '../../../support/pods';

const on = (value = 'enabled') => ({ 'linkerd.io/inject': value });
const proxy = (entries) => prefixed('config.linkerd.io/proxy-', entries);
const within = { annotations: on() };

test.each([
  ['the namespace', { within }, true],
  ['the pod', { annotations: on('ingress') }, true],
  ['the pod against its namespace', { annotations: on(), within: { annotations: on('disabled') } }, true],
  ['a label', { labels: on(), within: { labels: on() } }, false],
  ['a pod that opts out', { within, annotations: on('disabled') }, false],
  ['an unknown value on the pod', { within, annotations: on('true') }, false],
  ['an unknown value on the namespace', { annotations: on(), within: { annotations: on('true') } }, false],
  ["the host's network", { within, hostNetwork: true }, false],
  ['cert-manager', { within, namespace: 'cert-manager' }, false],
  [
    'webhooks turned off',
    { annotations: on(), within: { labels: { 'config.linkerd.io/admission-webhooks': 'disabled' } } },
    false,
  ],
  ['a proxy that is there', { within, containers: [container('1/', undefined, { name: 'linkerd-proxy' })] }, false],
  ['Istio, which comes first', { within, labels: { 'istio.io/rev': 'default' } }, false],
])('whether it injects: %s', (_, options, injects) => {
  expect(containersOf(options).includes('linkerd-proxy sidecar -/- -/- assumed')).toBe(injects);
});

test("each quantity is the pod's, or the namespace's, or the install's", () => {
  const result = injected({
    within: {
      annotations: { ...on(), ...proxy({ 'cpu-request': '20m', 'memory-request': '30Mi', 'cpu-limit': '1' }) },
    },
    annotations: proxy({ 'cpu-request': '40m', 'cpu-limit': 'lots' }),
    injectors: { linkerd: { limits: { memory: '250Mi' } } },
  });
  expect(result).toEqual({
    containers: ['linkerd-init init 40m/30Mi -/250Mi', 'linkerd-proxy sidecar 40m/30Mi -/250Mi', 'app-0'],
    faults: [],
    doubts: [expect.stringContaining('"lots", not a quantity such as 100m, so Linkerd ignores it.')],
  });
});

test.each(['config', 'config.beta', 'config.alpha'])('%s can make the proxy ordinary', (prefix) => {
  const annotations = { [`${prefix}.linkerd.io/proxy-enable-native-sidecar`]: 'false' };
  expect(containersOf({ within, annotations, initContainers: [container()] })).toEqual([
    'init-0',
    'linkerd-init init -/- -/- assumed',
    'app-0',
    'linkerd-proxy regular -/- -/- assumed',
  ]);
});
