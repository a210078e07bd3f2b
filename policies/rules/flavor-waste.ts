import { firstWithCpu, type Catalog, type Flavor } from '../platforms/cci/catalog';
import { describeFlavor, describeNeed, largestFigurePath } from '../platforms/describe';
import { PIN } from '../platforms/cci/keys';
import { states } from '../platforms/cci/need';
import { divideUp, perResource, RESOURCES, type Amounts } from '../kubernetes/quantity';
import { annotationPath } from '../platforms/cci/plan';
import { isFitted, type Fitted } from '../sizing/sizing';
import { pinTo } from './ways-out/changes';
import { permits } from './ways-out/permitted';
import { findTrim, type Trim } from './ways-out/trim';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const flavorWaste: BuiltInRule = {
  id: 'flavor-waste',
  level: 'warning',
  description: "Trimming at most 10% of the need, or a smaller pin, saves a quarter of the flavor's vCPUs or memory.",
  details:
    'A need just past a flavor is billed for the whole next one. A smaller pin helps a pod that is pinned well above ' +
    'its need, and one that is upgraded to 2 vCPU / 4 GiB although 2 or 3 GiB would cover it. Silent when the need ' +
    'is exactly its flavor.',
  example: { wrong: pod([requesting('4100m', '8Gi')]), right: pod([requesting('4', '8Gi')]) },
  byFiguresAlone: true,
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const flavor = sizing.fit.intended;
    const pin = smallerPin(sizing, flavor);
    const trim = fit.userPin ? undefined : smallTrim(sizing, flavor, true);
    if (pin === undefined && trim === undefined) return [];

    const causes = RESOURCES.filter((resource) => trim !== undefined && trim.after.need[resource] < need[resource]);
    const pinAfterTrim = trim && smallerPin(trim.after, trim.flavor);
    const [cause] = causes;
    return [
      {
        message: `${workload.title} ${describeNeed(need, causes)} but is billed for ${describeFlavor(flavor)}.`,
        path: fit.userPin ? annotationPath(workload, PIN) : largestFigurePath(need, cause ?? 'memory'),
        waysOut: [pinAfterTrim ? trim.withPin(pinAfterTrim) : trim, pin && pinTo(sizing, pin)],
      },
    ];
  },
};

function savesQuarter(smaller: Flavor, flavor: Flavor): boolean {
  return smaller.cpu * 4 <= flavor.cpu * 3 || smaller.memoryGiB * 4 <= flavor.memoryGiB * 3;
}

/** The flavors that cover `least` with no more vCPUs than `flavor`, and save a quarter of it. */
function cheaper(catalog: Catalog, flavor: Flavor, least: Amounts): Flavor[] {
  const found: Flavor[] = [];
  for (let index = firstWithCpu(catalog, least.cpu); index < catalog.length; index++) {
    const other = catalog[index];
    if (other === undefined || other === flavor) break;
    if (savesQuarter(other, flavor) && other.amounts.memory >= least.memory) found.push(other);
  }
  return found;
}

function smallerPin(sizing: Fitted, flavor: Flavor): Flavor | undefined {
  const { need, config } = sizing;
  // Where a figure is missing, the flavor is all that says what the pod needs.
  if (!states(need, 'cpu') || !states(need, 'memory')) return undefined;
  return cheaper(config.catalog, flavor, need).find(
    (other) => other.memoryGiB <= flavor.memoryGiB && permits(sizing)(other),
  );
}

/** With `isFinal`, only a trim after which no second one is worth making. */
function smallTrim(sizing: Fitted, flavor: Flavor, isFinal: boolean): Trim | undefined {
  const { need, config, fit } = sizing;
  if (fit.upgrade.outcome === 'exact') return undefined;
  const targets = cheaper(
    config.catalog,
    flavor,
    perResource((resource) => divideUp(need[resource] * 9n, 10n)),
  );
  if (targets.length === 0) return undefined;
  return findTrim(
    sizing,
    targets,
    (smaller, after) => savesQuarter(smaller, flavor) && !(isFinal && smallTrim(after, smaller, false)),
  );
}
