import { listSome } from '../../util/words';
import {
  getAmount,
  LIST_NAMES,
  getSourcePath,
  type Container,
  type ListName,
  type Pod,
  type ResourceBlock,
} from '../../kubernetes/pod';
import { formatQuantity, RESOURCES, type ResourceName } from '../../kubernetes/quantity';
import type { Flavor } from '../catalog';
import { describeFlavor } from '../describe';
import { setsAnyResource } from '../need';
import { isFitted, type QuantityGoal, type Placement, type PlatformProblem } from '../platform';

export function hasPodLevel(pod: Pod | null): boolean {
  return pod?.podLevel !== undefined && pod.podLevel.requests.size + pod.podLevel.limits.size > 0;
}

/** Warns about pod-level resources on a platform that does not document reading them. */
export function checkPodLevelResources(placement: Placement, name: string): PlatformProblem[] {
  if (!isFitted(placement) || !hasPodLevel(placement.pod)) return [];
  const path = [...placement.pod.path, 'resources'];
  const message =
    `${placement.workload.title} has pod-level resources, which ${name} may not read. ` +
    'Its guide does not cover them, so the pod is sized from its containers alone.';
  // If only the pod level sets a resource, removing it would lose the value, and only the user can divide it up.
  const { podLevel, containers } = placement.pod;
  const isLost = (resource: ResourceName): boolean =>
    isWritten(podLevel, resource) && !containers.some((each) => !each.isInjected && isWritten(each, resource));
  if (RESOURCES.some(isLost)) return [{ message: `${message} Move the requests and limits to the containers.`, path }];
  return [{ message, path, suggestions: [{ text: 'remove them', edits: [{ path, value: null }] }] }];
}

function isWritten(block: ResourceBlock | undefined, resource: ResourceName): boolean {
  return LIST_NAMES.some((list) => getAmount((block?.written ?? block)?.[list], resource) > 0n);
}

/** Reports a pod with no requests or limits, on a platform that then picks a size for it. */
export function checkDefaultSize(placement: Placement, name: string, sample: Flavor | undefined): PlatformProblem[] {
  if (!isFitted(placement) || setsAnyResource(placement.need)) return [];
  const { workload, pod, fit } = placement;
  if (fit.userPin || fit.intended === null) return [];
  const first = pod.containers.find(({ role, isInjected }) => role === 'regular' && !isInjected);
  return [
    {
      message: `${workload.title} states no CPU or memory, so ${name} gives it ${describeFlavor(fit.intended)}.`,
      path: [...(first?.path ?? pod.path), 'resources'],
      suggestions: [sample && { state: RESOURCES, from: sample }],
    },
  ];
}

/** A request and a limit that differ. */
export interface LimitMismatch {
  readonly block: Container;
  readonly resource: ResourceName;
}

/**
 * Finds the resources whose quantity in `high` is above the one in `low`. Unset quantities are skipped, and so are
 * injected containers, which the manifest cannot change.
 */
export function findLimitMismatches(containers: readonly Container[], high: ListName, low: ListName): LimitMismatch[] {
  return containers.flatMap((block) =>
    RESOURCES.filter((resource) => {
      const lower = getAmount(block[low], resource);
      return !block.isInjected && lower > 0n && getAmount(block[high], resource) > lower;
    }).map((resource) => ({ block, resource })),
  );
}

/** For example: `app requests 1 cpu with a limit of 2`. */
export function describeMismatches(mismatches: readonly LimitMismatch[]): string {
  return listSome(
    mismatches.map(({ block, resource }) => {
      const format = (list: ListName): string => formatQuantity(getAmount(block[list], resource), resource);
      return `${block.name} requests ${format('requests')} ${resource} with a limit of ${format('limits')}`;
    }),
    3,
  );
}

/** Suggests setting the quantities of one list to those of the other. */
export function suggestEqualQuantities(
  mismatches: readonly LimitMismatch[],
  list: ListName,
  verb: 'lower' | 'raise',
): QuantityGoal {
  const other = list === 'limits' ? 'requests' : 'limits';
  return {
    verb: `${verb} the ${list} to the ${other}`,
    set: mismatches.map(({ block, resource }) => ({
      block,
      list,
      resource,
      amount: getAmount(block[other], resource),
    })),
  };
}

export function reportLimitMismatches(
  mismatches: readonly LimitMismatch[],
  high: ListName,
  message: string,
): PlatformProblem[] {
  const [first] = mismatches;
  if (first === undefined) return [];
  const suggestions = [
    suggestEqualQuantities(mismatches, high, 'lower'),
    suggestEqualQuantities(mismatches, high === 'limits' ? 'requests' : 'limits', 'raise'),
  ];
  return [{ message, path: getSourcePath(first.block, high, first.resource), suggestions }];
}
