import { withEdits } from '../../../policies/util/edit';
import { evaluate } from '../../../policies';
import { UNKNOWN } from '../../../policies/kubernetes/field-reader';
import { ownedBy, object, rayCluster, SMALL } from '../../support/kinds';
import { container, deployment, MI, pod, resources, shortFlavor, template } from '../../support/pods';

const jobOf = (spec) => ({ spec: { ...spec, template: SMALL } });
const scaled = (annotations) => template([container('300m/300Mi')], { annotations });

/** `path × pods`, or the pods alone where the kind has one template. */
function rowsOf(objects, settings?) {
  return evaluate(objects, settings).workloads.map(({ template: path, replicas, autoscaler, skipped }) => {
    const range = autoscaler ? ` (${autoscaler.minReplicas} to ${autoscaler.maxReplicas})` : '';
    return `${path ? `${path} × ` : ''}${skipped ?? replicas}${range}`;
  });
}

const KRUISE = 'apps.kruise.io/v1alpha1';
const LWS = 'leaderworkerset.x-k8s.io/v1';
const KNATIVE = 'serving.knative.dev/v1';

test.each([
  [KNATIVE, 'Service', { template: SMALL }, ['0 (0 to null)']],
  [
    KNATIVE,
    'Configuration',
    { template: scaled({ 'autoscaling.knative.dev/min-scale': '2', 'autoscaling.knative.dev/maxScale': '9' }) },
    ['2 (2 to 9)'],
  ],
  [KRUISE, 'CloneSet', { replicas: 4, template: SMALL }, ['4']],
  ['apps.kruise.io/v1beta1', 'StatefulSet', { template: SMALL }, ['1']],
  [KRUISE, 'DaemonSet', { template: SMALL }, ['daemon-set']],
  [KRUISE, 'BroadcastJob', { template: SMALL }, ['daemon-set']],
  [KRUISE, 'AdvancedCronJob', { template: { jobTemplate: jobOf({ parallelism: 3 }) } }, ['3']],
  [KRUISE, 'AdvancedCronJob', { template: { broadcastJobTemplate: jobOf({}) } }, ['daemon-set']],
  [KRUISE, 'AdvancedCronJob', { template: { imageListPullJobTemplate: {} } }, []],
  [KRUISE, 'UnitedDeployment', { replicas: 6, template: { cloneSetTemplate: jobOf({ replicas: 1 }) } }, ['6']],
  ['keda.sh/v1alpha1', 'ScaledJob', { jobTargetRef: { template: SMALL } }, ['0 (0 to 100)']],
  [
    'keda.sh/v1alpha1',
    'ScaledJob',
    { minReplicaCount: 1, maxReplicaCount: 5, jobTargetRef: { parallelism: 2, template: SMALL } },
    ['2 (2 to 10)'],
  ],
  ['apps.openshift.io/v1', 'DeploymentConfig', { template: SMALL }, ['0']],
  ['apps.openshift.io/v1', 'DeploymentConfig', { replicas: 2, template: SMALL }, ['2']],
  ...Object.entries({
    TFJob: 'tf',
    PyTorchJob: 'pytorch',
    MPIJob: 'mpi',
    XGBoostJob: 'xgb',
    PaddleJob: 'paddle',
    JAXJob: 'jax',
  }).map(([kind, prefix]) => [
    'kubeflow.org/v1',
    kind,
    { [`${prefix}ReplicaSpecs`]: { Chief: { template: SMALL }, Worker: { replicas: 3, template: SMALL } } },
    [`spec.${prefix}ReplicaSpecs.Chief.template × 1`, `spec.${prefix}ReplicaSpecs.Worker.template × 3`],
  ]),
  [
    'batch.volcano.sh/v1alpha1',
    'Job',
    { tasks: [{ replicas: 2, template: SMALL }, { template: SMALL }] },
    ['spec.tasks[0].template × 2', 'spec.tasks[1].template × 0'],
  ],
  [
    'jobset.x-k8s.io/v1alpha2',
    'JobSet',
    { replicatedJobs: [{ replicas: 2, template: jobOf({ parallelism: 4 }) }] },
    ['spec.replicatedJobs[0].template.spec.template × 8'],
  ],
  [
    LWS,
    'LeaderWorkerSet',
    { replicas: 2, leaderWorkerTemplate: { size: 4, leaderTemplate: SMALL, workerTemplate: SMALL } },
    ['spec.leaderWorkerTemplate.leaderTemplate × 2', 'spec.leaderWorkerTemplate.workerTemplate × 6'],
  ],
  [
    LWS,
    'LeaderWorkerSet',
    { replicas: 2, leaderWorkerTemplate: { size: 4, workerTemplate: SMALL } },
    ['spec.leaderWorkerTemplate.workerTemplate × 8'],
  ],
  [
    'ray.io/v1',
    'RayCluster',
    rayCluster({ replicas: 9, maxReplicas: 4, numOfHosts: 2 }),
    ['spec.headGroupSpec.template × 1', 'spec.workerGroupSpecs[0].template × 8'],
  ],
  [
    'ray.io/v1',
    'RayCluster',
    rayCluster({ minReplicas: 2, maxReplicas: 5 }, { enableInTreeAutoscaling: true }),
    ['spec.headGroupSpec.template × 1', 'spec.workerGroupSpecs[0].template × 2 (2 to 5)'],
  ],
  [
    'ray.io/v1',
    'RayService',
    { rayClusterConfig: rayCluster({ replicas: 3, suspend: true }) },
    ['spec.rayClusterConfig.headGroupSpec.template × 1', 'spec.rayClusterConfig.workerGroupSpecs[0].template × 0'],
  ],
  [
    'ray.io/v1',
    'RayJob',
    { rayClusterSpec: { headGroupSpec: { template: SMALL } } },
    ['spec.rayClusterSpec.headGroupSpec.template × 1', 'spec.submitterPodTemplate × 1'],
  ],
  ['ray.io/v1', 'RayJob', { submissionMode: 'HTTPMode', clusterSelector: { 'ray.io/cluster': 'big' } }, []],
])('the rows of %s %s: %#', (apiVersion, kind, spec, rows) => {
  const given = object(apiVersion, kind, spec);
  expect(rowsOf(given)).toEqual(rows);
  const { workloads, findings } = evaluate(given);
  expect([...findings, ...workloads.flatMap((each) => each.findings)].filter(({ level }) => level === 'error')).toEqual(
    [],
  );
});

