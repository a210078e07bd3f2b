import { evaluate } from '../../../policies';
import { podfit, yaml } from '../../support/cli';
import { ownedBy } from '../../support/kinds';
import {
  complaintsOf,
  container,
  deployment,
  entryFor,
  findingsFor,
  onNode,
  pod,
  shortFlavor,
} from '../../support/pods';
import { scratch } from '../../support/tools';

const RULE = 'size-mismatch';
const small = (annotations?, options = {}) => pod([container('250m/256Mi', '250m/256Mi')], { annotations, ...options });
const messageOf = (object, settings) => findingsFor(RULE, object, settings)[0]?.message;

describe.each([
  [
    'fargate',
    'CapacityProvisioned',
    '4vCPU 8GB',
    '0.25vCPU 0.5GB',
    'fargate-ip-10-0-0-1.ec2.internal',
    'ip-10-0-0-2.ec2.internal',
  ],
  [
    'acs',
    'alibabacloud.com/pod-use-spec',
    '4-8Gi',
    '0.25-0.5Gi',
    'virtual-kubelet-cn-hangzhou-b',
    'cn-hangzhou.10.0.0.2',
  ],
  [
    'eci',
    'k8s.aliyun.com/eci-instance-spec',
    '4.0-8.0Gi',
    '0.25-0.50Gi',
    'virtual-kubelet-cn-hangzhou-b',
    'cn-hangzhou.10.0.0.2',
  ],
  ['cci', 'resource.cci.io/size', '4.00_8.0', '0.25_0.5', 'bursting-node', '192.168.0.2'],
])('on %s', (platform, key, larger, same, node, ordinaryNode) => {
  const settings = { platform };
  const recording = (size, options?) => onNode(small({ [key]: size }, options), node);

  test('a pod is billed at its recorded size, whatever the scope, and gets no edit', () => {
    const row = entryFor(recording(larger), { platform, scope: 'labelled', apply: 'pin', maxFlavor: { cpu: 2 } });
    expect(row).toMatchObject({
      flavor: { cpu: 4, memoryGiB: 8 },
      predicted: { cpu: 0.25, memoryGiB: 0.5 },
      edits: [],
    });
    expect(row.findings.map(({ rule }) => rule)).toEqual(expect.arrayContaining([RULE, 'flavor-cap']));
    expect(messageOf(recording(larger), settings)).toMatch(
      /runs at 4 vCPU \/ 8 GiB, but podfit predicts 0.25 vCPU \/ 0.5 GiB\. \w/,
    );
  });

  test('the report counts the predictions, and leaves out ordinary nodes', () => {
    const elsewhere = onNode(small(undefined, { name: 'c', hostNetwork: true }), ordinaryNode);
    const report = evaluate([recording(larger, { name: 'a' }), recording(same, { name: 'b' }), elsewhere], settings);
    expect([report.predictions, report.totals]).toMatchObject([
      { checked: 2, matched: 1 },
      { pods: 2, cpu: 4.25 },
    ]);
    expect([report.workloads[2].skipped, report.workloads[2].findings]).toEqual(['ordinary-node', []]);
  });

  test('a manifest, and a pod without a node, hold no record', () => {
    const written = small({ [key]: larger });
    for (const object of [written, { ...written, status: { phase: 'Pending' } }]) {
      const { workloads, predictions } = evaluate(object, settings);
      expect([shortFlavor(workloads[0]), predictions]).toEqual(['0.25/0.5', undefined]);
    }
  });

  test('a pod that runs is not refused', () => {
    const huge = onNode(pod([container('100/8Gi')], { annotations: { [key]: larger }, hostNetwork: true }), node);
    expect(entryFor(huge, settings)).toMatchObject({ predicted: null, flavor: { cpu: 4 } });
    expect(complaintsOf(huge, settings)).toEqual([RULE]);
  });

  test('a record that is no size is reported', () => {
    expect(complaintsOf(recording('ecs.c6.large'), settings)).toEqual(['not-sized']);
  });
});

test('a pod on EC2 that has the annotation from its manifest is skipped', () => {
  const object = onNode(small({ CapacityProvisioned: '4vCPU 8GB' }), 'ip-10-0-0-2.ec2.internal');
  expect(entryFor(object, { platform: 'fargate' }).skipped).toBe('ordinary-node');
});

test.each([
  ['fargate', 'fargate-ip-10-0-0-1.ec2.internal', { CapacityProvisioned: '4vCPU 8GB' }],
  ['autopilot', 'gk3-shop-pool-2-5d9c7b8f-abcd', {}],
  ['acs', 'virtual-kubelet-cn-hangzhou-b', { 'alibabacloud.com/pod-use-spec': '4-8Gi' }],
  ['eci', 'virtual-kubelet-ap-southeast-1a', { 'k8s.aliyun.com/eci-instance-spec': '4.0-8.0Gi' }],
  [undefined, 'ip-10-0-0-2.ec2.internal', {}],
  [undefined, 'gke-shop-default-pool-5d9c7b8f-abcd', {}],
  [undefined, 'ap-southeast-1.10.0.0.2', {}],
  [undefined, '192.168.0.2', {}],
])('only %s bills a pod on %s', (own, node, annotations) => {
  const isBilled = (platform) => evaluate(onNode(small(annotations), node), { platform }).totals.pods > 0;
  expect(['cci', 'fargate', 'autopilot', 'acs', 'eci'].filter(isBilled)).toEqual(own ? [own] : []);
});

