import { countJobPods, type FieldRef } from '../field-ref';
import {
  readPartName,
  readReplicatedTemplate,
  multiplyCounts,
  type KindLayout,
  type PodTemplateLayout,
} from './layout';

/** Where the kinds of OpenShift, KEDA, Volcano, JobSet and LeaderWorkerSet keep their pods. */
export const OTHER_KINDS: readonly KindLayout[] = [
  // A DeploymentConfig has no default for `replicas`, so a missing value decodes as zero.
  {
    group: 'apps.openshift.io',
    kind: 'DeploymentConfig',
    copies: 'replicas',
    findTemplates: (spec) => [readReplicatedTemplate(spec, 0)],
  },
  { group: 'keda.sh', kind: 'ScaledJob', copies: 'job', findTemplates: scaledJobTemplates },
  { group: 'batch.volcano.sh', kind: 'Job', copies: 'job', findTemplates: volcanoTemplates },
  { group: 'jobset.x-k8s.io', kind: 'JobSet', copies: 'job', findTemplates: jobSetTemplates },
  {
    group: 'leaderworkerset.x-k8s.io',
    kind: 'LeaderWorkerSet',
    copies: 'replicas',
    findTemplates: leaderWorkerTemplates,
  },
];

function scaledJobTemplates(spec: FieldRef): PodTemplateLayout[] {
  const job = spec.at('jobTargetRef');
  const each = countJobPods(job);
  const [min, max] = [spec.at('minReplicaCount').count(0), spec.at('maxReplicaCount').count(100)];
  const pods = multiplyCounts(min && Math.min(min, max ?? min), each);
  return [
    { path: job.at('template').path, pods, bounds: { minReplicas: pods, maxReplicas: multiplyCounts(max, each) } },
  ];
}

function volcanoTemplates(spec: FieldRef): PodTemplateLayout[] {
  return spec
    .at('tasks')
    .items()
    .map((task) => ({ ...readReplicatedTemplate(task, 0), part: readPartName(task), isFixed: true }));
}

function jobSetTemplates(spec: FieldRef): PodTemplateLayout[] {
  return spec
    .at('replicatedJobs')
    .items()
    .map((item) => {
      const job = item.at('template', 'spec');
      const pods = multiplyCounts(item.at('replicas').count(1), countJobPods(job));
      return { path: job.at('template').path, pods, part: readPartName(item), isFixed: true };
    });
}

/** Leaders without a template of their own share the workers' row, so that the one template is edited only once. */
function leaderWorkerTemplates(spec: FieldRef): PodTemplateLayout[] {
  const group = spec.at('leaderWorkerTemplate');
  const [groups, size] = [spec.at('replicas').count(1), group.at('size').count(1)];
  const [leader, worker] = [group.at('leaderTemplate'), group.at('workerTemplate')];
  const row = ({ path }: FieldRef, part: string, podsPerReplica: number | null): PodTemplateLayout => ({
    path,
    part,
    podsPerReplica,
    pods: multiplyCounts(groups, podsPerReplica),
  });
  if (!leader.isSet) return [row(worker, 'leader and workers', size)];
  return [row(leader, 'leader', 1), row(worker, 'workers', size && size - 1)];
}
