import { type JsonObject } from '../util/json';
import { peekList, isUnresolved, peek } from './field-reader';
import type { PodTraits } from './pod';

/**
 * Reads the fields that decide a pod's overhead and which quota scopes it matches. Returns undefined if none is set.
 */
export function readTraits(spec: JsonObject): PodTraits | undefined {
  const { runtimeClassName, priorityClassName, activeDeadlineSeconds, affinity, overhead } = spec;
  if ((runtimeClassName ?? priorityClassName ?? activeDeadlineSeconds ?? affinity ?? overhead) === undefined)
    return undefined;
  return {
    runtimeClass: readClassName(runtimeClassName),
    priorityClass: readClassName(priorityClassName),
    statesOverhead: overhead != null,
    hasDeadline: activeDeadlineSeconds != null,
    hasCrossNamespaceAffinity: [peek(affinity, 'podAffinity'), peek(affinity, 'podAntiAffinity')].some(
      isCrossNamespace,
    ),
  };
}

function readClassName(value: unknown): string | null | undefined {
  if (isUnresolved(value)) return null;
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function isCrossNamespace(affinity: unknown): boolean {
  const terms = [
    ...peekList(affinity, 'requiredDuringSchedulingIgnoredDuringExecution'),
    ...peekList(affinity, 'preferredDuringSchedulingIgnoredDuringExecution').map((term) =>
      peek(term, 'podAffinityTerm'),
    ),
  ];
  return terms.some((term) => peekList(term, 'namespaces').length > 0 || peek(term, 'namespaceSelector') != null);
}
