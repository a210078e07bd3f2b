import type { Problem, Suggestion } from '../../util/problem';
import { getAmount, listLongRunningContainers, type Container } from '../../kubernetes/pod';
import type { Quantity, ResourceName } from '../../kubernetes/quantity';
import { RESOURCE_WORDS } from '../../platforms/describe';
import type { Sizing } from '../../sizing/sizing';
import { sizeWithEdits } from '../../sizing/what-if';
import type { Autoscaler } from '../../workloads/autoscaler';
import { formatTitle } from '../../workloads/identity';

/**
 * Checks each suggestion against what the manifests say about the program. One that would leave a stated heap too
 * little memory becomes advice to lower the heap first. One that lowers a request that an autoscaler divides by says
 * that pods will be added.
 */
export function checkSideEffects(
  problems: readonly Problem[],
  sizing: Sizing,
  autoscaler: Autoscaler | undefined,
): readonly Problem[] {
  if (!autoscaler?.utilisationOf?.length && !sizing.pod?.containers.some(({ heap }) => heap)) return problems;
  const check = (suggestion: Suggestion | undefined): Suggestion | undefined => {
    if (!suggestion?.edits.length) return suggestion;
    const after = sizeWithEdits(sizing, suggestion.edits);
    const starved = findStarvedHeap(sizing, after);
    if (starved?.heap)
      return {
        text: `lower ${starved.heap.setting} of ${starved.name} first: with less memory, that heap would not fit`,
        edits: [],
      };
    const resource = autoscaler?.utilisationOf?.find((each) => getRequest(after, each) < getRequest(sizing, each));
    if (autoscaler === undefined || resource === undefined) return suggestion;
    const effect = `${formatTitle(autoscaler)} scales on ${RESOURCE_WORDS[resource]} utilisation, so it will add pods`;
    return { ...suggestion, text: `${suggestion.text}, but ${effect}`, addsPods: true };
  };
  return problems.map((problem) => {
    const checked = (problem.suggestions ?? []).map(check);
    return { ...problem, suggestions: [...new Map(checked.map((each) => [each?.text, each])).values()] };
  });
}

/** Utilisation is usage divided by the sum of the containers' requests, as Kubernetes sees them. */
function getRequest({ requests }: Sizing, resource: ResourceName): Quantity {
  return requests?.[resource] ?? 0n;
}

/** Finds a container that would have less memory than before, and less than its heap needs. */
function findStarvedHeap(before: Sizing, after: Sizing): Container | undefined {
  const isStarved = (needed: Quantity, was: Quantity | undefined, is: Quantity | undefined): boolean =>
    is !== undefined && is < needed && (was === undefined || is < was);
  const withHeaps = (after.pod?.containers ?? []).filter(({ heap }) => heap);
  const running = after.pod ? listLongRunningContainers(after.pod) : [];
  const together = running.reduce((sum, { heap }) => sum + (heap?.neededMemory ?? 0n), 0n);
  return withHeaps.find((container) => {
    const needed = container.heap?.neededMemory ?? 0n;
    const old = before.pod?.containers.find(({ name }) => name === container.name);
    return (
      isStarved(needed, old?.limits.get('memory'), container.limits.get('memory')) ||
      isStarved(running.includes(container) ? together : needed, getPodMemory(before), getPodMemory(after))
    );
  });
}

/** Returns the memory that the pod's containers share, or undefined if it gets no flavor. */
function getPodMemory({ fit, pod, options }: Sizing): Quantity | undefined {
  if (!fit?.intended) return undefined;
  const [usable, limit] = [options.platform.usableMemory(fit.intended), getAmount(pod?.podLevel?.limits, 'memory')];
  return limit > 0n && limit < usable ? limit : usable;
}
