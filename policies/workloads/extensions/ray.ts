import { added, addedWith, type Addition } from './added';
import type { Spot } from '../spot';
import { partOf, times, type Layout, type Template } from './layout';

const by = 'KubeRay';
const WAIT: Addition = { by, name: 'wait-gcs-ready', role: 'init', requests: '200m/256Mi', limits: '200m/256Mi' };
const AUTOSCALER: Addition = { by, name: 'autoscaler', role: 'regular', requests: '500m/512Mi', limits: '500m/512Mi' };
const SUBMITTER: Addition = { by, name: 'ray-job-submitter', role: 'regular', requests: '500m/200Mi', limits: '1/1Gi' };

/** The CRD fills in this value for a worker group with no maximum. */
const NO_MAXIMUM = 2 ** 31 - 1;

const group = 'ray.io';

/** Where the kinds of KubeRay keep their pods: a head, worker groups and, for a RayJob, a submitter. */
export const RAY_KINDS: readonly Layout[] = [
  { group, kind: 'RayCluster', copies: 'replicas', templatesIn: (spec) => clusterTemplates(spec) },
  {
    group,
    kind: 'RayService',
    copies: 'replicas',
    templatesIn: (spec) => clusterTemplates(spec.at('rayClusterConfig')),
  },
  {
    group,
    kind: 'RayJob',
    copies: 'job',
    templatesIn: jobTemplates,
  },
];

function clusterTemplates(cluster: Spot, besideHead: Template['added'] = []): Template[] {
  const scaling = cluster.at('enableInTreeAutoscaling');
  const scales = scaling.value === true;
  const head: Template = {
    path: cluster.at('headGroupSpec', 'template').path,
    part: 'head',
    pods: 1,
    added: [...besideHead, ...(scales ? [addedWith(AUTOSCALER, cluster.at('autoscalerOptions'), scaling)] : [])],
  };
  return [
    head,
    ...cluster
      .at('workerGroupSpecs')
      .items()
      .map((workers) => workerTemplate(workers, scales)),
  ];
}

function workerTemplate(workers: Spot, scales: boolean): Template {
  const [least, most] = [workers.at('minReplicas').count(0), workers.at('maxReplicas').count(NO_MAXIMUM)];
  const wanted = workers.at('replicas').count(0);
  const hosts = workers.at('suspend').value === true ? 0 : workers.at('numOfHosts').count(1);
  const replicas = wanted === null ? null : Math.max(least ?? 0, Math.min(wanted, most ?? NO_MAXIMUM));
  const bounds = { minReplicas: times(least, hosts), maxReplicas: most === NO_MAXIMUM ? null : times(most, hosts) };
  return {
    path: workers.at('template').path,
    part: partOf(workers, 'groupName'),
    pods: times(replicas, hosts),
    bounds: scales ? bounds : undefined,
    added: [added(WAIT, workers)],
  };
}

function jobTemplates(spec: Spot): Template[] | undefined {
  const [cluster, mode, submitter] = [
    spec.at('rayClusterSpec'),
    spec.at('submissionMode'),
    spec.at('submitterPodTemplate'),
  ];
  const borrowsCluster = !cluster.isSet && spec.at('clusterSelector').isSet;
  const templates = borrowsCluster
    ? []
    : clusterTemplates(cluster, mode.text === 'SidecarMode' ? [added(SUBMITTER, mode)] : []);
  if ((mode.text ?? 'K8sJobMode') !== 'K8sJobMode') return borrowsCluster ? undefined : templates;
  const implied = submitter.isSet ? {} : { isImplied: true, isFixed: true, added: [added(SUBMITTER, spec)] };
  return [...templates, { path: submitter.path, part: 'submitter', pods: 1, ...implied }];
}
