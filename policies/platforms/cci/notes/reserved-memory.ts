import type { WayOut } from '../../../util/note';
import type { Quantity } from '../../../kubernetes/quantity';
import { covers, type Catalog, type Flavor } from '../../catalog';
import { isWithin, type Ceiling } from '../../ceiling';
import { describeAmount, describeFlavor, largestFigurePath } from '../../describe';
import { annotate, setPin } from '../../pin';
import { isFitted, type Fitted, type PlatformNote } from '../../platform';
import type { CciOptions, OnCci } from '../arrival';
import { MEMORY_RESERVATION, PIN_FORM } from '../keys';
import { RESERVATION, usableMemory } from '../need';
import { upgrade } from '../upgrade';

/** Reports a pod that asks for more memory than its flavor leaves once CCI has taken its own share. */
export function notesOnReservedMemory(placement: OnCci, { catalog }: CciOptions, cap: Ceiling): PlatformNote[] {
  if (!isFitted(placement) || placement.fit.intended === null) return [];
  const flavor = placement.fit.intended;
  const wanted = placement.need.memory - placement.need.reserved;
  if (wanted <= usableMemory(flavor)) return [];
  return [
    {
      message:
        `${placement.workload.title} asks for ${describeAmount(wanted, 'memory')}, but containers can use only ` +
        `${describeAmount(usableMemory(flavor), 'memory')} of ${describeFlavor(flavor)}.`,
      path: largestFigurePath(placement.need, 'memory'),
      waysOut: [makeRoom(placement, catalog, cap, flavor, wanted)],
    },
  ];
}

/** Suggests more memory with the same vCPUs only, because more vCPUs would be a high price for a little memory. */
function makeRoom(
  placement: Fitted<OnCci>,
  catalog: Catalog,
  cap: Ceiling,
  flavor: Flavor,
  wanted: Quantity,
): WayOut | undefined {
  const { need, fit, arrival, workload } = placement;
  const isRoomy = (other: Flavor): boolean =>
    other.cpu === flavor.cpu && usableMemory(other) >= wanted && isWithin(other, cap);
  if (!fit.userPin && need.reserved === 0n) {
    const reserving = upgrade({ cpu: need.cpu, memory: wanted + RESERVATION }, catalog, arrival.markers.hasOptIn);
    if (reserving.flavor && isRoomy(reserving.flavor))
      return annotate(workload, MEMORY_RESERVATION, 'true', reserving.flavor);
  }
  const larger = catalog.find((other) => isRoomy(other) && covers(other.amounts, need));
  return larger && setPin(workload, PIN_FORM, larger);
}
