import { evaluate } from '../../../policies';
import { complaintsIn, quota } from '../../support/cluster-objects';
import { object, rayCluster } from '../../support/kinds';
import { autoscaler, container, deployment, job, template } from '../../support/pods';

const web = (replicas = 1) => deployment([container('1/2Gi', '1/2Gi')], { replicas });
const annotated = (given, annotations) => ({ ...given, metadata: { ...given.metadata, annotations } });
const boundsOf = (objects) => evaluate(objects).workloads.map(({ autoscaler: bounds }) => bounds);
const rulesIn = (objects, settings?) =>
  complaintsIn(objects, settings)
    .map((text) => text.split(':')[0])
    .filter((rule) => rule !== 'flavor-waste');

test.each([
  ['onsuccess', 5],
  ['progressively', 5],
  ['never', 10],
  [undefined, 10],
])('a Rollout with scaleDown %s and its Deployment come to %i pods', (scaleDown, pods) => {
  const workloadRef = { apiVersion: 'apps/v1', kind: 'Deployment', name: 'web', scaleDown };
  const objects = [web(5), object('argoproj.io/v1alpha1', 'Rollout', { replicas: 5, workloadRef })];
  expect(evaluate(objects).totals.pods).toBe(pods);
  expect(rulesIn([...objects, quota({ pods: '6' })]).includes('resource-quota')).toBe(pods > 6);
});

test.each([
  ['RayCluster', rayCluster({ replicas: 10 }, { suspend: true, enableInTreeAutoscaling: true }), 0],
  ['RayCluster', rayCluster({ replicas: 10 }, { suspend: false }), 11],
  ['RayService', { rayClusterConfig: rayCluster({ replicas: 10 }, { suspend: true }) }, 0],
])('a %s has no pods while it is suspended', (kind, spec, pods) => {
  const ray = object('ray.io/v1', kind, spec);
  expect(evaluate(ray).totals.pods).toBe(pods);
  expect(rulesIn([ray], { budget: { cpu: 1 } }).filter((rule) => /budget|not-sized/.test(rule))).toEqual(
    pods ? ['budget'] : [],
  );
});

test.each([
  ['10', 10],
  ['0', 0],
  ['many', null],
])('a ScaledObject that is paused at %s holds that count', (paused, pods) => {
  const scaled = object('keda.sh/v1alpha1', 'ScaledObject', { scaleTargetRef: { name: 'web' }, maxReplicaCount: 3 });
  expect(boundsOf([web(), annotated(scaled, { 'autoscaling.keda.sh/paused-replicas': paused })])).toEqual([
    { minReplicas: pods, maxReplicas: pods },
  ]);
});

test.each([
  [{ minReplicas: 10, maxReplicas: 20 }, [10, 20]],
  [{ minReplicas: 10 }, [10, 10]],
  [undefined, [1, 2]],
])(
  "a Canary with primaryScalerReplicas %j gives the primary's bounds",
  (primaryScalerReplicas, [minReplicas, maxReplicas]) => {
    const canary = object('flagger.app/v1beta1', 'Canary', {
      targetRef: { kind: 'Deployment', name: 'web' },
      autoscalerRef: { kind: 'HorizontalPodAutoscaler', name: 'web', primaryScalerReplicas },
    });
    const objects = [web(), canary, autoscaler('web', 1, 2)];
    expect([boundsOf(objects), boundsOf(objects.toReversed())]).toEqual(Array(2).fill([{ minReplicas, maxReplicas }]));
    expect(rulesIn(objects, { budget: { cpu: 8 } })).toEqual(maxReplicas > 8 ? ['budget'] : []);
  },
);

test.each([
  [[{ type: 'Resource' }], { minReplicas: 1, maxReplicas: 20 }],
  [undefined, undefined],
])('the workers of an elastic PyTorchJob scale only with metrics: %j', (metrics, bounds) => {
  const role = { replicas: 2, template: template([container('1/2Gi')]) };
  const elasticPolicy = { minReplicas: 1, maxReplicas: 20, metrics };
  const spec = { elasticPolicy, pytorchReplicaSpecs: { Master: role, Worker: role } };
  expect(boundsOf([object('kubeflow.org/v1', 'PyTorchJob', spec)])).toEqual([undefined, bounds]);
});

test.each([
  [{ gatewayClassName: 'istio' }, ['not-sized']],
  [{ gatewayClassName: 'istio-waypoint' }, ['not-sized']],
  [{ gatewayClassName: 'istio', addresses: [{ type: 'Hostname', value: 'edge.shop.svc' }] }, []],
  [{ gatewayClassName: 'gke-l7-rilb' }, []],
])('a Gateway with %j gives %j', (spec, rules) => {
  expect(rulesIn([object('gateway.networking.k8s.io/v1', 'Gateway', spec)])).toEqual(rules);
});

describe('hooks in a quota', () => {
  const helm = (events, weight?) => ({ 'helm.sh/hook': events, 'helm.sh/hook-weight': weight });
  const argo = (events, wave?) => ({ 'argocd.argoproj.io/hook': events, 'argocd.argoproj.io/sync-wave': wave });
  test.each([
    ['of three events', [helm('pre-install'), helm('post-upgrade'), helm('pre-delete')], false],
    ['that share an event', [helm('pre-install, pre-upgrade'), helm('pre-upgrade')], true],
    ['of one event with different weights', [helm('pre-upgrade', '-1'), helm('pre-upgrade', '1')], false],
    ['of two phases of Argo CD', [argo('PreSync'), argo('PostSync')], false],
    ['of one wave', [argo('PreSync', '0'), argo('PreSync')], true],
    ['beside an ordinary Job', [helm('pre-install'), {}], true],
  ])('%s', (_, hooks, isOver) => {
    const jobs = hooks.map((each, index) => annotated(job([container('1/2Gi')], { name: `hook-${index}` }), each));
    expect(rulesIn([web(4), ...jobs, quota({ 'requests.cpu': '5' })]).includes('resource-quota')).toBe(isOver);
  });
});
