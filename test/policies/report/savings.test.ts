import fc from 'fast-check';
import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { describeSaved } from '../../../policies/report/savings';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { itemised } from '../../support/itemised';
import { autoscaler, container, deployment, job, pod } from '../../support/pods';

const prices = { cpuHour: 0.04, memoryGiBHour: 0.005 };
/** Billed 8 / 8, and 4 / 8 after a trim. */
const wasteful = [container('4100m/8Gi')];
const ranked = (objects, given?) =>
  itemised(objects, given).savings.ranked.map(({ workload, saved }) => `${workload.name}: ${describeSaved(saved)}`);

test('savings are ranked by their sum over all replicas', () => {
  const objects = [
    deployment([container('1/1050Mi')], { name: 'small', replicas: 200 }),
    deployment(wasteful, { name: 'many', replicas: 5 }),
    deployment([container('4/8Gi')], { name: 'exact' }),
    deployment(wasteful, { name: 'scaled' }),
    autoscaler('scaled', 2, 50),
  ];
  expect(ranked(objects)).toEqual(['many: 20 vCPU', 'scaled: 8 vCPU', 'small: 200 GiB']);
  const { ranked: byMoney, total } = itemised(objects, { prices }).savings;
  expect(byMoney.map(({ workload, saved }) => [workload.name, saved.monthlyCost.amount])).toEqual([
    ['small', 730],
    ['many', 584],
    ['scaled', 233.6],
  ]);
  expect(total).toMatchObject({ cpu: 28, memoryGiB: 200, pods: 207, monthlyCost: { amount: 1547.6 } });
});

test('a Job saves no money a month, and so comes last', () => {
  const objects = [job([container('16500m/32Gi')], { name: 'job' }), deployment(wasteful)];
  expect(ranked(objects, { prices })).toEqual(['web: 4 vCPU', 'job: 16 vCPU']);
});

test('a workload counts once, whatever its findings, its copies and its pods', () => {
  const twice = deployment([container('', '2100m/4Gi'), container('', '2/4Gi')], { replicas: 2 });
  const owned = pod(wasteful, { name: 'web-1' });
  owned.metadata.ownerReferences = [{ kind: 'Deployment', name: 'web', controller: true }];
  const { report, savings } = itemised([twice, twice, owned]);
  expect(report.workloads[1].findings.filter(({ level }) => level === 'warning').length).toBeGreaterThan(1);
  expect(savings.ranked.map(({ workload, finding }) => [report.workloads.indexOf(workload), finding.rule])).toEqual([
    [1, 'limit-only-inflation'],
  ]);
});

test('a template behind workloadRef saves in the pods of the workload that refers to it', () => {
  const spec = { replicas: 3, workloadRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: 'web' } };
  const metadata = { name: 'canary', namespace: 'shop' };
  const rollout = { apiVersion: 'argoproj.io/v1alpha1', kind: 'Rollout', metadata, spec };
  expect(ranked([deployment(wasteful, { replicas: 0 }), rollout])).toEqual(['canary: 12 vCPU']);
});

test('what is refused, exempt or turned off saves nothing', () => {
  const exemptions = [{ rule: 'flavor-waste', workload: '*', reason: 'Known' }];
  expect(ranked(pod([container('33/96Gi')]))).toEqual([]);
  expect(ranked(pod(wasteful), { exemptions })).toEqual([]);
  expect(ranked(pod(wasteful), { rules: { 'flavor-waste': 'off' } })).toEqual([]);
});

test('what another platform only notes is a saving too', () => {
  expect(ranked(pod([container('1/2Gi')]), { platform: 'fargate' })).toEqual(['web: 1 GiB']);
  expect(ranked(pod([container('1/2Gi', '4/8Gi')]), { platform: 'eci' })).toEqual(['web: 3 vCPU / 6 GiB']);
});

test('a saving is what the totals fall by once its change is made', () => {
  let tried = 0;
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      const [saving] = itemised(object, given).savings.ranked;
      if (saving === undefined) return;
      const billed = (value) => {
        const pinning = { ...given, apply: 'auto' };
        return evaluate(withEdits(value, evaluate(value, pinning).workloads[0].edits), pinning).totals;
      };
      const [before, after] = [billed(object), billed(withEdits(object, saving.suggestion.edits))];
      // podfit refreshes no pin in a Job.
      if (object.kind === 'Job') return;
      tried++;
      expect(saving.saved).toMatchObject({
        cpu: before.cpu - after.cpu,
        memoryGiB: before.memoryGiB - after.memoryGiB,
      });
    }),
    seeded(300),
  );
  expect(tried).toBeGreaterThan(10);
});

test('a trade of memory for vCPUs says so', () => {
  expect(describeSaved({ cpu: 16, memoryGiB: -32 })).toBe('16 vCPU for 32 GiB more');
});
