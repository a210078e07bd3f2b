import { podfit, yaml } from '../../../support/cli';
import { container, pod, running } from '../../../support/pods';

test('spec 6, allocated 4, actual 2 and Infeasible: Kubernetes charges 4 and YuniKorn 2', async () => {
  const report = async (flags) => (await podfit(`status status/pods.yaml --format json ${flags}`)).json();
  const figures = {
    state: 'Infeasible',
    desired: { cpuMillis: 6000 },
    allocated: { cpuMillis: 4000 },
    actual: { cpuMillis: 2000 },
  };
  expect((await report('')).pods[2]).toMatchObject({ ...figures, charge: { cpuMillis: 4000 } });
  expect(await report('--scheduler yunikorn')).toMatchObject({
    pods: [
      { differences: [] },
      { differences: [] },
      { charge: { cpuMillis: 2000 }, differences: [expect.stringContaining('Infeasible')] },
    ],
    queues: [
      { name: 'root.batch', charge: { cpuMillis: 2000 } },
      { name: 'root.shop', pods: 2, charge: { cpuMillis: 3000 } },
    ],
    nodes: [{ name: 'node-1', pods: 3, charge: { cpuMillis: 5000 } }],
  });
  expect((await podfit('check status/pods.yaml --format json')).json().workloads[2].requests.cpuMillis).toBe(4000);
});

test('the text sets desired, allocated and actual side by side', async () => {
  expect((await podfit('status status')).stdout).toMatch(
    /shop\/report: Infeasible\n.*\n +Desired +Allocated +Actual\n +app +requests +6 \/ 2Gi +4 \/ 2Gi +2 \/ 2Gi/,
  );
});

describe("a node's deferred resizes", () => {
  const deferred = (name, wanted, since, { priority, qosClass, nodeName = 'node-1' } = {}) =>
    running(pod([container(wanted)], { name, namespace: null, nodeName, priority }), ['2/2Gi'], {
      qosClass,
      conditions: [
        {
          type: 'PodResizePending',
          status: 'True',
          reason: 'Deferred',
          lastTransitionTime: `2026-01-0${since}T00:00:00Z`,
        },
      ],
    });
  const input = yaml(
    deferred('late', '3/2Gi', 2),
    deferred('early', '3/2Gi', 1),
    deferred('guaranteed', '3/2Gi', 3, { qosClass: 'Guaranteed' }),
    deferred('urgent', '1/3Gi', 4, { priority: 10 }),
    deferred('shrinking', '1/2Gi', 5, { priority: -1 }),
    deferred('elsewhere', '3/2Gi', 1, { nodeName: 'node-2' }),
  );
  const retries = async (version) =>
    (await podfit(`status - --format json --kubernetes ${version}`, { input })).json().retries;

  test('are retried by growth, priority, class and age from 1.34', async () => {
    expect(await retries('1.34')).toEqual([
      { node: 'node-1', ordered: true, pods: ['shrinking', 'urgent', 'guaranteed', 'early', 'late'] },
      { node: 'node-2', ordered: true, pods: ['elsewhere'] },
    ]);
  });

  test('have no order before', async () => {
    expect((await retries('1.33'))[0].ordered).toBe(false);
  });
});

test('a finished pod is left out of the totals, and a malformed status is exit 2', async () => {
  const finished = running(pod([container('1/1Gi')]), ['1/1Gi'], { phase: 'Succeeded' });
  const run = await podfit('status - --format json', {
    input: yaml(finished, running(pod([container('1/1Gi')]), ['lots'])),
  });
  expect([run.status, run.json()]).toMatchObject([2, { pods: [{ finished: true }], nodes: [] }]);
  expect(run.json().errors[0].message).toContain('status.containerStatuses[0].allocatedResources.cpu is "lots"');
});

test.each(['status', 'check'])("%s refuses kubectl's table in a pipe", async (name) => {
  const run = await podfit(`${name} -`, { input: 'NAME   READY   STATUS\nweb    1/1     Running\n' });
  expect([run.status, run.stdout]).toEqual([2, expect.stringContaining('<stdin>:1: error: This is plain text')]);
});
