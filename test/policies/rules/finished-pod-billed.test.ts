import { evaluate } from '../../../policies';
import { complaintsIn, quota } from '../../support/cluster-objects';
import { ownedBy } from '../../support/kinds';
import { container, cronJob, findingsFor, job, onNode, pod } from '../../support/pods';

const RULE = 'finished-pod-billed';
const settings = { platform: 'fargate', prices: { cpuHour: 0.04, memoryGiBHour: 0.005 } };
const app = [container('4/7936Mi', '4/7936Mi')];
const withSpec = (object, spec) => ({ ...object, spec: { ...object.spec, ...spec } });
const hook = (annotations) => ({ ...job(app), metadata: { name: 'web', annotations } });

test.each([
  ['a Job', job(app), true],
  ['a Job with a time to live', withSpec(job(app), { ttlSecondsAfterFinished: 0 }), false],
  ["a CronJob's Job", ownedBy('CronJob', job(app)), false],
  ['a CronJob', cronJob(app), true],
  [
    'a CronJob whose Jobs have a time to live',
    withSpec(cronJob(app), { jobTemplate: withSpec(job(app), { ttlSecondsAfterFinished: 60 }) }),
    false,
  ],
  [
    'a CronJob without a history',
    withSpec(cronJob(app), { successfulJobsHistoryLimit: 0, failedJobsHistoryLimit: 0 }),
    false,
  ],
  ['a hook that stays', hook({ 'helm.sh/hook': 'pre-install' }), true],
  [
    'a hook that Helm deletes',
    hook({ 'helm.sh/hook': 'pre-install', 'helm.sh/hook-delete-policy': 'before-hook-creation,hook-succeeded' }),
    false,
  ],
  [
    'a hook that Argo CD deletes',
    hook({ 'argocd.argoproj.io/hook': 'PreSync', 'argocd.argoproj.io/hook-delete-policy': 'HookSucceeded' }),
    false,
  ],
])('%s', (_, object, isReported) => {
  expect(findingsFor(RULE, object, settings)).toHaveLength(Number(isReported));
  expect(findingsFor(RULE, object, { ...settings, scope: 'labelled' })).toEqual([]);
  expect(findingsFor(RULE, object, { platform: 'acs' })).toEqual([]);
});

describe('a finished pod', () => {
  const finished = onNode(
    pod(app, { annotations: { CapacityProvisioned: '4vCPU 8GB' } }),
    'fargate-ip-10-0-0-1',
    'Succeeded',
  );

  test('is reported and billed, also beside its finished Job', () => {
    const done = { ...job(app), status: { conditions: [{ type: 'Complete', status: 'True' }] } };
    for (const objects of [finished, [done, ownedBy('Job', finished)]])
      expect(evaluate(objects, settings).totals).toMatchObject({ pods: 1, cpu: 4, monthlyCost: { amount: 146 } });
    expect(findingsFor(RULE, finished, settings)[0].message).toContain('still costs 4 vCPU / 8 GiB');
  });

  test('uses no quota, and costs nothing on EC2', () => {
    expect(complaintsIn([finished, quota({ 'requests.cpu': '1' })], settings)).toEqual([
      expect.stringMatching(`^${RULE}`),
    ]);
    expect(evaluate(onNode(pod(app), 'ip-10-0-0-2', 'Succeeded'), settings).totals.pods).toBe(0);
  });
});