describe('the containers that a controller adds', () => {
  const needsOf = (given) =>
    evaluate(given).workloads.map(({ need }) => `${need.cpuMillis}m/${need.memoryBytes / MI}Mi`);
  const queue = (entries) =>
    Object.fromEntries(
      Object.entries(entries).map(([key, value]) => [`queue.sidecar.serving.knative.dev/${key}`, value]),
    );
  const scaling = { enableInTreeAutoscaling: true };

  test.each([
    ['ray.io/v1', 'RayCluster', rayCluster({}), ['100m/100Mi', '200m/256Mi']],
    ['ray.io/v1', 'RayCluster', rayCluster({}, scaling), ['600m/612Mi', '200m/256Mi']],
    [
      'ray.io/v1',
      'RayCluster',
      rayCluster({}, { ...scaling, autoscalerOptions: { resources: resources(undefined, '50m/') } }),
      ['150m/100Mi', '200m/256Mi'],
    ],
    ['ray.io/v1', 'RayJob', { clusterSelector: { name: 'big' } }, ['1000m/1024Mi']],
    ['ray.io/v1', 'RayJob', { clusterSelector: { name: 'big' }, submitterPodTemplate: SMALL }, ['100m/100Mi']],
    [
      'ray.io/v1',
      'RayJob',
      { submissionMode: 'SidecarMode', rayClusterSpec: rayCluster({}) },
      ['1000m/1024Mi', '200m/256Mi'],
    ],
    ['kubeflow.org/v1', 'MPIJob', { mpiReplicaSpecs: { Launcher: { template: SMALL } } }, ['100m/512Mi']],
    ['kubeflow.org/v2beta1', 'MPIJob', { mpiReplicaSpecs: { Launcher: { template: SMALL } } }, ['100m/100Mi']],
    [
      'kubeflow.org/v1',
      'PyTorchJob',
      {
        pytorchReplicaSpecs: {
          Master: { template: template([container('10m/10Mi')]) },
          Worker: { template: template([container('10m/10Mi')]) },
        },
      },
      ['10m/10Mi', '100m/20Mi'],
    ],
    [KNATIVE, 'Service', { template: scaled() }, ['325m/300Mi']],
    [KNATIVE, 'Service', { template: scaled(queue({ 'resource-percentage': '20' })) }, ['360m/360Mi']],
    [
      KNATIVE,
      'Service',
      { template: scaled(queue({ 'resource-percentage': '90', 'cpu-resource-request': '10m' })) },
      ['310m/500Mi'],
    ],
    [KNATIVE, 'Service', { template: scaled(queue({ 'memory-resource-limit': '1Gi' })) }, ['325m/1324Mi']],
  ])('%s %s: %#', (apiVersion, kind, spec, needs) => {
    expect(needsOf(object(apiVersion, kind, spec))).toEqual(needs);
  });
});

