import type { Path } from '../util/path';
import type { Container } from '../kubernetes/pod';

/** An autoscaler's bounds. A bound is null if there is none or it cannot be read. */
export interface ReplicaBounds {
  readonly minReplicas: number | null;
  readonly maxReplicas: number | null;
}

/** What a controller does with a pod template, beyond running copies of it. */
export interface TemplateTraits {
  /** Distinguishes the template from the object's other templates, such as `head` or a group's name. */
  readonly part?: string;
  /** The number of pods, if no standard field beside the template gives it. It is null if it cannot be known. */
  readonly pods?: number | null;
  /** The bounds of a kind that scales itself. */
  readonly bounds?: ReplicaBounds;
  /** How many of these pods each replica of an autoscaler creates, if that is not one. */
  readonly podsPerReplica?: number | null;
  /** The containers that the controller adds. */
  readonly added?: readonly Container[];
  /** Whether the manifest has no such template, so that the controller defines the whole pod. */
  readonly isImplied?: boolean;
  /**
   * Whether podfit must not write a flavor on it, because the API would refuse the change or the flavor would be wrong.
   */
  readonly isFixed?: boolean;
  /** In a Knative revision, the index among `containers` of the one that serves. */
  readonly serving?: number;
  /** Why some of its pods are not sized. It completes the sentence "… is not sized: ". */
  readonly gap?: string;
}

/** Describes where a kind keeps its pod template, and how many copies of the pod run. */
export interface PodKind extends TemplateTraits {
  /** The API group, which is empty for the core group. */
  readonly group: string;
  readonly kind: string;
  /** The path of the map that holds the pod's `metadata` and `spec`. */
  readonly template: Path;
  /** A `job` runs `parallelism` pods at once. The number of `per-node` pods depends on the cluster. */
  readonly copies: 'one' | 'replicas' | 'job' | 'per-node';
  /** Whether the kind comes from the settings, in which case the fields outside its pod template are not known. */
  readonly isCustom?: true;
}

export const TEMPLATE_PATH = ['spec', 'template'];

/**
 * Do not add to this list. `customKinds` may not repeat one of these kinds, so a new entry would break users' settings.
 * New kinds go in extensions/, where an entry in `customKinds` overrides them.
 */
export const BUILT_IN_KINDS: readonly PodKind[] = [
  { group: '', kind: 'Pod', template: [], copies: 'one' },
  { group: '', kind: 'ReplicationController', template: TEMPLATE_PATH, copies: 'replicas' },
  { group: 'apps', kind: 'Deployment', template: TEMPLATE_PATH, copies: 'replicas' },
  { group: 'apps', kind: 'StatefulSet', template: TEMPLATE_PATH, copies: 'replicas' },
  { group: 'apps', kind: 'ReplicaSet', template: TEMPLATE_PATH, copies: 'replicas' },
  { group: 'apps', kind: 'DaemonSet', template: TEMPLATE_PATH, copies: 'per-node' },
  // A Job's template cannot change, and under Pulumi an edited Job would run again on every `up`.
  { group: 'batch', kind: 'Job', template: TEMPLATE_PATH, copies: 'job', isFixed: true },
  { group: 'batch', kind: 'CronJob', template: ['spec', 'jobTemplate', ...TEMPLATE_PATH], copies: 'job' },
  { group: 'argoproj.io', kind: 'Rollout', template: TEMPLATE_PATH, copies: 'replicas' },
];

export function getApiGroup(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(0, apiVersion.indexOf('/')));
}
