import { configure } from '../../../policies/settings/config';
import { readPodState } from '../../../policies/status/pod-status';
import { requireOneWorkload } from '../../../policies/workloads/readable-workload';
import { container, pod, resources, running } from '../../support/pods';

function entryOf(object, scheduler = 'kubernetes', kubernetesVersion = '1.36') {
  const config = configure({ kubernetesVersion });
  return readPodState(requireOneWorkload(object, 'The pod', config), scheduler, config.cluster).entry;
}

const condition = (type, rest = {}) => ({ type: `PodResize${type}`, status: 'True', ...rest });

function atGeneration2(has, status, wanted = container('2/1Gi')) {
  const object = running(pod([wanted]), [has], status);
  return { ...object, metadata: { ...object.metadata, generation: 2 } };
}

test.each([
  ['done', '2000m/1024Mi', { observedGeneration: 2 }],
  ['done', '2/1Gi', {}],
  ['not-yet-seen', '2/1Gi', { observedGeneration: 1 }],
  ['not-yet-seen', '1/1Gi', { observedGeneration: 1, conditions: [condition('Pending', { reason: 'Infeasible' })] }],
  ['not-yet-seen', '1/1Gi', { resize: 'Proposed' }],
  ['not-yet-seen', '1/1Gi', {}],
  ['in-progress', '1/1Gi', { observedGeneration: 2 }],
  ['in-progress', '1/1Gi', { conditions: [condition('InProgress')] }],
  ['in-progress', '1/1Gi', { resize: 'InProgress' }],
  ['failing', '1/1Gi', { conditions: [condition('InProgress', { reason: 'Error' })] }],
  ['Deferred', '1/1Gi', { conditions: [condition('InProgress'), condition('Pending', { reason: 'Deferred' })] }],
  ['Deferred', '1/1Gi', { resize: 'Deferred' }],
  [
    'Infeasible',
    '1/1Gi',
    { observedGeneration: 2, conditions: [condition('Pending', { reason: 'Infeasible', observedGeneration: 2 })] },
  ],
  [
    'Infeasible',
    '1/1Gi',
    { observedGeneration: 2, conditions: [condition('Pending', { reason: 'Infeasible', observedGeneration: 1 })] },
  ],
  ['Infeasible', '1/1Gi', { resize: 'Infeasible' }],
  ['unknown', {}, { observedGeneration: 2 }],
])('%s: it has %j, with %j', (state, has, status) => {
  expect(entryOf(atGeneration2(has, status)).state).toBe(state);
});

test("a limit that is not yet in force is no finished resize, but a cgroup's least CPU is", () => {
  const status = { observedGeneration: 2 };
  expect(entryOf(atGeneration2({ actual: '1', limits: '2' }, status, container('1', '3'))).state).toBe('in-progress');
  expect(entryOf(atGeneration2({ actual: '2m', limits: '10m' }, status, container('1m', '5m'))).state).toBe('done');
});

describe('YuniKorn', () => {
  const shrunk = running(pod([container()], { resources: resources('1') }), [], {
    allocatedResources: { cpu: '3' },
    resources: resources('3'),
  });

  test.each([
    ['credits a pod-level shrink at once', shrunk, '1.36', { cpuMillis: 1000 }, 'from the spec alone'],
    [
      "still sums each container's largest",
      running(pod([container('1'), container('2')]), ['2', '1']),
      '1.37',
      { cpuMillis: 4000 },
      'largest total',
    ],
    ['rounds each container', pod([container('/400m'), container('/400m')]), '1.36', { memoryBytes: 2 }, 'whole bytes'],
  ])('%s', (_, object, version, charge, words) => {
    expect(entryOf(object, 'yunikorn', version)).toMatchObject({
      charge,
      differences: [expect.stringContaining(words)],
    });
  });

  test.each([
    [
      {
        schedulerName: 'yunikorn',
        labels: { queue: 'root.old' },
        annotations: { 'yunikorn.apache.org/queue': 'root.new' },
      },
      'root.new',
    ],
    [{ schedulerName: 'yunikorn', labels: { queue: 'root.old' } }, 'root.old'],
    [{ schedulerName: 'default-scheduler', labels: { queue: 'root.old' } }, null],
  ])('the queue of %j is %s', (options, queue) => {
    expect(entryOf(pod([container('1')], options), 'yunikorn').queue).toBe(queue);
  });
});
