import { container, entryFor, GI, MI, pod, resources, sidecar } from '../../support/pods';

const hugepages = { 'hugepages-2Mi': '2Mi' };

// The first six use the quantities of TestPodResourceRequests and TestPodLevelResourceRequests in kubernetes/component-helpers.
test.each([
  ['a larger init container', pod([container('1')], { initContainers: [container('4')] }), '1.36', 4000, 0],
  [
    'overhead',
    pod([container('2'), container('3')], {
      initContainers: [container('2', '2')],
      runtimeClassName: 'kata',
      overhead: { cpu: '1', memory: '1Gi' },
    }),
    '1.36',
    6000,
    GI,
  ],
  [
    'sidecars between init containers',
    pod([container('1')], {
      initContainers: [container('5'), sidecar('1'), sidecar('2'), container('5'), sidecar('3')],
    }),
    '1.36',
    8000,
    0,
  ],
  ['pod level over containers', pod([container('2m/3Mi')], { resources: resources('8m/6Mi') }), '1.36', 8, 6 * MI],
  [
    'an init container after a sidecar',
    pod([container('2m/3Mi')], { initContainers: [sidecar('4m/5Mi'), container('8m/6Mi')] }),
    '1.36',
    12,
    11 * MI,
  ],
  [
    'pod-level hugepages',
    pod([container()], { resources: resources({ memory: '10Mi', ...hugepages }, hugepages) }),
    '1.36',
    0,
    10 * MI,
  ],
  ['a limit becomes the request', pod([container('', '2/1Gi')]), '1.36', 2000, GI],
  ['an explicit zero is kept', pod([container('0/', '2/1Gi')]), '1.36', 0, GI],
  ['a null is a zero that is present', pod([container({ cpu: null }, '2/1Gi')]), '1.36', 0, GI],
  ['bytes are rounded once, after the sum', pod([container('/400m'), container('/400m')]), '1.36', 0, 1],
  ['no sidecars before 1.29', pod([container('1')], { initContainers: [sidecar('2')] }), '1.28', 2000, 0],
  ['sidecars from 1.29', pod([container('1')], { initContainers: [sidecar('2')] }), '1.29', 3000, 0],
  ['no pod level before 1.34', pod([container('1')], { resources: resources('4') }), '1.33', 1000, 0],
  ['pod level from 1.34', pod([container('1/1Gi')], { resources: resources('4') }), '1.34', 4000, GI],
  [
    'a pod limit becomes the request only where no container has one',
    pod([container('1')], { resources: resources('', '4/2Gi') }),
    '1.36',
    1000,
    2 * GI,
  ],
])('%s', (_, object, kubernetesVersion, cpuMillis, memoryBytes) => {
  expect(entryFor(object, { kubernetesVersion }).requests).toEqual({ cpuMillis, memoryBytes });
});

test('a gate turns a field on before its default does', () => {
  const settings = { kubernetesVersion: '1.32', featureGates: { PodLevelResources: true } };
  expect(entryFor(pod([container('1')], { resources: resources('4') }), settings).requests.cpuMillis).toBe(4000);
});
