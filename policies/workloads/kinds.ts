import type { Path } from '../basics/path';

/** Where a kind keeps its pod, and how many copies of it run. */
export interface Kind {
  /** The API group, empty for the core one. */
  readonly group: string;
  readonly kind: string;
  /** The map that holds the pod's `metadata` and `spec`. */
  readonly template: Path;
  /** A `job` runs `parallelism` pods at once. `per-node` depends on the cluster. */
  readonly copies: 'one' | 'replicas' | 'job' | 'per-node';
  /** From the settings, so the fields above its pod are not known. */
  readonly isCustom?: true;
}

export const TEMPLATE = ['spec', 'template'];

export const BUILT_IN_KINDS: readonly Kind[] = [
  { group: '', kind: 'Pod', template: [], copies: 'one' },
  { group: '', kind: 'ReplicationController', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'Deployment', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'StatefulSet', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'ReplicaSet', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'DaemonSet', template: TEMPLATE, copies: 'per-node' },
  { group: 'batch', kind: 'Job', template: TEMPLATE, copies: 'job' },
  { group: 'batch', kind: 'CronJob', template: ['spec', 'jobTemplate', ...TEMPLATE], copies: 'job' },
  { group: 'argoproj.io', kind: 'Rollout', template: TEMPLATE, copies: 'replicas' },
];

export function groupOf(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(0, apiVersion.indexOf('/')));
}

export function findKind(kinds: readonly Kind[], apiVersion: string, kind: string): Kind | undefined {
  const group = groupOf(apiVersion);
  return kinds.find((known) => known.kind === kind && known.group === group);
}
