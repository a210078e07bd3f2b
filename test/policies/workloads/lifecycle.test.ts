import { configure, evaluate, buildReport } from '../../../policies';
import { formatTable } from '../../../policies/report/table';
import { createInventory } from '../../../policies/workloads/inventory';
import { complaintsOf, container, pod } from '../../support/pods';

const hook = (events, containers = [container()]) => pod(containers, { annotations: { 'helm.sh/hook': events } });

test.each(['test', 'test-success', 'test, test-failure'])(
  'a Helm hook for %s is skipped, and the report says so',
  (events) => {
    const report = evaluate(hook(events));
    expect(report.workloads).toMatchObject([{ outcome: 'skipped', skipped: 'helm-test', findings: [] }]);
    expect(formatTable(report)[1]).toContain('Helm test');
  },
);

test.each(['pre-install', 'test,post-upgrade'])('a hook for %s is checked', (events) => {
  expect(complaintsOf(hook(events))).toEqual(['missing-resources']);
});

test('a pod with the same resources as a test hook is still sized', () => {
  const containers = [container('1/1Gi')];
  const { workloads } = evaluate([hook('test', containers), pod(containers, { name: 'real' })]);
  expect(workloads.map(({ outcome }) => outcome)).toEqual(['skipped', 'exact']);
});

test('a test hook is checked if the host creates every object', () => {
  const config = { ...configure(), createsAll: true };
  const { workloads } = buildReport(createInventory(hook('test'), config), config);
  expect(workloads).toMatchObject([{ outcome: 'refused', findings: [{ rule: 'missing-resources' }] }]);
});
