import { evaluate } from '../../policies';
import { formatTable } from '../../policies/report/table';
import { autoscaler, container, cronJob, deployment, entryFor, GI, job, pod, shortFlavor } from '../support/pods';

const containers = [container('6/14Gi')];
const retyped = (apiVersion, kind) => ({ ...deployment(containers, { replicas: 3 }), apiVersion, kind });

test.each(
  [
    [pod(containers), 1],
    [pod(containers, { apiVersion: 'cci/v2' }), 1],
    [retyped('apps/v1', 'Deployment'), 3],
    [retyped('apps/v1', 'StatefulSet'), 3],
    [retyped('apps/v1', 'ReplicaSet'), 3],
    [retyped('v1', 'ReplicationController'), 3],
    [retyped('cci/v2', 'Deployment'), 3],
    [retyped('argoproj.io/v1alpha1', 'Rollout'), 3],
    [retyped('apps.kruise.io/v1alpha1', 'CloneSet'), 3],
    [{ ...job(containers), spec: { ...job(containers).spec, parallelism: 5, completions: 4 } }, 4],
    [cronJob(containers), 1],
  ].map(([object, replicas]) => ({ ...object, object, replicas })),
)('$apiVersion $kind is sized', ({ object, replicas }) => {
  const entry = entryFor(object, {
    customKinds: [{ group: 'apps.kruise.io', kind: 'CloneSet', template: 'spec.template' }],
  });
  expect([shortFlavor(entry), entry.replicas]).toEqual(['8/16', replicas]);
});

test("other kinds, and other projects' kinds of the same name, are passed over", () => {
  const others = [
    { apiVersion: 'v1', kind: 'Service' },
    { apiVersion: 'example.com/v1', kind: 'Job', spec: { script: 'make' } },
    { kind: 'Deployment' },
    {},
    null,
  ];
  expect(evaluate(others)).toMatchObject({ workloads: [], findings: [], errors: [] });
});

test('Lists are opened, also nested and typed ones', () => {
  const { metadata, spec } = pod(containers, { name: 'untyped' });
  const typed = { apiVersion: 'v1', kind: 'PodList', items: [{ metadata, spec }] };
  const { workloads } = evaluate({ apiVersion: 'v1', kind: 'List', items: [deployment(containers), typed] });
  expect(workloads.map(({ kind, name }) => `${kind} ${name}`)).toEqual(['Deployment web', 'Pod untyped']);
});

test('the report has no files or lines, and the input is left as it was', () => {
  const object = deployment(containers, { replicas: 3 });
  const figures = { cpuMillis: 6000, memoryBytes: 14 * GI };
  expect(evaluate(object)).toStrictEqual({
    version: 1,
    workloads: [
      {
        apiVersion: 'apps/v1',
        kind: 'Deployment',
        namespace: 'shop',
        name: 'web',
        replicas: 3,
        qos: 'Burstable',
        requests: figures,
        need: figures,
        flavor: { cpu: 8, memoryGiB: 16 },
        outcome: 'upgraded',
        edits: [{ path: ['spec', 'template', 'metadata', 'annotations', 'resource.cci.io/size'], value: '8.00_16.0' }],
        findings: [{ rule: 'flavor-upgrade', level: 'info', message: expect.any(String), path: 'spec.template' }],
      },
    ],
    findings: [],
    errors: [],
    totals: { pods: 3, cpu: 24, memoryGiB: 48, uncounted: 0 },
  });
  expect(object).toStrictEqual(deployment(containers, { replicas: 3 }));
});

test('text in place of an object is an error, not a pass', () => {
  expect(evaluate('kind: Pod').errors).toEqual([{ message: 'The input is a string, not a Kubernetes object.' }]);
});

test('names stay text in messages and in the table', () => {
  const report = evaluate(pod(containers, { name: 'a\n\u001b[31mb' }));
  expect(report.workloads[0].findings[0].message).toContain('shop/a\\u000a\\u001b[31mb');
  expect(formatTable(report)[1]).toContain('shop/a\\u000a\\u001b[31mb');
});

