import type { Path } from '../../util/path';
import { matchesWildcards } from '../../util/wildcards';
import { isUnresolved, UNKNOWN } from '../../kubernetes/field-reader';
import { DEFAULT_NAMESPACE } from '../../workloads/identity';
import type { Workload } from '../../workloads/workload';
import { hasUnknownLabels, storedValue, type MetadataReader } from '../../workloads/metadata-reader';
import type { PodScope } from '../platform';

/** This label chooses among the Fargate profiles that match, so a pod that has it is meant for Fargate. */
export const PROFILE_LABEL = 'eks.amazonaws.com/fargate-profile';

/** One selector of a Fargate profile. `*` and `?` are wildcards. */
export interface FargateSelector {
  readonly namespace: string;
  readonly labels?: Readonly<Record<string, string>>;
}

/** A value that a match depends on, and that is not known yet. */
type UnknownValue = readonly [value: unknown, path: Path];

/**
 * Whether a Fargate profile selects the pod. If that depends on a value that is not known yet, the value is recorded in
 * the reader, and the pod is reported as not sized.
 */
export function isSelectedForFargate(
  workload: Workload,
  scope: PodScope,
  selectors: readonly FargateSelector[] | undefined,
  reader: MetadataReader,
): boolean {
  const [pod] = workload.metadata;
  if (isUnresolved(pod.labels[PROFILE_LABEL]) || reader.read(pod, 'labels', PROFILE_LABEL) !== undefined) return true;
  if ((selectors === undefined && scope === 'all') || reader.invalid.length > 0 || hasUnknownLabels(workload))
    return true;
  const matches = (selectors ?? [])
    .map((selector) => matchSelector(selector, workload))
    .filter((each) => each !== undefined);
  if (matches.every((unknowns) => unknowns.length > 0))
    for (const unknownValue of matches[0] ?? []) reader.string(...unknownValue);
  return matches.length > 0;
}

/** Returns undefined if the selector does not match, and otherwise the unknown values that the match depends on. */
function matchSelector({ namespace, labels = {} }: FargateSelector, workload: Workload): UnknownValue[] | undefined {
  const unknowns: UnknownValue[] = [];
  if (workload.isNamespaceUnknown) {
    if (namespace !== '*')
      unknowns.push([isUnresolved(workload.namespace) ? workload.namespace : UNKNOWN, ['metadata', 'namespace']]);
  } else if (!matchesWildcards(namespace, workload.namespace ?? DEFAULT_NAMESPACE)) return undefined;

  const [pod] = workload.metadata;
  for (const [key, wanted] of Object.entries(labels)) {
    const found = Object.keys(pod.labels)
      .filter((name) => matchesWildcards(key, name))
      .map((name) => [name, storedValue(pod, 'labels', name)] as const);
    if (found.some(([, value]) => typeof value === 'string' && matchesWildcards(wanted, value))) continue;
    const open = found.find(([, value]) => isUnresolved(value));
    if (open === undefined) return undefined;
    unknowns.push([open[1], [...pod.path, 'labels', open[0]]]);
  }
  return unknowns;
}
