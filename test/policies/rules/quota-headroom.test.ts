import { complaintsIn, quota } from '../../support/cluster-objects';
import { autoscaler, container, cronJob, deployment } from '../../support/pods';

const two = [container('2/4Gi')];
const cpu = (amount, options?) => quota({ 'requests.cpu': String(amount) }, options);
const web = (replicas, strategy?) => {
  const object = deployment(two, { replicas });
  return { ...object, spec: { ...object.spec, ...(strategy && { strategy }) } };
};

test("an autoscaler's maximum that does not fit has two suggestions", () => {
  const objects = [cpu(12), web(4), autoscaler('web', 4, 10)];
  expect(complaintsIn(objects)).toEqual([
    'quota-headroom: ResourceQuota shop/quota has no room for the peak. With each autoscaler at its maximum, the pods need ' +
      'requests.cpu 20 of 12 (Deployment shop/web 10 × 2). ' +
      'Raise the quota to requests.cpu 20, or let Deployment shop/web scale to at most 6 pods.',
  ]);
  expect(complaintsIn(objects.with(0, cpu(20)))).toEqual([]);
  expect(complaintsIn([cpu(12), web(4), autoscaler('web', 4, 6)])).toEqual([]);
});

test('a rollout that would stall has two suggestions', () => {
  const objects = [cpu(7), web(3)];
  expect(complaintsIn(objects)).toEqual([
    'quota-headroom: ResourceQuota shop/quota leaves no room for a rollout. No old pod of Deployment shop/web may stop until ' +
      'a new one runs, and with that one the pods need requests.cpu 8 of 7. ' +
      'Raise the quota to requests.cpu 8, or give the Deployment strategy.rollingUpdate.maxUnavailable: 1.',
  ]);
  expect(complaintsIn(objects.with(0, cpu(8)))).toEqual([]);
  expect(complaintsIn([cpu(7), web(3, { rollingUpdate: { maxUnavailable: 1 } })])).toEqual([]);
});

test.each([
  ['with four replicas one may stop', [cpu(8), web(4)], 0],
  ['unless the Deployment forbids it', [cpu(8), web(4, { rollingUpdate: { maxUnavailable: 0 } })], 1],
  ['a share is rounded down', [cpu(18), web(9, { rollingUpdate: { maxUnavailable: '10%' } })], 1],
  ['with no surge one stops first', [cpu(6), web(3, { rollingUpdate: { maxSurge: 0 } })], 0],
  ['Recreate needs no room', [cpu(6), web(3, { type: 'Recreate' })], 0],
  ['a StatefulSet needs none', [cpu(6), { ...web(3), kind: 'StatefulSet' }], 0],
  ['CronJobs may meet', [cpu(2), cronJob(two, { name: 'a' }), cronJob(two, { name: 'b' })], 1],
  ["a dump's running copies are not counted twice", [cpu(8, { used: { 'requests.cpu': '6' } }), web(3)], 0],
  ['but what it shows beyond them is', [cpu(8, { used: { 'requests.cpu': '7' } }), web(3)], 1],
])('%s', (_, objects, warnings) => {
  expect(complaintsIn(objects)).toEqual(Array(warnings).fill(expect.stringMatching(/^quota-headroom/)));
});

test("the repository's quota gives the limit, and the dump what is used", () => {
  const clusterObjects = [cpu(100, { used: { 'requests.cpu': '7' } })];
  expect(complaintsIn([cpu(8), web(3)], { clusterObjects })).toEqual([
    expect.stringContaining('requests.cpu 9 of 8 (with 1 more in its status.used)'),
  ]);
});

test('a quota that is exceeded anyway gets no warning', () => {
  expect(complaintsIn([cpu(4), web(3), autoscaler('web', 3, 9)])).toEqual([expect.stringMatching(/^resource-quota/)]);
});
