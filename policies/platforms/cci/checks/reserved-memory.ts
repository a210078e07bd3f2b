import type { Suggestion } from '../../../util/problem';
import type { Quantity } from '../../../kubernetes/quantity';
import { covers, type Catalog, type Flavor } from '../../catalog';
import { isWithinCeiling, type Ceiling } from '../../ceiling';
import { describeAmount, describeFlavor, findLargestQuantityPath } from '../../describe';
import { suggestAnnotation, suggestPin } from '../../pin';
import { isFitted, type Fitted, type PlatformProblem } from '../../platform';
import type { CciOptions, CciPlacement } from '../input';
import { MEMORY_RESERVATION, PIN_FORM } from '../keys';
import { RESERVATION, usableMemory } from '../need';
import { roundUpOnCci } from '../upgrade';

/** Reports a pod that asks for more memory than its flavor leaves once CCI has taken its own share. */
export function checkReservedMemory(placement: CciPlacement, { catalog }: CciOptions, cap: Ceiling): PlatformProblem[] {
  if (!isFitted(placement) || placement.fit.intended === null) return [];
  const flavor = placement.fit.intended;
  const wanted = placement.need.memory - placement.need.reserved;
  if (wanted <= usableMemory(flavor)) return [];
  return [
    {
      message:
        `${placement.workload.title} asks for ${describeAmount(wanted, 'memory')}, but containers can use only ` +
        `${describeAmount(usableMemory(flavor), 'memory')} of ${describeFlavor(flavor)}.`,
      path: findLargestQuantityPath(placement.need, 'memory'),
      suggestions: [suggestMoreMemory(placement, catalog, cap, flavor, wanted)],
    },
  ];
}

/** Suggests more memory with the same vCPUs only, because more vCPUs would be a high price for a little memory. */
function suggestMoreMemory(
  placement: Fitted<CciPlacement>,
  catalog: Catalog,
  cap: Ceiling,
  flavor: Flavor,
  wanted: Quantity,
): Suggestion | undefined {
  const { need, fit, input, workload } = placement;
  const hasEnoughMemory = (other: Flavor): boolean =>
    other.cpu === flavor.cpu && usableMemory(other) >= wanted && isWithinCeiling(other, cap);
  if (!fit.userPin && need.reserved === 0n) {
    const reserving = roundUpOnCci(
      { cpu: need.cpu, memory: wanted + RESERVATION },
      catalog,
      input.annotations.hasOptIn,
    );
    if (reserving.flavor && hasEnoughMemory(reserving.flavor))
      return suggestAnnotation(workload, MEMORY_RESERVATION, 'true', reserving.flavor);
  }
  const larger = catalog.find((other) => hasEnoughMemory(other) && covers(other.amounts, need));
  return larger && suggestPin(workload, PIN_FORM, larger);
}
