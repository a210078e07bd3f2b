import type { JsonObject } from '../util/json';
import type { Reference } from './identity';
import type { Workload } from './workload';

/** Each names its ReplicaSets after itself and the hash in this label. */
const HASH_LABELS = { Deployment: 'pod-template-hash', Rollout: 'rollouts-pod-template-hash' };

/** Each has its name in this label on all that descends from it. The nearer come first. */
const NAME_LABELS = {
  DeploymentConfig: 'deploymentconfig',
  ScaledJob: 'scaledjob.keda.sh/name',
  JobSet: 'jobset.sigs.k8s.io/jobset-name',
  LeaderWorkerSet: 'leaderworkerset.sigs.k8s.io/name',
  Revision: 'serving.knative.dev/revision',
  Configuration: 'serving.knative.dev/configuration',
  Service: 'serving.knative.dev/service',
};

/** A CronJob names its Jobs after itself and the minute since 1970. */
const SCHEDULED_JOB = /^(.+)-\d{8}$/;

/** What may stand above a workload's owner, for output of `kubectl get` that leaves the owner's kind out. */
export function forebearsOf({ owner, metadata }: Workload): Reference[] {
  if (owner === undefined) return [];
  const { labels } = metadata.at(-1) ?? metadata[0];
  const cronJob = owner.kind === 'Job' ? SCHEDULED_JOB.exec(owner.name)?.[1] : undefined;
  return [
    ...(owner.kind === 'ReplicaSet' ? labelled(HASH_LABELS, labels) : []).flatMap(({ kind, name: hash }) =>
      owner.name.endsWith(`-${hash}`) ? { kind, name: owner.name.slice(0, -hash.length - 1) } : [],
    ),
    ...(cronJob === undefined ? [] : [{ kind: 'CronJob', name: cronJob }]),
    ...labelled(NAME_LABELS, labels),
  ];
}

function labelled(keys: Readonly<Record<string, string>>, labels: JsonObject): Reference[] {
  return Object.entries(keys).flatMap(([kind, key]) => {
    const name = labels[key];
    return typeof name === 'string' ? { kind, name } : [];
  });
}
