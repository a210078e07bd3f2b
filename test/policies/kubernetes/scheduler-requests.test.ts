import { container, entryFor, pod, resources, running, sidecar } from '../../support/pods';

const pending = (reason) => ({ resize: reason, conditions: [{ type: 'PodResizePending', status: 'True', reason }] });
const shrinking = (reason) => running(pod([container('1')]), [{ allocated: '2', actual: '4' }], pending(reason));
const infeasible = running(pod([container('6')]), [{ allocated: '4', actual: '2' }], pending('Infeasible'));
const swapping = running(pod([container('1'), container('2')]), ['2', '1']);
const withSidecar = running(pod([container()], { initContainers: [sidecar('1')] }), ['3']);
const withInit = running(pod([container()], { initContainers: [container('1')] }), ['3']);
const podLevel = (spec, status) =>
  running(pod([container()], { resources: resources(spec) }), [], {
    allocatedResources: { cpu: '3' },
    resources: resources('2/5'),
    ...status,
  });

// The first four use the quantities of TestPodResourceRequests in kubernetes/component-helpers.
test.each(
  [
    ['an Infeasible resize', infeasible, '1.36', 4000, 0],
    [
      'the largest of three, for each resource',
      running(pod([container('30m/20M')]), [{ allocated: '20m/10M', actual: '10m/30M' }]),
      '1.36',
      30,
      30e6,
    ],
    [
      'a growing sidecar',
      running(pod([container()], { initContainers: [sidecar('4')] }), [{ actual: '2' }]),
      '1.36',
      4000,
      0,
    ],
    [
      'a swap that is only allocated',
      running(pod([container('1'), container('2')]), [{ allocated: '2' }, { allocated: '1' }]),
      '1.37',
      3000,
      0,
    ],
    ['a swap', swapping, '1.36', 4000, 0],
    ['a swap', swapping, '1.37', 3000, 0],
    ['a shrink', shrinking('Deferred'), '1.31', 2000, 0],
    ['a shrink', shrinking('Deferred'), '1.32', 4000, 0],
    ['an Infeasible resize', infeasible, '1.31', 4000, 0],
    ['an Infeasible resize', infeasible, '1.32', 2000, 0],
    ['an Infeasible resize', infeasible, '1.33', 4000, 0],
    ['a shrinking sidecar', withSidecar, '1.32', 1000, 0],
    ['a shrinking sidecar', withSidecar, '1.33', 3000, 0],
    ['a shrinking init container', withInit, '1.36', 1000, 0],
    ['a shrinking init container', withInit, '1.37', 3000, 0],
    ['a pod-level shrink', podLevel('1'), '1.35', 1000, 0],
    ['a pod-level shrink', podLevel('1'), '1.36', 3000, 0],
    ['a pod-level shrink, with memory in the status alone', podLevel('1'), '1.37', 3000, 5],
    ['an Infeasible pod-level growth', podLevel('9', pending('Infeasible')), '1.36', 3000, 0],
  ].map(([name, object, version, cpuMillis, memoryBytes]) => ({
    name,
    object,
    version,
    requests: { cpuMillis, memoryBytes },
  })),
)('$name on $version', ({ object, version, requests }) => {
  expect(
    entryFor(object, { kubernetesVersion: version, featureGates: { InPlacePodVerticalScaling: true } }).requests,
  ).toEqual(requests);
});

test('with the gate off the status is not read, and the need never is', () => {
  expect(entryFor(infeasible, { kubernetesVersion: '1.32' }).requests.cpuMillis).toBe(6000);
  expect(entryFor(infeasible).need.cpuMillis).toBe(6000);
});
