import { covers, type Flavor } from '../platforms/cci/catalog';
import { describeAmount, describeFlavor, largestFigurePath } from '../platforms/describe';
import { MEMORY_RESERVATION } from '../platforms/cci/keys';
import { RESERVATION, usableMemory } from '../platforms/cci/need';
import { upgrade } from '../platforms/cci/upgrade';
import type { Quantity } from '../kubernetes/quantity';
import type { WayOut } from '../basics/note';
import { isFitted, type Fitted } from '../sizing/sizing';
import { annotate, pinTo } from './ways-out/changes';
import { permits } from './ways-out/permitted';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const reservedMemory: BuiltInRule = {
  id: 'reserved-memory',
  level: 'info',
  description: 'The need fits the flavor, but not the part of its memory that containers can use.',
  details:
    'In a flavor above 2 GiB, CCI keeps 400 MiB and another 20 MiB for each GiB: 4 GiB leaves 3616 MiB. The pod ' +
    'starts, but can run out of memory below its limit. `resource.cci.io/memory-reservation: "true"` adds 1 GiB ' +
    'to the need.',
  example: {
    wrong: pod([requesting('1', '4Gi')]),
    right: pod([requesting('1', '4Gi')], { [MEMORY_RESERVATION]: 'true' }),
  },
  byFiguresAlone: true,
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.intended === null) return [];
    const flavor = sizing.fit.intended;
    const wanted = sizing.need.memory - sizing.need.reserved;
    if (wanted <= usableMemory(flavor)) return [];
    return [
      {
        message:
          `${sizing.workload.title} asks for ${describeAmount(wanted, 'memory')}, but containers can use only ` +
          `${describeAmount(usableMemory(flavor), 'memory')} of ${describeFlavor(flavor)}.`,
        path: largestFigurePath(sizing.need, 'memory'),
        waysOut: [makeRoom(sizing, flavor, wanted)],
      },
    ];
  },
};

/** Only within the same vCPUs: more of those is a high price for a little memory. */
function makeRoom(sizing: Fitted, flavor: Flavor, wanted: Quantity): WayOut | undefined {
  const { need, fit, config, workload } = sizing;
  const isPermitted = permits(sizing);
  const isRoomy = (other: Flavor): boolean =>
    other.cpu === flavor.cpu && usableMemory(other) >= wanted && isPermitted(other);
  if (!fit.userPin && need.reserved === 0n) {
    const reserving = upgrade(
      { cpu: need.cpu, memory: wanted + RESERVATION },
      config.catalog,
      workload.markers.hasOptIn,
    );
    if (reserving.flavor && isRoomy(reserving.flavor))
      return annotate(sizing, MEMORY_RESERVATION, 'true', reserving.flavor);
  }
  const larger = config.catalog.find((other) => isRoomy(other) && covers(other.amounts, need));
  return larger && pinTo(sizing, larger);
}