describe('edits', () => {
  test('each template gets its own, and then none', () => {
    const spec = { ...rayCluster({}), headGroupSpec: { template: template([container('3/5Gi')]) } };
    const given = object('ray.io/v1', 'RayCluster', spec);
    const edited = withEdits(
      given,
      evaluate(given).workloads.flatMap(({ edits }) => edits),
    );
    const { headGroupSpec, workerGroupSpecs } = edited.spec;
    expect([headGroupSpec, ...workerGroupSpecs].map((each) => each.template.metadata.annotations)).toEqual([
      { 'resource.cci.io/size': '4.00_5.0' },
      { 'resource.cci.io/size': '0.25_0.5' },
    ]);
    expect(evaluate(edited).workloads.flatMap(({ edits }) => edits)).toEqual([]);
  });

  test.each([
    ['batch.volcano.sh/v1alpha1', 'Job', { tasks: [{ template: SMALL }] }],
    ['jobset.x-k8s.io/v1alpha2', 'JobSet', { replicatedJobs: [{ template: jobOf({}) }] }],
    ['ray.io/v1', 'RayJob', { clusterSelector: { name: 'big' } }],
    [KRUISE, 'AdvancedCronJob', { template: { jobTemplate: jobOf({}) } }],
    [KNATIVE, 'Service', { template: { ...SMALL, metadata: { name: 'web-v1' } } }],
  ])('a template that cannot change gets none: %s %s', (apiVersion, kind, spec) => {
    const { workloads } = evaluate(object(apiVersion, kind, spec), { apply: 'pin' });
    expect(workloads[0]).toMatchObject({ flavor: { cpu: expect.any(Number) } });
    expect(workloads.flatMap(({ edits }) => edits)).toEqual([]);
  });
});

test('an error in one template names that template, and the others are still sized', () => {
  const tasks = [
    { name: 'ps', template: template([container('lots/')]) },
    { name: 'worker', template: SMALL },
  ];
  const [broken, sound] = evaluate(object('batch.volcano.sh/v1alpha1', 'Job', { tasks })).workloads;
  expect(broken.findings).toMatchObject([
    { rule: 'invalid-resources', message: expect.stringMatching(/^Job shop\/web \(ps\): spec\.tasks\[0\]/) },
  ]);
  expect(shortFlavor(sound)).toBe('0.25/0.5');
});

