import { containersOf } from '../../../support/injection';
import { container, resources } from '../../../support/pods';

const agent = { name: 'agent', resources: resources('100m/128Mi') };
const AGENT = 'agent regular 100m/128Mi -/-';

test('every selector that is given must match', () => {
  const selectors = {
    namespaceLabels: { logs: 'shipped' },
    podLabels: { tier: 'web' },
    podAnnotations: { logs: 'json' },
  };
  const injectors = { 'log-agent': { ...selectors, containers: [agent] } };
  const matching = { within: { labels: { logs: 'shipped' } }, labels: { tier: 'web' }, annotations: { logs: 'json' } };
  expect(containersOf({ injectors, ...matching })).toEqual(['app-0', AGENT]);
  for (const key of Object.keys(matching)) {
    expect(containersOf({ injectors, ...matching, [key]: undefined })).toEqual(['app-0']);
  }
});

test("init containers and sidecars follow the pod's own, and a name that is there is not added", () => {
  const initContainers = [
    { name: 'certs', resources: resources(undefined, '1/') },
    { name: 'shipper', restartPolicy: 'Always' },
  ];
  const injectors = { all: { initContainers, containers: [agent] } };
  const containers = [container('1/', undefined, { name: 'agent' })];
  expect(containersOf({ injectors, containers, initContainers: [container()] })).toEqual([
    'init-0',
    'certs init 1/- 1/-',
    'shipper sidecar -/- -/-',
    'agent',
  ]);
});

test('the order of the settings does not matter', () => {
  const [a, b] = ['a', 'b'].map((name) => ({ initContainers: [{ name }] }));
  expect(containersOf({ injectors: { b, a } })).toEqual(containersOf({ injectors: { a, b } }));
});

test('two containers of one name are refused', () => {
  const injectors = { logs: { initContainers: [{ name: 'agent' }], containers: [{ name: 'agent' }] } };
  expect(() => containersOf({ injectors })).toThrow('injectors.logs gives two containers one name.');
});
