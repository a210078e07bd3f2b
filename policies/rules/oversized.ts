import { getAmount, type Container } from '../kubernetes/pod';
import { divideUp, MIB, RESOURCES, type Quantity, type ResourceName } from '../kubernetes/quantity';
import { covers, savesQuarter, type Flavor } from '../platforms/catalog';
import { describeAmounts, describeFlavor, findLargestQuantityPath } from '../platforms/describe';
import { isFitted } from '../platforms/platform';
import { isInManifest } from '../sizing/changes';
import type { Sized } from '../sizing/sizing';
import { sizeWithChanges, type QuantityChange } from '../sizing/what-if';
import type { VerticalAutoscalerSpec } from '../workloads/cluster/vertical-autoscaler';
import { deployment, requesting, withVerticalAutoscaler } from './examples';
import type { BuiltInRule } from './rule';
import { changesToEdits, combineSuggestions, describeChanges, suggestPinChange } from './suggestions';

const measured = {
  containerName: 'app',
  target: { cpu: '500m', memory: '1Gi' },
  upperBound: { cpu: '1', memory: '2Gi' },
};
const withRequests = (cpu: string, memory: string): ReturnType<typeof deployment> =>
  withVerticalAutoscaler(deployment(1, [requesting(cpu, memory)]), 'Off', measured);

export const oversized: BuiltInRule = {
  id: 'oversized',
  level: 'info',
  headline: 'uses less than it is billed for',
  description: "The upper bound of a VerticalPodAutoscaler's recommendation fits a smaller flavor.",
  details:
    'It needs an autoscaler in mode `Off` that was read from a cluster, with its `status`. Containers without a ' +
    'recommendation keep what is written. The saving is listed among the others, but `podfit fix` never applies it: ' +
    'a recommendation assumes that the pod can burst, and a flavor is a ceiling. Where sizes are continuous, the ' +
    'change must save a quarter of the vCPUs or the memory.',
  example: { wrong: withRequests('4', '8Gi'), right: withRequests('1', '2Gi') },
  check(sizing) {
    const autoscaler = sizing.options.admissionContext.verticalAutoscaler;
    if (!autoscaler || autoscaler.spec.isActive || !isFitted(sizing) || sizing.flavor === null) return [];
    if (sizing.admitted?.unknownSidecars.length) return [];
    const { workload, need, fit } = sizing;
    const flavor = fit.intended ?? sizing.flavor;
    const [kept, lowered] = [false, true].map((lowersLimits) => tryUpperBounds(sizing, autoscaler.spec, lowersLimits));
    // Limits are lowered only where they decide the flavor.
    const best = kept && (!lowered || covers(lowered.flavor.amounts, kept.flavor.amounts)) ? kept : lowered;
    if (!best || !isWorthIt(best.flavor, flavor, sizing)) return [];

    const saved = {
      cpu: flavor.amounts.cpu - best.flavor.amounts.cpu,
      memory: flavor.amounts.memory - best.flavor.amounts.memory,
    };
    const message =
      `${workload.title} is billed for ${describeFlavor(flavor)}, but the upper bound that ${autoscaler.title} ` +
      `recommends fits ${describeFlavor(best.flavor)}. That would save ${describeAmounts(saved)} for each pod.`;
    const resize = {
      text: `set the resources to the upper bound (${describeChanges(best.changes)})`,
      edits: changesToEdits(best.changes),
    };
    const pin = fit.userPin && suggestPinChange(sizing, best.flavor);
    const path = findLargestQuantityPath(need, saved.cpu > 0n ? 'cpu' : 'memory');
    return [{ message, path, suggestions: [best.changes.length > 0 ? combineSuggestions(resize, pin) : pin] }];
  },
};

function isWorthIt(smaller: Flavor, flavor: Flavor, { options }: Sized): boolean {
  if (!covers(flavor.amounts, smaller.amounts) || covers(smaller.amounts, flavor.amounts)) return false;
  return options.platform.catalog.length > 0 || savesQuarter(smaller, flavor);
}

/** Sets each request to its upper bound. A limit follows if it would be below the request, or was equal to it. */
function tryUpperBounds(
  sizing: Sized,
  { recommendations }: VerticalAutoscalerSpec,
  lowersLimits: boolean,
): { changes: QuantityChange[]; flavor: Flavor } | undefined {
  const findBound = (block: Container, resource: ResourceName): Quantity => {
    const { upperBound } = recommendations.find(({ containerName }) => containerName === block.name) ?? {};
    const bound = block.recommended?.has(resource) ? getAmount(upperBound, resource) : 0n;
    return resource === 'memory' ? divideUp(bound, MIB) * MIB : bound;
  };
  const containers = sizing.pod.containers.filter(isInManifest);
  if (containers.every((block) => RESOURCES.every((resource) => findBound(block, resource) === 0n))) return undefined;
  const changes = containers.flatMap((block) =>
    RESOURCES.flatMap((resource) => {
      const amount = findBound(block, resource);
      const [request, limit] = [getAmount(block.requests, resource), getAmount(block.limits, resource)];
      const follows = limit > 0n && (lowersLimits || limit < amount || limit === request);
      const lists = amount === 0n ? [] : follows ? (['requests', 'limits'] as const) : (['requests'] as const);
      const isWritten = (list: 'requests' | 'limits'): boolean =>
        (block.written ?? block)[list].get(resource) === amount;
      return lists.flatMap((list): QuantityChange | [] => (isWritten(list) ? [] : { block, list, resource, amount }));
    }),
  );
  const flavor = sizeWithChanges(sizing, changes).fit?.upgrade.flavor;
  return flavor ? { changes, flavor } : undefined;
}
