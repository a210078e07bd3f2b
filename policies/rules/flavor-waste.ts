import { divideUp, RESOURCES, type Amounts } from '../kubernetes/quantity';
import { findFirstIndexWithCpu, savesQuarter, type Catalog, type Flavor } from '../platforms/catalog';
import { isWithinCeiling, type Ceiling } from '../platforms/ceiling';
import { describeFlavor, describeNeed, findLargestQuantityPath } from '../platforms/describe';
import { setsResource } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import { restsOnAssumptions } from '../sizing/assumptions';
import { isBelowTargets } from '../sizing/recommendations';
import type { Sized } from '../sizing/sizing';
import { listAvailableFlavors } from './cap';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';
import { findTrim, getPinPath, suggestPinChange, type Trim } from './suggestions';

export const flavorWaste: BuiltInRule = {
  id: 'flavor-waste',
  level: 'warning',
  headline: 'could run on a smaller size',
  description: "A cut of at most 10%, or a smaller pin, would save a quarter of the flavor's vCPUs or memory.",
  details:
    'A pod that needs a little more than one flavor is billed for the whole of the next. For example, 4.1 vCPUs ' +
    'can be billed as 8. The rule also reports a pin that is far above what the pod needs. It does not report a ' +
    'pod that needs exactly its flavor. No suggestion leaves too little memory for a heap that the container states ' +
    'with `-Xmx`, `GOMEMLIMIT` or `--max-old-space-size`.',
  example: { wrong: pod([requesting('4100m', '8Gi')]), right: pod([requesting('4', '8Gi')]) },
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const flavor = sizing.fit.intended;
    const pin = findSmallerPin(sizing, flavor, cap);
    const trim = fit.userPin ? undefined : findSmallTrim(sizing, flavor, cap, true);
    if (pin === undefined && trim === undefined) return [];

    const causes = RESOURCES.filter((resource) => trim !== undefined && trim.after.need[resource] < need[resource]);
    const pinAfterTrim = trim && findSmallerPin(trim.after, trim.flavor, cap);
    const [cause] = causes;
    return [
      {
        message: `${workload.title} ${describeNeed(need, causes)} but is billed for ${describeFlavor(flavor)}.`,
        path: fit.userPin ? getPinPath(sizing) : findLargestQuantityPath(need, cause ?? 'memory'),
        suggestions: [pinAfterTrim ? trim.withPin(pinAfterTrim) : trim, pin && suggestPinChange(sizing, pin)],
      },
    ];
  },
};

/** The flavors that cover `minimum`, have no more vCPUs than `flavor`, and save a quarter of its vCPUs or memory. */
function listCheaperFlavors(catalog: Catalog, flavor: Flavor, minimum: Amounts): Flavor[] {
  const found: Flavor[] = [];
  for (let index = findFirstIndexWithCpu(catalog, minimum.cpu); index < catalog.length; index++) {
    const other = catalog[index];
    if (other === undefined || other === flavor) break;
    if (savesQuarter(other, flavor) && other.amounts.memory >= minimum.memory) found.push(other);
  }
  return found;
}

function findSmallerPin(sizing: Sized, flavor: Flavor, cap: Ceiling): Flavor | undefined {
  const {
    need,
    options: { platform },
  } = sizing;
  if (platform.profile.pin === undefined || restsOnAssumptions(sizing.admitted)) return undefined;
  // If the pod does not state CPU or memory, its flavor is the only hint of what it needs, so none smaller is safe.
  if (!setsResource(need, 'cpu') || !setsResource(need, 'memory')) return undefined;
  return listCheaperFlavors(listAvailableFlavors(sizing), flavor, need).find(
    (other) => other.memoryGiB <= flavor.memoryGiB && isWithinCeiling(other, cap) && !isBelowTargets(other, sizing),
  );
}

/**
 * Finds a cut of at most 10% that saves a quarter. With `isFinal`, the trimmed pod must not trigger this rule again.
 */
function findSmallTrim(sizing: Sized, flavor: Flavor, cap: Ceiling, isFinal: boolean): Trim | undefined {
  const { need, fit } = sizing;
  if (fit.upgrade.outcome === 'exact') return undefined;
  const minimum = { cpu: divideUp(need.cpu * 9n, 10n), memory: divideUp(need.memory * 9n, 10n) };
  const targets = listCheaperFlavors(listAvailableFlavors(sizing), flavor, minimum);
  if (targets.length === 0) return undefined;
  return findTrim(
    sizing,
    targets,
    cap,
    (smaller, after) => savesQuarter(smaller, flavor) && !(isFinal && findSmallTrim(after, smaller, cap, false)),
  );
}
