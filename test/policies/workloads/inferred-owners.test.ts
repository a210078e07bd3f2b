import { evaluate } from '../../../policies';
import { complaintsIn, quota } from '../../support/cluster-objects';
import { object } from '../../support/kinds';
import { container, cronJob, deployment, pod, running, template } from '../../support/pods';

const containers = [container('2/2Gi')];
const web = deployment(containers, { replicas: 2 });
const HASH = '6d4cf56db6';

function podOf(kind, owner, labels = {}, suffix = 'a') {
  const made = running(pod(containers, { name: `${owner}-${suffix}`, labels }), []);
  return { ...made, metadata: { ...made.metadata, ownerReferences: [{ kind, name: owner, controller: true }] } };
}

test('pods without their ReplicaSet count once in totals, budgets and quotas', () => {
  const pods = ['a', 'b'].map((each) => podOf('ReplicaSet', `web-${HASH}`, { 'pod-template-hash': HASH }, each));
  const objects = [...pods, web, quota({ 'requests.cpu': '6' })];
  expect(evaluate(objects).totals).toMatchObject({ pods: 2, cpu: 4 });
  expect(complaintsIn(objects, { budget: { cpu: 4 } })).toEqual([]);
});

const spec = { template: template(containers) };
test.each([
  ['CronJob', cronJob(containers), podOf('Job', 'web-29123456')],
  [
    'Rollout',
    object('argoproj.io/v1alpha1', 'Rollout', spec),
    podOf('ReplicaSet', `web-${HASH}`, { 'rollouts-pod-template-hash': HASH }),
  ],
  [
    'DeploymentConfig',
    object('apps.openshift.io/v1', 'DeploymentConfig', spec),
    podOf('ReplicationController', 'web-3', { deploymentconfig: 'web' }),
  ],
  [
    'Service',
    object('serving.knative.dev/v1', 'Service', spec),
    podOf('ReplicaSet', `web-00001-deployment-${HASH}`, {
      'pod-template-hash': HASH,
      'serving.knative.dev/revision': 'web-00001',
      'serving.knative.dev/service': 'web',
    }),
  ],
])('a pod is counted with its %s', (kind, top, made) => {
  expect(evaluate([made, top]).workloads[0].countedWith).toBe(`${kind} shop/web`);
});

test.each([
  ['a ReplicaSet that no Deployment made', podOf('ReplicaSet', 'web-canary')],
  ['another Deployment', podOf('ReplicaSet', `web-api-${HASH}`, { 'pod-template-hash': HASH })],
  ['a Job that was started by hand', podOf('Job', 'web-1')],
])('a pod of %s counts by itself', (_, made) => {
  expect(evaluate([made, web, cronJob(containers)]).workloads[0].countedWith).toBeUndefined();
});
