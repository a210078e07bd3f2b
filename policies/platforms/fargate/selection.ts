import type { Path } from '../../util/path';
import { matchesWildcards } from '../../util/wildcards';
import { isOpen, UNKNOWN } from '../../kubernetes/field-reader';
import { DEFAULT_NAMESPACE } from '../../workloads/identity';
import type { Workload } from '../../workloads/workload';
import { hasUnknownLabels, storedValue, type MetadataReader } from '../../workloads/metadata-reader';
import type { Scope } from '../platform';

/** This label chooses among the Fargate profiles that match, so a pod that has it is meant for Fargate. */
export const PROFILE_LABEL = 'eks.amazonaws.com/fargate-profile';

/** One selector of a Fargate profile. `*` and `?` are wildcards. */
export interface Selector {
  readonly namespace: string;
  readonly labels?: Readonly<Record<string, string>>;
}

/** A value that a match depends on, and that is not known yet. */
type Doubt = readonly [value: unknown, path: Path];

/**
 * Whether a Fargate profile selects the pod. If that depends on a value that is not known yet, the value is recorded in
 * the reader, and the pod is reported as not sized.
 */
export function isSelected(
  workload: Workload,
  scope: Scope,
  selectors: readonly Selector[] | undefined,
  reader: MetadataReader,
): boolean {
  const [pod] = workload.metadata;
  if (isOpen(pod.labels[PROFILE_LABEL]) || reader.read(pod, 'labels', PROFILE_LABEL) !== undefined) return true;
  if ((selectors === undefined && scope === 'all') || reader.invalid.length > 0 || hasUnknownLabels(workload))
    return true;
  const matches = (selectors ?? []).map((selector) => match(selector, workload)).filter((each) => each !== undefined);
  if (matches.every((doubts) => doubts.length > 0)) for (const doubt of matches[0] ?? []) reader.string(...doubt);
  return matches.length > 0;
}

/** Returns undefined if the selector does not match, and otherwise the unknown values that the match depends on. */
function match({ namespace, labels = {} }: Selector, workload: Workload): Doubt[] | undefined {
  const doubts: Doubt[] = [];
  if (workload.isNamespaceUnknown) {
    if (namespace !== '*')
      doubts.push([isOpen(workload.namespace) ? workload.namespace : UNKNOWN, ['metadata', 'namespace']]);
  } else if (!matchesWildcards(namespace, workload.namespace ?? DEFAULT_NAMESPACE)) return undefined;

  const [pod] = workload.metadata;
  for (const [key, wanted] of Object.entries(labels)) {
    const found = Object.keys(pod.labels)
      .filter((name) => matchesWildcards(key, name))
      .map((name) => [name, storedValue(pod, 'labels', name)] as const);
    if (found.some(([, value]) => typeof value === 'string' && matchesWildcards(wanted, value))) continue;
    const open = found.find(([, value]) => isOpen(value));
    if (open === undefined) return undefined;
    doubts.push([open[1], [...pod.path, 'labels', open[0]]]);
  }
  return doubts;
}
