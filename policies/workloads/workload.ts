import type { Edit } from '../util/edit';
import type { JsonObject } from '../util/json';
import type { Problem } from '../util/problem';
import type { Path } from '../util/path';
import type { Placeholder } from '../kubernetes/placeholder';
import type { Pod } from '../kubernetes/pod';
import type { PodStatus } from '../kubernetes/read-status';
import type { SmallMemory } from '../kubernetes/small-memory';
import type { Hook } from './lifecycle';
import type { Identity, Reference } from './identity';
import type { PodKind } from './kinds';
import type { RollingUpdate } from './surge';
import type { SpecFacts } from './spec-facts';
import type { Volume } from './volumes';

/** The annotations and labels of one `metadata`. */
export interface Metadata {
  readonly path: Path;
  readonly annotations: JsonObject;
  readonly labels: JsonObject;
}

/** Everything that sizing reads from one pod template of an object, as written. Paths are relative to that object. */
export interface Workload extends Identity {
  /** The name used in messages, such as `Deployment shop/checkout`. */
  readonly title: string;
  readonly shape: PodKind;
  /** The number of pods. It is null if it cannot be known, and 0 for a Pod or Job that has finished. */
  readonly replicas: number | null;
  /** This is set only for a workload that can start a new pod before it stops an old one. */
  readonly rollingUpdate?: RollingUpdate;
  /** The pod as written. It is null unless all of it could be read. */
  readonly pod: Pod | null;
  readonly facts: SpecFacts;
  readonly volumes: readonly Volume[];
  /** Only a Pod from a cluster has a status. */
  readonly status: PodStatus | undefined;
  /** The metadata at each level, from the pod outward to the workload. */
  readonly metadata: readonly [Metadata, ...Metadata[]];
  /** The workload whose template this one uses. */
  readonly workloadRef: Reference | undefined;
  /** Whether that workload is scaled to zero once this one runs. */
  readonly scalesDownSource: boolean;
  /** The controller that created this object, in output from a cluster. */
  readonly owner: Reference | undefined;
  readonly isNamespaceUnknown: boolean;
  /** The fields that Kubernetes would refuse to decode. */
  readonly problems: readonly Problem[];
  /** The fields that Kubernetes would accept but not use. */
  readonly ignored: readonly Problem[];
  /** The fields whose values the host does not know yet. */
  readonly unknowns: readonly Path[];
  /** The placeholders in the pod are also in `unknowns`. The others stand for the number of pods. */
  readonly placeholders: readonly Placeholder[];
  readonly smallMemory: readonly SmallMemory[];
  /** The number of containers. It is set only if the pod has too many to be sized. */
  readonly containerCount: number | undefined;
  readonly hasFixedName: boolean;
  /** Whether a pin of podfit's is added by the host on every run, and so is not in the user's source. */
  readonly hostAddsPin: boolean;
  readonly isHelmTest: boolean;
  readonly hook: Hook | undefined;
  /** For a Job or CronJob whose finished pods are not deleted, this is the path of the Job's spec. */
  readonly jobWithoutCleanup: Path | undefined;
  /** Whether it creates no pods until a user or a queue resumes it. */
  readonly isSuspended: boolean;
}

export function annotationPath({ metadata: [pod] }: Workload, key: string): Path {
  return [...pod.path, 'annotations', key];
}

export function getPodAnnotation({ metadata: [pod] }: Workload, key: string): unknown {
  return pod.annotations[key];
}

/** Returns the edits that give these pod annotations the wanted values. A key with no wanted value is removed. */
export function buildPodAnnotationEdits(
  workload: Workload,
  keys: readonly string[],
  wanted: Readonly<Record<string, string | undefined>>,
): Edit[] {
  const edits: Edit[] = [];
  for (const key of keys) {
    const value = wanted[key];
    if (getPodAnnotation(workload, key) !== value)
      edits.push({ path: annotationPath(workload, key), value: value ?? null });
  }
  return edits;
}

/** Whether it is a DaemonSet or a pod of one. */
export function runsOnEachNode({ shape, owner }: Workload): boolean {
  return shape.copies === 'per-node' || owner?.kind === 'DaemonSet';
}

/** Prefixes a problem's message with the workload's title. */
export function withWorkloadTitle({ workload }: { readonly workload: Workload }, note: Problem): Problem {
  return { ...note, message: `${workload.title}: ${note.message}` };
}

export function allWithWorkloadTitle(
  subject: { readonly workload: Workload },
  notes: readonly Problem[],
): readonly Problem[] {
  return notes.map((note) => withWorkloadTitle(subject, note));
}
