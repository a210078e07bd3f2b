import type { Problem } from '../util/problem';
import type { ClusterKind, ClusterObject } from '../workloads/cluster/cluster-object';

/** Creates a `checkObject` that reports the cluster objects of these kinds that Kubernetes would refuse. */
export function createMalformedCheck(...kinds: ClusterKind[]): (object: ClusterObject) => Problem[] {
  return (object) =>
    kinds.includes(object.kind)
      ? object.problems.map(withPrefix(`${object.title} is malformed, so it applies to no pod. Its `))
      : [];
}

export function prefixWithObjectTitle({ title }: ClusterObject, notes: readonly Problem[]): Problem[] {
  return notes.map(withPrefix(`${title}: `));
}

/** The suggestions lose their edits, because podfit edits only workloads. */
function withPrefix(prefix: string): (note: Problem) => Problem {
  return ({ message, path, suggestions }) => ({
    message: prefix + message,
    path,
    suggestions: suggestions?.map((suggestion) => suggestion && { text: suggestion.text, edits: [] }),
  });
}
