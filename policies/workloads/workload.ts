import type { Edit } from '../util/edit';
import type { JsonObject } from '../util/json';
import type { Note } from '../util/note';
import { pathTo, type Path } from '../util/path';
import type { Placeholder } from '../kubernetes/placeholder';
import type { Pod } from '../kubernetes/pod';
import type { PodStatus } from '../kubernetes/read-status';
import type { SmallMemory } from '../kubernetes/small-memory';
import type { Identity, Reference } from './identity';
import type { Kind } from './kinds';
import type { Surge } from './surge';
import type { SpecFacts } from './spec-facts';

/** The annotations and labels of one `metadata`. */
export interface Metadata {
  readonly path: Path;
  readonly annotations: JsonObject;
  readonly labels: JsonObject;
}

/** What was written: all that sizing reads from one object. Paths start at that object. */
export interface Workload extends Identity {
  /** For messages: `Deployment shop/checkout`. */
  readonly title: string;
  readonly shape: Kind;
  /** Null where the number of pods cannot be known, and 0 for a Pod or Job that has ended. */
  readonly replicas: number | null;
  /** Only what starts a new pod before it stops an old one has this. */
  readonly surge?: Surge;
  /** The pod as written. Null unless all of it could be read. */
  readonly pod: Pod | null;
  readonly facts: SpecFacts;
  /** Only a Pod from a cluster has one. */
  readonly status: PodStatus | undefined;
  /** From the pod outward to the workload. */
  readonly metadata: readonly [Metadata, ...Metadata[]];
  /** The workload that lends this one its template. */
  readonly workloadRef: Reference | undefined;
  /** The controller that made this object, in output from a cluster. */
  readonly owner: Reference | undefined;
  readonly isNamespaceUnknown: boolean;
  /** Fields that Kubernetes would refuse to decode, that it would not use, and that the host does not know yet. */
  readonly problems: readonly Note[];
  readonly ignored: readonly Note[];
  readonly unknowns: readonly Path[];
  /** Those in the pod are among the `unknowns` too. The others stand for the number of pods. */
  readonly placeholders: readonly Placeholder[];
  readonly smallMemory: readonly SmallMemory[];
  /** The number of containers, where the pod has too many to be kept. */
  readonly crowd: number | undefined;
  readonly hasFixedName: boolean;
  readonly isHelmTest: boolean;
  /** It makes no pods until someone, or a queue, resumes it. */
  readonly isSuspended: boolean;
}

export function annotationPath({ metadata: [pod] }: Workload, key: string): Path {
  return pathTo(pathTo(pod.path, 'annotations'), key);
}

export function annotationOf({ metadata: [pod] }: Workload, key: string): unknown {
  return pod.annotations[key];
}

/** What gives these annotations of the pod the values wanted. One that has none there is removed. */
export function editsOfAnnotations(
  workload: Workload,
  keys: readonly string[],
  wanted: Readonly<Record<string, string | undefined>>,
): Edit[] {
  const edits: Edit[] = [];
  for (const key of keys) {
    const value = wanted[key];
    if (annotationOf(workload, key) !== value)
      edits.push({ path: annotationPath(workload, key), value: value ?? null });
  }
  return edits;
}

/** A DaemonSet, or one of its pods. */
export function runsOnEachNode({ shape, owner }: Workload): boolean {
  return shape.copies === 'per-node' || owner?.kind === 'DaemonSet';
}

/** Names the workload in front of a note about one of its fields. */
export function about({ workload }: { readonly workload: Workload }, note: Note): Note {
  return { ...note, message: `${workload.title}: ${note.message}` };
}

export function allAbout(subject: { readonly workload: Workload }, notes: readonly Note[]): readonly Note[] {
  return notes.length === 0 ? notes : notes.map((note) => about(subject, note));
}
