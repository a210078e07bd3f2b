import { listSome } from '../../util/words';
import {
  amountIn,
  LIST_NAMES,
  sourcePath,
  type Container,
  type ListName,
  type Pod,
  type Requirements,
} from '../../kubernetes/pod';
import { formatQuantity, RESOURCES, type Resource } from '../../kubernetes/quantity';
import type { Flavor } from '../catalog';
import { describeFlavor } from '../describe';
import { statesAny } from '../need';
import { isFitted, type NewFigures, type Placement, type PlatformNote } from '../platform';

export function hasPodLevel(pod: Pod | null): boolean {
  return pod?.podLevel !== undefined && pod.podLevel.requests.size + pod.podLevel.limits.size > 0;
}

/** Warns about pod-level resources on a platform that does not document reading them. */
export function notesOnPodLevel(placement: Placement, name: string): PlatformNote[] {
  if (!isFitted(placement) || !hasPodLevel(placement.pod)) return [];
  const path = [...placement.pod.path, 'resources'];
  const message =
    `${placement.workload.title} has pod-level resources, which ${name} may not read. ` +
    'Its guide does not cover them, so the pod is sized from its containers alone.';
  // If only the pod level sets a resource, removing it would lose the value, and only the user can divide it up.
  const { podLevel, containers } = placement.pod;
  const isLost = (resource: Resource): boolean =>
    isWritten(podLevel, resource) && !containers.some((each) => !each.isInjected && isWritten(each, resource));
  if (RESOURCES.some(isLost)) return [{ message: `${message} Move the requests and limits to the containers.`, path }];
  return [{ message, path, waysOut: [{ text: 'remove them', edits: [{ path, value: null }] }] }];
}

function isWritten(block: Requirements | undefined, resource: Resource): boolean {
  return LIST_NAMES.some((list) => amountIn((block?.written ?? block)?.[list], resource) > 0n);
}

/** Reports a pod with no requests or limits, on a platform that then picks a size for it. */
export function notesOnDefaultSize(placement: Placement, name: string, sample: Flavor | undefined): PlatformNote[] {
  if (!isFitted(placement) || statesAny(placement.need)) return [];
  const { workload, pod, fit } = placement;
  if (fit.userPin || fit.intended === null) return [];
  const first = pod.containers.find(({ role, isInjected }) => role === 'regular' && !isInjected);
  return [
    {
      message: `${workload.title} states no CPU or memory, so ${name} gives it ${describeFlavor(fit.intended)}.`,
      path: [...(first?.path ?? pod.path), 'resources'],
      waysOut: [sample && { state: RESOURCES, from: sample }],
    },
  ];
}

/** A request and a limit that differ. */
export interface Mismatch {
  readonly block: Container;
  readonly resource: Resource;
}

/**
 * Finds the resources whose quantity in `high` is above the one in `low`. Unset quantities are skipped, and so are
 * injected containers, which the manifest cannot change.
 */
export function mismatchesIn(containers: readonly Container[], high: ListName, low: ListName): Mismatch[] {
  return containers.flatMap((block) =>
    RESOURCES.filter((resource) => {
      const lower = amountIn(block[low], resource);
      return !block.isInjected && lower > 0n && amountIn(block[high], resource) > lower;
    }).map((resource) => ({ block, resource })),
  );
}

/** For example: `app requests 1 cpu with a limit of 2`. */
export function describeMismatches(mismatches: readonly Mismatch[]): string {
  return listSome(
    mismatches.map(({ block, resource }) => {
      const figure = (list: ListName): string => formatQuantity(amountIn(block[list], resource), resource);
      return `${block.name} requests ${figure('requests')} ${resource} with a limit of ${figure('limits')}`;
    }),
    3,
  );
}

/** Suggests setting the quantities of one list to those of the other. */
export function evenOut(mismatches: readonly Mismatch[], list: ListName, verb: 'lower' | 'raise'): NewFigures {
  const other = list === 'limits' ? 'requests' : 'limits';
  return {
    verb: `${verb} the ${list} to the ${other}`,
    set: mismatches.map(({ block, resource }) => ({ block, list, resource, amount: amountIn(block[other], resource) })),
  };
}

export function noteOnMismatches(mismatches: readonly Mismatch[], high: ListName, message: string): PlatformNote[] {
  const [first] = mismatches;
  if (first === undefined) return [];
  const waysOut = [
    evenOut(mismatches, high, 'lower'),
    evenOut(mismatches, high === 'limits' ? 'requests' : 'limits', 'raise'),
  ];
  return [{ message, path: sourcePath(first.block, high, first.resource), waysOut }];
}
