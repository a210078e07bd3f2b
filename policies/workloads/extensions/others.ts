import { podsOfJob, type Spot } from '../spot';
import { partOf, replicated, times, type Layout, type Template } from './layout';

/** Where the kinds of OpenShift, KEDA, Volcano, JobSet and LeaderWorkerSet keep their pods. */
export const OTHER_KINDS: readonly Layout[] = [
  // A DeploymentConfig has no default for `replicas`, so a missing value decodes as zero.
  {
    group: 'apps.openshift.io',
    kind: 'DeploymentConfig',
    copies: 'replicas',
    templatesIn: (spec) => [replicated(spec, 0)],
  },
  { group: 'keda.sh', kind: 'ScaledJob', copies: 'job', templatesIn: scaledJobTemplates },
  { group: 'batch.volcano.sh', kind: 'Job', copies: 'job', templatesIn: volcanoTemplates },
  { group: 'jobset.x-k8s.io', kind: 'JobSet', copies: 'job', templatesIn: jobSetTemplates },
  {
    group: 'leaderworkerset.x-k8s.io',
    kind: 'LeaderWorkerSet',
    copies: 'replicas',
    templatesIn: leaderWorkerTemplates,
  },
];

function scaledJobTemplates(spec: Spot): Template[] {
  const job = spec.at('jobTargetRef');
  const each = podsOfJob(job);
  const [least, most] = [spec.at('minReplicaCount').count(0), spec.at('maxReplicaCount').count(100)];
  const pods = times(least && Math.min(least, most ?? least), each);
  return [{ path: job.at('template').path, pods, bounds: { minReplicas: pods, maxReplicas: times(most, each) } }];
}

function volcanoTemplates(spec: Spot): Template[] {
  return spec
    .at('tasks')
    .items()
    .map((task) => ({ ...replicated(task, 0), part: partOf(task), isFixed: true }));
}

function jobSetTemplates(spec: Spot): Template[] {
  return spec
    .at('replicatedJobs')
    .items()
    .map((item) => {
      const job = item.at('template', 'spec');
      const pods = times(item.at('replicas').count(1), podsOfJob(job));
      return { path: job.at('template').path, pods, part: partOf(item), isFixed: true };
    });
}

/** Leaders without a template of their own share the workers' row, so that the one template is edited only once. */
function leaderWorkerTemplates(spec: Spot): Template[] {
  const group = spec.at('leaderWorkerTemplate');
  const [groups, size] = [spec.at('replicas').count(1), group.at('size').count(1)];
  const [leader, worker] = [group.at('leaderTemplate'), group.at('workerTemplate')];
  const row = ({ path }: Spot, part: string, podsPerReplica: number | null): Template => ({
    path,
    part,
    podsPerReplica,
    pods: times(groups, podsPerReplica),
  });
  if (!leader.isSet) return [row(worker, 'leader and workers', size)];
  return [row(leader, 'leader', 1), row(worker, 'workers', size && size - 1)];
}
