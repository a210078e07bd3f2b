import { isRefused } from '../../admission/verdict';
import type { WayOut } from '../../util/note';
import { LIST_NAMES, type Requirements } from '../../kubernetes/pod';
import { MIB, type Resource } from '../../kubernetes/quantity';
import type { Flavor } from '../../platforms/catalog';
import { isWithin, type Ceiling } from '../../platforms/ceiling';
import { countedIn } from '../../platforms/need';
import type { Sized } from '../../sizing/sizing';
import { sizeAfter, type Change } from '../../sizing/what-if';
import { describeChanges, editsOf } from './changes';

/** The sample request where the memory that the platform reserves takes up the whole flavor. */
const LEAST_MEMORY = 256n * MIB;

/** Suggests sample requests, taken from a flavor, for the resources that the pod does not state. */
export function stateRequests(
  sizing: Sized,
  resources: readonly Resource[],
  flavor: Flavor,
  cap: Ceiling,
): WayOut | undefined {
  const { pod, need } = sizing;
  const container = countedIn(need, pod).find(({ role, isInjected }) => role === 'regular' && !isInjected);
  if (container === undefined) return undefined;
  const changes = resources.flatMap((resource): Change[] => {
    const free = flavor.amounts[resource] - (resource === 'memory' ? need.reserved : 0n);
    const amount = free > 0n ? free : LEAST_MEMORY;
    // A limit or a pod-level value that is written as zero would be below the new request, which is invalid.
    const zeros = (block: Requirements | undefined): Change[] =>
      LIST_NAMES.flatMap((list) =>
        block && (block.written ?? block)[list].has(resource) && (block !== container || list === 'limits')
          ? { block, list, resource, amount }
          : [],
      );
    return [{ block: container, list: 'requests', resource, amount }, ...zeros(container), ...zeros(pod.podLevel)];
  });
  const { fit, admitted } = sizeAfter(sizing, changes);
  const result = fit?.intended;
  if (admitted !== null && admitted.problems.length === 0 && isRefused(admitted)) return undefined;
  if (result === null || (result && !isWithin(result, cap))) return undefined;
  return { text: `state what it uses (for example ${describeChanges(changes)})`, edits: editsOf(changes) };
}
