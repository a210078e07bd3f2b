import { isList, type JsonObject } from '../basics/json';
import { peek, UNKNOWN } from './field-reader';
import { placeholderIn } from './placeholder';
import type { Traits } from './pod';

export function readTraits(spec: JsonObject): Traits | undefined {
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
  if (value === UNKNOWN || placeholderIn(value) !== undefined) return null;
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function isCrossNamespace(affinity: unknown): boolean {
  const listAt = (owner: unknown, key: string): unknown[] => {
    const list = peek(owner, key);
    return isList(list) ? list : [];
  };
  const terms = [
    ...listAt(affinity, 'requiredDuringSchedulingIgnoredDuringExecution'),
    ...listAt(affinity, 'preferredDuringSchedulingIgnoredDuringExecution').map((term) => peek(term, 'podAffinityTerm')),
  ];
  return terms.some((term) => listAt(term, 'namespaces').length > 0 || peek(term, 'namespaceSelector') != null);
}
