import { divideUp, RESOURCES, type Amounts } from '../kubernetes/quantity';
import { firstWithCpu, savesQuarter, type Catalog, type Flavor } from '../platforms/catalog';
import { isWithin, type Ceiling } from '../platforms/ceiling';
import { describeFlavor, describeNeed, largestFigurePath } from '../platforms/describe';
import { states } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import { restsOnAssumptions } from '../sizing/assumptions';
import type { Sized } from '../sizing/sizing';
import { sizesOf } from './cap';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';
import { findTrim, pathOfPin, pinTo, type Trim } from './suggestions';

export const flavorWaste: BuiltInRule = {
  id: 'flavor-waste',
  level: 'warning',
  headline: 'could run on a smaller size',
  description: "Trimming at most 10% of the need, or a smaller pin, saves a quarter of the flavor's vCPUs or memory.",
  details:
    'A need just past a flavor is billed for the whole next one. A smaller pin helps a pod that is pinned well above ' +
    'its need. Silent when the need is exactly its flavor.',
  example: { wrong: pod([requesting('4100m', '8Gi')]), right: pod([requesting('4', '8Gi')]) },
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const flavor = sizing.fit.intended;
    const pin = smallerPin(sizing, flavor, cap);
    const trim = fit.userPin ? undefined : smallTrim(sizing, flavor, cap, true);
    if (pin === undefined && trim === undefined) return [];

    const causes = RESOURCES.filter((resource) => trim !== undefined && trim.after.need[resource] < need[resource]);
    const pinAfterTrim = trim && smallerPin(trim.after, trim.flavor, cap);
    const [cause] = causes;
    return [
      {
        message: `${workload.title} ${describeNeed(need, causes)} but is billed for ${describeFlavor(flavor)}.`,
        path: fit.userPin ? pathOfPin(sizing) : largestFigurePath(need, cause ?? 'memory'),
        waysOut: [pinAfterTrim ? trim.withPin(pinAfterTrim) : trim, pin && pinTo(sizing, pin)],
      },
    ];
  },
};

/** The flavors that cover `minimum`, have no more vCPUs than `flavor`, and save a quarter of its vCPUs or memory. */
function cheaper(catalog: Catalog, flavor: Flavor, least: Amounts): Flavor[] {
  const found: Flavor[] = [];
  for (let index = firstWithCpu(catalog, least.cpu); index < catalog.length; index++) {
    const other = catalog[index];
    if (other === undefined || other === flavor) break;
    if (savesQuarter(other, flavor) && other.amounts.memory >= least.memory) found.push(other);
  }
  return found;
}

function smallerPin(sizing: Sized, flavor: Flavor, cap: Ceiling): Flavor | undefined {
  const {
    need,
    options: { platform },
  } = sizing;
  if (platform.profile.pin === undefined || restsOnAssumptions(sizing.admitted)) return undefined;
  // If the pod does not state CPU or memory, its flavor is the only hint of what it needs, so none smaller is safe.
  if (!states(need, 'cpu') || !states(need, 'memory')) return undefined;
  return cheaper(sizesOf(sizing), flavor, need).find(
    (other) => other.memoryGiB <= flavor.memoryGiB && isWithin(other, cap),
  );
}

/**
 * Finds a cut of at most 10% that saves a quarter. With `isFinal`, the trimmed pod must not trigger this rule again.
 */
function smallTrim(sizing: Sized, flavor: Flavor, cap: Ceiling, isFinal: boolean): Trim | undefined {
  const { need, fit } = sizing;
  if (fit.upgrade.outcome === 'exact') return undefined;
  const least = { cpu: divideUp(need.cpu * 9n, 10n), memory: divideUp(need.memory * 9n, 10n) };
  const targets = cheaper(sizesOf(sizing), flavor, least);
  if (targets.length === 0) return undefined;
  return findTrim(
    sizing,
    targets,
    cap,
    (smaller, after) => savesQuarter(smaller, flavor) && !(isFinal && smallTrim(after, smaller, cap, false)),
  );
}