describe('totals', () => {
  test('a pod is not counted again beside its controller', () => {
    const owned = pod(containers, { name: 'web-1' });
    owned.metadata.ownerReferences = [{ kind: 'StatefulSet', name: 'web', controller: true }];
    expect(evaluate([retyped('apps/v1', 'StatefulSet'), owned]).totals.pods).toBe(3);
    expect(evaluate([owned]).totals.pods).toBe(1);
  });

  test('the monthly cost takes an autoscaler at its minimum and leaves Jobs out', () => {
    const prices = { currency: 'USD', cpuHour: 0.04, memoryGiBHour: 0.005 };
    const { totals } = evaluate([deployment(containers), autoscaler('web', 2, 9), job(containers)], { prices });
    expect(totals).toEqual({
      pods: 3,
      cpu: 24,
      memoryGiB: 48,
      uncounted: 0,
      monthlyCost: { amount: 584, currency: 'USD' },
    });
  });

  test('a bounded table keeps the refused and the largest, and totals all', () => {
    const objects = ['1/1Gi', '8/16Gi', '2/4Gi', '33/96Gi'].map((figures, index) =>
      pod([container(figures)], { name: `p${index}` }),
    );
    expect(formatTable(evaluate(objects), 2)).toEqual([
      'Workload     Need              Flavor           Replicas  Note',
      'Pod shop/p3  33 vCPU / 96 GiB  -                       1  refused: large-instance-opt-in',
      'Pod shop/p1  8 vCPU / 16 GiB   8 vCPU / 16 GiB         1  exact, reserved-memory',
      '… and 2 more workloads',
      'Total billed: 11 vCPU / 21 GiB in 3 pods (1 workload not counted)',
    ]);
  });
});

describe("an organisation's own rule", () => {
  const rule = (check) => ({ id: 'small-only', level: 'warning', description: 'Pods stay small.', check });
  const found = (check, rest = {}) =>
    entryFor(pod(containers), { customRules: [rule(check)], ...rest }).findings.at(-1);
  const tooLarge = ({ flavor, workload }) =>
    flavor.cpu > 4 ? [{ message: `${workload.name} is large`, path: ['spec'] }] : [];

  test('runs on the sizing, and takes levels and exemptions like any other', () => {
    expect(found(tooLarge)).toEqual({ rule: 'small-only', level: 'warning', message: 'web is large', path: 'spec' });
    expect(found(tooLarge, { rules: { 'small-only': 'error' } }).level).toBe('error');
    expect(found(tooLarge, { exemptions: [{ rule: 'small-only', workload: '*', reason: 'Migrating' }] }).level).toBe(
      'info',
    );
  });

  test('can add to the lists that it is given, and no other pod or rule meets that', () => {
    const meddling = (sizing) => {
      const { problems, ignored, unknowns } = sizing.workload;
      for (const list of [sizing.problems, problems, ignored, unknowns]) list.push({ message: 'mine' });
      for (const { id, check } of sizing.config.rules) if (id !== 'small-only') check(sizing).push({ message: 'mine' });
      return [];
    };
    const pods = [pod(containers), pod(containers, { name: 'other' })];
    const plain = evaluate(pods);
    expect(evaluate(pods, { customRules: [rule(meddling)] })).toEqual(plain);
  });

  test('reports when it throws or returns something else', () => {
    expect(found(({ nothing }) => nothing.here).message).toMatch(/was not checked by small-only: it threw TypeError/);
    expect(found(async () => []).message).toMatch(/check must return a list/);
  });
});

test("a DaemonSet's pod gets no flavor, and a pod that has ended is not billed", () => {
  const plain = pod([container()]);
  const ownerReferences = [{ apiVersion: 'apps/v1', kind: 'DaemonSet', name: 'agent', controller: true }];
  const owned = { ...plain, metadata: { name: 'agent-x', ownerReferences } };
  const ended = { ...pod([container('4/8Gi')]), status: { phase: 'Succeeded' } };
  expect(evaluate([owned, ended], { budget: { cpu: 1 } })).toMatchObject({
    workloads: [{ skipped: 'daemon-set', findings: [] }, { flavor: { cpu: 4 } }],
    findings: [],
    totals: { pods: 0 },
  });
});
