import { evaluate } from '../../../policies';
import { complaintsIn, limitRange, quota, runtimeClass } from '../../support/cluster-objects';
import { autoscaler, container, cronJob, deployment, job, pod, running } from '../../support/pods';

const two = [container('2/4Gi')];
const ten = quota({ 'requests.cpu': '10' });
const web = (replicas, options?) => deployment(two, { replicas, ...options });
const errorsIn = (objects, settings?) =>
  complaintsIn(objects, settings).filter((text) => text.startsWith('resource-quota'));

test('a container that lacks what the quota limits is named', () => {
  const object = deployment(two, { initContainers: [container()] });
  expect(complaintsIn([quota({ 'requests.cpu': '10', 'limits.memory': '64Gi' }), object])).toEqual([
    'resource-quota: Deployment shop/web is refused by ResourceQuota shop/quota. Every container must state what the quota limits, ' +
      'but init-0 has no requests.cpu or limits.memory, app-0 has no limits.memory. ' +
      'Set init-0 requests.cpu 100m, limits.memory 128Mi; app-0 limits.memory 4Gi.',
  ]);
});

test('a pod that is too large alone is refused, with its overhead', () => {
  const objects = [quota({ cpu: '2' }), runtimeClass('kata', '250m'), pod(two, { runtimeClassName: 'kata' })];
  expect(complaintsIn(objects)).toEqual([
    'resource-quota: Pod shop/web is refused by ResourceQuota shop/quota. ' +
      'A single pod needs cpu 2250m of 2 (app-0 2, overhead 250m). Set app-0 requests.cpu 1750m.',
  ]);
});

test('replicas that do not fit are one finding on the quota, and each suggestion clears it', () => {
  const load = job(two, { name: 'load' });
  const { findings, workloads } = evaluate([web(5), ten, load]);
  expect(findings).toMatchObject([
    {
      rule: 'resource-quota',
      path: 'spec.hard["requests.cpu"]',
      message:
        'ResourceQuota shop/quota does not hold the declared pods. They need requests.cpu 12 of 10 (Deployment shop/web 5 × 2, ' +
        'Job shop/load 1 × 2). Raise the quota to requests.cpu 12, or run at most 4 pods of Deployment shop/web.',
    },
  ]);
  expect(workloads.map(({ outcome }) => outcome)).toEqual(['exact', 'exact']);
  expect(complaintsIn([web(5), quota({ 'requests.cpu': '12' }), load])).toEqual([]);
  expect(complaintsIn([web(4), ten, load])).toEqual([]);
});

test.each([
  ['an exact fit passes', [ten, web(5)], 0],
  [
    'a quota counts requests, not the flavor',
    [quota({ cpu: '12' }), deployment([container('3/6Gi')], { replicas: 4 })],
    0,
  ],
  [
    "it counts a LimitRange's defaults",
    [ten, limitRange({ max: '2/4Gi' }), deployment([container()], { replicas: 6 })],
    1,
  ],
  ['it counts pods', [quota({ pods: '4' }), web(5)], 1],
  ['another namespace does not count', [ten, web(5), web(5, { namespace: 'other' })], 0],
  ['a pod out of scope does not count', [quota({ cpu: '2' }, { scopes: ['Terminating'] }), web(5)], 0],
  ["an autoscaler's minimum counts", [ten, web(1), autoscaler('web', 6, 8)], 1],
  [
    'CronJobs need not run together',
    [quota({ cpu: '2' }), cronJob(two, { name: 'a' }), cronJob(two, { name: 'b' })],
    0,
  ],
  ['status.used is not added', [quota({ cpu: '10' }, { used: { cpu: '10' } }), web(5)], 0],
  [
    'a pod that runs elsewhere than the platform counts',
    [ten, web(6, { labels: { 'bursting.cci.io/burst-to-cci': 'off' } })],
    1,
  ],
  ['a pod that has ended does not', [ten, web(5), running(pod(two), [], { phase: 'Succeeded' })], 0],
])('%s', (_, objects, errors) => {
  expect(errorsIn(objects)).toHaveLength(errors);
  expect(complaintsIn(objects.toReversed()).sort()).toEqual(complaintsIn(objects).sort());
});

test('an exemption leaves a workload out of the sum, or lowers the finding on the quota', () => {
  const exempting = (workload) => ({ exemptions: [{ rule: 'resource-quota', workload, reason: 'Moving' }] });
  for (const name of ['shop/old', 'shop/quota']) {
    expect(complaintsIn([ten, web(5), web(5, { name: 'old' })], exempting(name))).toEqual([]);
  }
});

test('pods that cannot be counted leave the quota unconfirmed', () => {
  const agent = { ...web(undefined, { name: 'agent' }), kind: 'DaemonSet' };
  const uncounted = 'Not counted: DaemonSet shop/agent (number of pods not known).';
  expect(complaintsIn([ten, web(4), agent])).toEqual([
    `not-sized: ResourceQuota shop/quota is not confirmed to hold the pods. ${uncounted}`,
  ]);
  expect(complaintsIn([ten, web(6), agent])).toEqual([expect.stringContaining(uncounted)]);
});

test.each([
  [
    quota({ 'request.cpu': '1' }),
    'spec.hard["request.cpu"] is not something that a quota can limit. Did you mean "requests.cpu"?',
  ],
  [quota({ cpu: '-1' }), 'spec.hard.cpu is "-1", but must not be negative.'],
  [quota({ cpu: '1' }, { scopes: ['BestEffort'] }), 'spec.scopes[0] is BestEffort, a scope that cannot limit cpu.'],
  [quota(['cpu']), 'spec.hard is a list, but must be a map.'],
])('a malformed quota is reported, and refuses nothing', (object, complaint) => {
  expect(complaintsIn([object, web(5)])).toEqual([
    `resource-quota: ResourceQuota shop/quota is malformed, so it applies to no pod. Its ${complaint}`,
  ]);
});

test.each([
  [{ ...ten, kind: 'Resourcequota' }, [expect.stringContaining('Its kind must be spelt ResourceQuota.')]],
  [{ ...ten, apiVersion: 'apps/v1' }, [expect.stringContaining('Its apiVersion must be v1.')]],
  [{ ...ten, ...ten.spec, spec: {} }, [expect.stringMatching(/^ignored-resources: .* hard is not a field there/)]],
  [quota({ requests: { cpu: '10' } }), [expect.stringContaining('Did you mean "requests.cpu"?')]],
  [{ ...ten, apiVersion: 'example.com/v1' }, []],
])(
  "a mistake in a quota's kind, apiVersion or layout is one finding, and another project's kind is none: %j",
  (object, expected) => {
    expect(complaintsIn([object, web(6)])).toEqual(expected);
  },
);

test('a suspended job takes nothing from a quota, but its pod must still fit', () => {
  const queued = (name, containers = two) => {
    const object = job(containers, { name });
    return { ...object, spec: { ...object.spec, parallelism: 4, suspend: true } };
  };
  expect(complaintsIn([ten, queued('a'), queued('b')])).toEqual([]);
  expect(errorsIn([ten, queued('a', [container('12/24Gi')])])).toHaveLength(1);
});

test('a placeholder for the replicas is one finding', () => {
  expect(complaintsIn([ten, web('${REPLICAS}')])).toEqual([expect.stringContaining('has an unknown number of pods')]);
});
