import { isRefusedByAdmission } from '../../admission/admission-result';
import type { Suggestion } from '../../util/problem';
import { getAmount, LIST_NAMES, type ResourceBlock } from '../../kubernetes/pod';
import { max, MIB, type ResourceName } from '../../kubernetes/quantity';
import type { Flavor } from '../../platforms/catalog';
import { isWithinCeiling, type Ceiling } from '../../platforms/ceiling';
import { getNeedContainers } from '../../platforms/need';
import type { Sized } from '../../sizing/sizing';
import { sizeWithChanges, type QuantityChange } from '../../sizing/what-if';
import { describeChanges, changesToEdits } from './changes';

/** The sample request where the memory that the platform reserves takes up the whole flavor. */
const MIN_MEMORY = 256n * MIB;

/** Suggests sample requests, taken from a flavor, for the resources that the pod does not state. */
export function suggestSampleRequests(
  sizing: Sized,
  resources: readonly ResourceName[],
  flavor: Flavor,
  cap: Ceiling,
): Suggestion | undefined {
  const { pod, need } = sizing;
  const container = getNeedContainers(need, pod).find(({ role, isInjected }) => role === 'regular' && !isInjected);
  if (container === undefined) return undefined;
  const changes = resources.flatMap((resource): QuantityChange[] => {
    const free = flavor.amounts[resource] - (resource === 'memory' ? need.reserved : 0n);
    const amount = max(free > 0n ? free : MIN_MEMORY, getAmount(container.recommended, resource));
    // A limit or a pod-level value that is written as zero would be below the new request, which is invalid.
    const zeros = (block: ResourceBlock | undefined): QuantityChange[] =>
      LIST_NAMES.flatMap((list) =>
        block && (block.written ?? block)[list].has(resource) && (block !== container || list === 'limits')
          ? { block, list, resource, amount }
          : [],
      );
    return [{ block: container, list: 'requests', resource, amount }, ...zeros(container), ...zeros(pod.podLevel)];
  });
  const { fit, admitted } = sizeWithChanges(sizing, changes);
  const result = fit?.intended;
  if (admitted !== null && admitted.problems.length === 0 && isRefusedByAdmission(admitted)) return undefined;
  if (result === null || (result && !isWithinCeiling(result, cap))) return undefined;
  return { text: `state what it uses (for example ${describeChanges(changes)})`, edits: changesToEdits(changes) };
}
