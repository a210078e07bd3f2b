import { addControllerContainer, addConfigurableContainer, type ControllerContainer } from './added';
import type { FieldRef } from '../field-ref';
import { readPartName, multiplyCounts, type KindLayout, type PodTemplateLayout } from './layout';

const by = 'KubeRay';
const WAIT: ControllerContainer = {
  by,
  name: 'wait-gcs-ready',
  role: 'init',
  requests: '200m/256Mi',
  limits: '200m/256Mi',
};
const AUTOSCALER: ControllerContainer = {
  by,
  name: 'autoscaler',
  role: 'regular',
  requests: '500m/512Mi',
  limits: '500m/512Mi',
};
const SUBMITTER: ControllerContainer = {
  by,
  name: 'ray-job-submitter',
  role: 'regular',
  requests: '500m/200Mi',
  limits: '1/1Gi',
};

/** The CRD fills in this value for a worker group with no maximum. */
const NO_MAXIMUM = 2 ** 31 - 1;

const group = 'ray.io';

/** Where the kinds of KubeRay keep their pods: a head, worker groups and, for a RayJob, a submitter. */
export const RAY_KINDS: readonly KindLayout[] = [
  {
    group,
    kind: 'RayCluster',
    copies: 'replicas',
    findTemplates: (spec) => unlessSuspended(clusterTemplates(spec), spec),
  },
  {
    group,
    kind: 'RayService',
    copies: 'replicas',
    findTemplates: (spec) =>
      unlessSuspended(clusterTemplates(spec.at('rayClusterConfig')), spec, spec.at('rayClusterConfig')),
  },
  {
    group,
    kind: 'RayJob',
    copies: 'job',
    findTemplates: jobTemplates,
  },
];

/** KubeRay deletes all pods of a suspended cluster. A suspended RayJob only waits for its turn, so it still counts. */
function unlessSuspended(templates: PodTemplateLayout[], ...specs: FieldRef[]): PodTemplateLayout[] {
  if (specs.every((spec) => spec.at('suspend').value !== true)) return templates;
  return templates.map((template) => ({ ...template, pods: 0, bounds: undefined }));
}

function clusterTemplates(cluster: FieldRef, besideHead: PodTemplateLayout['added'] = []): PodTemplateLayout[] {
  const scaling = cluster.at('enableInTreeAutoscaling');
  const scales = scaling.value === true;
  const head: PodTemplateLayout = {
    path: cluster.at('headGroupSpec', 'template').path,
    part: 'head',
    pods: 1,
    added: [
      ...besideHead,
      ...(scales ? [addConfigurableContainer(AUTOSCALER, cluster.at('autoscalerOptions'), scaling)] : []),
    ],
  };
  return [
    head,
    ...cluster
      .at('workerGroupSpecs')
      .items()
      .map((workers) => workerTemplate(workers, scales)),
  ];
}

function workerTemplate(workers: FieldRef, scales: boolean): PodTemplateLayout {
  const [min, max] = [workers.at('minReplicas').count(0), workers.at('maxReplicas').count(NO_MAXIMUM)];
  const wanted = workers.at('replicas').count(0);
  const hosts = workers.at('suspend').value === true ? 0 : workers.at('numOfHosts').count(1);
  const replicas = wanted === null ? null : Math.max(min ?? 0, Math.min(wanted, max ?? NO_MAXIMUM));
  const bounds = {
    minReplicas: multiplyCounts(min, hosts),
    maxReplicas: max === NO_MAXIMUM ? null : multiplyCounts(max, hosts),
  };
  return {
    path: workers.at('template').path,
    part: readPartName(workers, 'groupName'),
    pods: multiplyCounts(replicas, hosts),
    bounds: scales ? bounds : undefined,
    added: [addControllerContainer(WAIT, workers)],
  };
}

function jobTemplates(spec: FieldRef): PodTemplateLayout[] | undefined {
  const [cluster, mode, submitter] = [
    spec.at('rayClusterSpec'),
    spec.at('submissionMode'),
    spec.at('submitterPodTemplate'),
  ];
  const borrowsCluster = !cluster.isSet && spec.at('clusterSelector').isSet;
  const templates = borrowsCluster
    ? []
    : clusterTemplates(cluster, mode.text === 'SidecarMode' ? [addControllerContainer(SUBMITTER, mode)] : []);
  if ((mode.text ?? 'K8sJobMode') !== 'K8sJobMode') return borrowsCluster ? undefined : templates;
  const implied = submitter.isSet
    ? {}
    : { isImplied: true, isFixed: true, added: [addControllerContainer(SUBMITTER, spec)] };
  return [...templates, { path: submitter.path, part: 'submitter', pods: 1, ...implied }];
}
