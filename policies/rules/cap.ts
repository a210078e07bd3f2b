import type { Workload } from '../workloads/read-workload';
import type { Ceiling, Ceilings } from '../settings/settings';

/** Where a manifest that names no namespace is taken to run. */
export const DEFAULT_NAMESPACE = 'default';

/** The cap that applies to a workload, or `unknown` where that depends on a namespace not yet known. */
export function capFor(workload: Workload, caps: Ceilings | undefined): Ceiling | 'unknown' | undefined {
  if (caps === undefined) return undefined;
  const { namespaces = {} } = caps;
  if (workload.isNamespaceUnknown && Object.keys(namespaces).length > 0) return 'unknown';
  const namespace = workload.namespace ?? DEFAULT_NAMESPACE;
  const own = Object.hasOwn(namespaces, namespace) ? namespaces[namespace] : undefined;
  return { cpu: own?.cpu ?? caps.cpu, memoryGiB: own?.memoryGiB ?? caps.memoryGiB };
}

export function isWithin({ cpu, memoryGiB }: Required<Ceiling>, ceiling: Ceiling): boolean {
  return cpu <= (ceiling.cpu ?? Infinity) && memoryGiB <= (ceiling.memoryGiB ?? Infinity);
}

export function describeCeiling({ cpu, memoryGiB }: Ceiling): string {
  const figures = [cpu === undefined ? [] : `${cpu} vCPU`, memoryGiB === undefined ? [] : `${memoryGiB} GiB`];
  return figures.flat().join(' / ');
}
