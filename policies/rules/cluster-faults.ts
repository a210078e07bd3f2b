import type { Note } from '../util/note';
import type { ClusterKind, ClusterObject } from '../workloads/cluster/cluster-object';

/** Creates a `checkObject` that reports the cluster objects of these kinds that Kubernetes would refuse. */
export function checkRefusalOf(...kinds: ClusterKind[]): (object: ClusterObject) => Note[] {
  return (object) =>
    kinds.includes(object.kind)
      ? object.problems.map(after(`${object.title} is malformed, so it applies to no pod. Its `))
      : [];
}

export function notesAbout({ title }: ClusterObject, notes: readonly Note[]): Note[] {
  return notes.map(after(`${title}: `));
}

/** The suggestions lose their edits, because podfit edits only workloads. */
function after(opening: string): (note: Note) => Note {
  return ({ message, path, waysOut }) => ({
    message: opening + message,
    path,
    waysOut: waysOut?.map((way) => way && { text: way.text, edits: [] }),
  });
}
