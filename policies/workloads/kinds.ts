import type { Path } from '../util/path';
import type { Container } from '../kubernetes/pod';

/** Null where the bound cannot be read, or there is none. */
export interface Bounds {
  readonly minReplicas: number | null;
  readonly maxReplicas: number | null;
}

/** What a controller makes of one template, where that is more than some copies of it. */
export interface Traits {
  /** Tells it from the object's other templates: `head`, or a group's name. */
  readonly part?: string;
  /** Where no field beside the template has their number. Null where it cannot be known. */
  readonly pods?: number | null;
  /** Where the kind scales itself. */
  readonly bounds?: Bounds;
  /** How many of these pods each replica of an autoscaler makes, where that is not one. */
  readonly podsPerReplica?: number | null;
  /** The containers that the controller adds. */
  readonly added?: readonly Container[];
  /** The manifest has no such template, and the pod is the controller's own. */
  readonly isImplied?: boolean;
  /** No flavor is written on it, as the API would refuse the change or the flavor would not hold. */
  readonly isFixed?: boolean;
  /** In a Knative revision, the index among `containers` of the one that serves. */
  readonly serving?: number;
  /** Why some of its pods are not sized, as the end of the sentence "… is not sized: ". */
  readonly gap?: string;
}

/** Where a kind keeps its pod, and how many copies of it run. */
export interface Kind extends Traits {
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

/** `customKinds` may not repeat one of these, so this list never grows. A later kind goes in extensions/, and gives way. */
export const BUILT_IN_KINDS: readonly Kind[] = [
  { group: '', kind: 'Pod', template: [], copies: 'one' },
  { group: '', kind: 'ReplicationController', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'Deployment', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'StatefulSet', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'ReplicaSet', template: TEMPLATE, copies: 'replicas' },
  { group: 'apps', kind: 'DaemonSet', template: TEMPLATE, copies: 'per-node' },
  // A Job's template cannot change, and under Pulumi an edited Job would run again on every `up`.
  { group: 'batch', kind: 'Job', template: TEMPLATE, copies: 'job', isFixed: true },
  { group: 'batch', kind: 'CronJob', template: ['spec', 'jobTemplate', ...TEMPLATE], copies: 'job' },
  { group: 'argoproj.io', kind: 'Rollout', template: TEMPLATE, copies: 'replicas' },
];

export function groupOf(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(0, apiVersion.indexOf('/')));
}