test.each([
  [{ tasks: [{ replicas: -1, template: SMALL }] }, 'spec.tasks[0].replicas is -1'],
  [{ tasks: [null] }, 'spec.tasks[0] is null'],
])('an error outside the templates is reported once: %j', (spec, words) => {
  const { workloads } = evaluate(object('batch.volcano.sh/v1alpha1', 'Job', spec));
  expect(workloads.flatMap(({ findings }) => findings.filter(({ level }) => level === 'error'))).toMatchObject([
    { rule: 'invalid-resources', message: expect.stringContaining(words) },
  ]);
});

test.each([
  [{ tasks: 'two' }, 'spec.tasks is a string, but must be a list.'],
  [{ tasks: [] }, 'it has no pod template.'],
  [{ tasks: UNKNOWN }, 'the value of spec.tasks is not known yet.'],
])('an object whose templates cannot be found is not sized: %j', (spec, reason) => {
  expect(evaluate(object('batch.volcano.sh/v1alpha1', 'Job', spec)).findings).toMatchObject([
    { rule: 'not-sized', message: `Job shop/web is not sized: ${reason}` },
  ]);
});

test('a later copy replaces all the rows of an object, but the rows of one object do not replace each other', () => {
  const [first, second] = [rayCluster({ replicas: 5 }), rayCluster({ groupName: 'gpu', replicas: 2 })];
  const { workloads, totals } = evaluate([first, second].map((spec) => object('ray.io/v1', 'RayCluster', spec)));
  expect(workloads.map(({ replaced }) => replaced)).toEqual([true, true, undefined, undefined]);
  expect(totals.pods).toBe(3);
});

test("an autoscaler's replicas are groups of a LeaderWorkerSet", () => {
  const set = object(LWS, 'LeaderWorkerSet', {
    leaderWorkerTemplate: { size: 4, leaderTemplate: SMALL, workerTemplate: SMALL },
  });
  const scaleTargetRef = { kind: 'LeaderWorkerSet', name: 'web' };
  const scaler = object('autoscaling/v2', 'HorizontalPodAutoscaler', {
    scaleTargetRef,
    minReplicas: 2,
    maxReplicas: 5,
  });
  expect(rowsOf([set, scaler]).map((row) => row.split(' × ')[1])).toEqual(['1 (2 to 5)', '3 (6 to 15)']);
});

test('in output from a cluster, the pods of a Knative Service count once', () => {
  const revision = scaled({ 'autoscaling.knative.dev/min-scale': '1' });
  const service = object(KNATIVE, 'Service', { template: revision });
  const chain = [
    service,
    ownedBy('Service', object(KNATIVE, 'Configuration', { template: revision })),
    ownedBy('Configuration', object(KNATIVE, 'Revision', revision.spec)),
    ownedBy('Revision', deployment([container('325m/300Mi')])),
    ownedBy('Deployment', pod([container('325m/300Mi')])),
  ];
  expect(evaluate(chain).totals.pods).toBe(1);
});

test('a kind that runs to an end has no monthly cost', () => {
  const costOf = (given) => evaluate(given, { prices: { cpuHour: 1, memoryGiBHour: 0 } }).totals.monthlyCost.amount;
  expect(costOf(object('ray.io/v1', 'RayJob', { rayClusterSpec: rayCluster({}) }))).toBe(0);
  expect(costOf(object('ray.io/v1', 'RayCluster', rayCluster({})))).toBe(182.5);
});

test("a user's entry wins over a kind that podfit learned later", () => {
  const customKinds = [{ group: 'serving.knative.dev', kind: 'Service', template: 'spec.template' }];
  expect(evaluate(object(KNATIVE, 'Service', { template: SMALL }), { customKinds }).workloads).toMatchObject([
    { replicas: 1, need: { cpuMillis: 100 } },
  ]);
});
