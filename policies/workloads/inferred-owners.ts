import type { JsonObject } from '../util/json';
import type { Reference } from './identity';
import type { Workload } from './workload';

/** These kinds name a ReplicaSet with their own name and the hash in this label. */
const HASH_LABELS = { Deployment: 'pod-template-hash', Rollout: 'rollouts-pod-template-hash' };

/** These kinds put their name in this label on every object that descends from them. Nearer owners come first. */
const NAME_LABELS = {
  DeploymentConfig: 'deploymentconfig',
  ScaledJob: 'scaledjob.keda.sh/name',
  JobSet: 'jobset.sigs.k8s.io/jobset-name',
  LeaderWorkerSet: 'leaderworkerset.sigs.k8s.io/name',
  Revision: 'serving.knative.dev/revision',
  Configuration: 'serving.knative.dev/configuration',
  Service: 'serving.knative.dev/service',
};

/** A CronJob names a Job with its own name and the scheduled time in minutes since 1970. */
const SCHEDULED_JOB = /^(.+)-\d{8}$/;

/**
 * Guesses a workload's indirect owners from names and labels, such as the Deployment of a Pod. This is needed when the
 * output of `kubectl get` leaves out the direct owner, such as the ReplicaSet.
 */
export function inferOwners({ owner, metadata }: Workload): Reference[] {
  if (owner === undefined) return [];
  const { labels } = metadata.at(-1) ?? metadata[0];
  const cronJob = owner.kind === 'Job' ? SCHEDULED_JOB.exec(owner.name)?.[1] : undefined;
  return [
    ...(owner.kind === 'ReplicaSet' ? readOwnerLabels(HASH_LABELS, labels) : []).flatMap(({ kind, name: hash }) =>
      owner.name.endsWith(`-${hash}`) ? { kind, name: owner.name.slice(0, -hash.length - 1) } : [],
    ),
    ...(cronJob === undefined ? [] : [{ kind: 'CronJob', name: cronJob }]),
    ...readOwnerLabels(NAME_LABELS, labels),
  ];
}

function readOwnerLabels(keys: Readonly<Record<string, string>>, labels: JsonObject): Reference[] {
  return Object.entries(keys).flatMap(([kind, key]) => {
    const name = labels[key];
    return typeof name === 'string' ? { kind, name } : [];
  });
}