test("on CCI, podfit's own annotation on the controller's template is no record", () => {
  const annotations = { 'resource.cci.io/size': '4.00_8.0' };
  const objects = [
    deployment([container('3/8Gi')], { annotations }),
    onNode(ownedBy('Deployment', small(annotations)), 'bursting-node'),
  ];
  expect([evaluate(objects).predictions, evaluate(objects[1]).predictions.checked]).toEqual([undefined, 1]);
});

test.each([
  ['eci', 'k8s.aliyun.com/eci-instance-spec', '8.0-14.0Gi', '7/13Gi', 'set eci.regionalSizes to true'],
  ['cci', 'resource.cci.io/size', '2.00_3.0', '1500m/2500Mi', 'rounding: table'],
  ['fargate', 'CapacityProvisioned', '3vCPU 6GB', '2500m/5Gi', "not in podfit's table"],
  ['fargate', 'CapacityProvisioned', '1vCPU 2GB', '2/4Gi', "below the pod's need"],
])('on %s, the message names the likely cause of %s: %s', (platform, key, size, requests, cause) => {
  const object = onNode(pod([container(requests)], { annotations: { [key]: size } }), 'node');
  expect(messageOf(object, { platform })).toContain(cause);
});

describe('on Autopilot', () => {
  const settings = { platform: 'autopilot' };
  const side = (cpu, memory) => ({ containers: [{ name: 'app-0', requests: { cpu, memory } }] });
  const adjusted = (output) => ({
    'autopilot.gke.io/resource-adjustment': JSON.stringify({
      input: side('100m', '100Mi'),
      output: side(...output.split('/')),
    }),
  });
  const runningAt = (requests, annotations?) => onNode(pod([container(requests)], { annotations }), 'gk3-shop-pool-1');

  test('a running pod is billed as it stands', () => {
    const system = onNode(pod([container('100m/64Mi'), container()]), 'gk3-shop-pool-1');
    const report = evaluate([runningAt('50m/512Mi'), { ...system, metadata: { name: 'dns' } }], settings);
    expect(report.workloads.map((row) => [shortFlavor(row), row.findings])).toEqual([
      ['0.05/0.5', []],
      ['0.1/0.0625', []],
    ]);
    expect(report.predictions).toEqual({ recorded: 2, checked: 0, matched: 0 });
  });

  test('the adjustment annotation tests the prediction, from the pod or its controller, unless it is out of date', () => {
    const controller = deployment([container('100m/103Mi')]);
    controller.metadata.annotations = adjusted('100m/103Mi');
    const runs = [
      runningAt('100m/103Mi', adjusted('100m/103Mi')),
      [controller, ownedBy('Deployment', runningAt('100m/103Mi'))],
      runningAt('250m/512Mi', adjusted('250m/512Mi')),
      runningAt('1/1Gi', adjusted('100m/103Mi')),
      runningAt('1/1Gi', { 'autopilot.gke.io/resource-adjustment': '{' }),
    ].map((objects) => evaluate(objects, settings).predictions);
    expect(runs.map(({ checked, matched }) => `${matched}/${checked}`)).toEqual(['1/1', '1/1', '0/1', '0/0', '0/0']);
    expect(messageOf(runningAt('250m/512Mi', adjusted('250m/512Mi')), settings)).toContain('autopilot.bursting: false');
  });

  test('a pod on a node of a Standard cluster is skipped', () => {
    expect(entryFor(onNode(small(), 'gke-shop-default-pool-1'), settings).skipped).toBe('ordinary-node');
  });
});

describe('the command', () => {
  const recording = (name, size) => onNode(small({ CapacityProvisioned: size }, { name }), 'fargate-ip-10-0-0-1');
  const items = [
    recording('a', '4vCPU 8GB'),
    recording('b', '0.25vCPU 0.5GB'),
    onNode(small(undefined, { name: 'c' }), 'ip-10-0-0-2'),
  ];

  test('ends with how many predictions matched', async () => {
    const { stdout, status } = await podfit('check - --platform fargate', {
      input: JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
    });
    expect([status, stdout.trimEnd().split('\n').at(-1)]).toEqual([
      0,
      expect.stringMatching(/ 1 of 2 predictions matched the size of the running pod\.$/),
    ]);
  });

  test('compares what each platform would bill, and not what was recorded', async () => {
    const { totals } = (
      await podfit('compare pods.yaml --format json', { cwd: scratch({ 'pods.yaml': yaml(...items) }) })
    ).json();
    expect([totals.fargate.cpu, totals.autopilot.cpu]).toEqual([0.75, 0.75]);
  });
});
