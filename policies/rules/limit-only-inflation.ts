import { covers, type Flavor } from '../flavors/catalog';
import { describeAmounts, describeFlavor, describeNeed, RESOURCE_WORDS } from '../flavors/describe';
import { figurePath, isDefaulted, type Container } from '../kubernetes/pod';
import { RESOURCES, type Resource } from '../kubernetes/quantity';
import type { WayOut } from '../note';
import { isFitted, type Fitted } from '../sizing';
import { listSome } from '../text/words';
import { describeChanges, editsOf, sizeAfter, type Change } from '../ways-out/changes';
import { lowerRequests } from '../ways-out/lower-requests';
import { container, pod } from './examples';
import type { BuiltInRule } from './rule';

const limits = { cpu: '1500m', memory: '4Gi' };
const requests = { cpu: '1', memory: '2Gi' };

export const limitOnlyInflation: BuiltInRule = {
  id: 'limit-only-inflation',
  level: 'warning',
  description: 'Requests that Kubernetes copies from limits raise the flavor or get the pod refused.',
  details:
    'CCI sums requests but takes only the largest limit. A Kubernetes API server first sets each missing request to ' +
    'its limit, so the limits are summed after all. It happens for CPU and memory apart. The rule is silent when ' +
    'the flavor comes out the same, and on the direct route.',
  example: {
    wrong: pod([container('app', { limits }), container('proxy', { limits })]),
    right: pod([container('app', { requests, limits }), container('proxy', { requests, limits })]),
  },
  byFiguresAlone: true,
  check(sizing) {
    if (!isFitted(sizing) || sizing.pod.containers.length < 2 || !sizing.pod.containers.some(({ written }) => written))
      return [];
    const unstated = unstatedRequests(sizing, RESOURCES);
    const plain = unstated.length === 0 ? undefined : sizeAfter(sizing, unstated);
    if (plain === undefined || !isFitted(plain) || plain.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const smaller = plain.fit.intended;
    if (fit.intended !== null && covers(smaller.amounts, fit.intended.amounts)) return [];

    const grown = RESOURCES.filter((resource) => need[resource] > plain.need[resource]);
    const past = grown.filter((resource) => need[resource] > smaller.amounts[resource]);
    const causes = past.length > 0 ? past : grown;
    const culprits = unstatedRequests(sizing, causes);
    const names = [...new Set(culprits.map(({ block }) => block.name))];
    const outcome = fit.intended === null ? 'is refused' : `gets ${describeFlavor(fit.intended)}`;
    const message =
      `${workload.title} ${describeNeed(need, [])} instead of ${describeAmounts(plain.need)} and ${outcome}, because ` +
      `${listSome(names)} ${names.length === 1 ? 'has' : 'have'} ${causes.map((cause) => RESOURCE_WORDS[cause]).join(' and ')} ` +
      'limits but no requests, and Kubernetes then requests the whole limit.';
    const [first] = culprits;
    const path = first && figurePath(first.block, 'limits', first.resource);
    return [{ message, path, waysOut: [stateSmallerRequests(sizing, causes, smaller)] }];
  },
};

/** A request of zero for each one that was defaulted: the least that stating them could come to. */
function unstatedRequests({ pod }: Fitted, resources: readonly Resource[]): (Change & { block: Container })[] {
  return pod.containers.flatMap((block) =>
    resources
      .filter((resource) => isDefaulted(block, 'requests', resource))
      .map((resource) => ({ block, list: 'requests' as const, resource, amount: 0n })),
  );
}

function stateSmallerRequests(sizing: Fitted, causes: readonly Resource[], target: Flavor): WayOut | undefined {
  const share = (resource: Resource): Change[] => {
    const requestOf = lowerRequests(sizing.pod.containers, {
      resource,
      room: target.amounts[resource] - (resource === 'memory' ? sizing.need.reserved : 0n),
      isAdjustable: (block) => isDefaulted(block, 'requests', resource),
      prefersLargest: false,
    });
    return unstatedRequests(sizing, [resource]).map((change) => ({ ...change, amount: requestOf(change.block) }));
  };
  // Stating one resource is enough, unless the other alone would then inflate the new flavor.
  for (const changes of [causes.flatMap(share), RESOURCES.flatMap(share), unstatedRequests(sizing, RESOURCES)]) {
    const after = sizeAfter(sizing, changes);
    if (!isFitted(after) || after.fit.intended === null || !covers(target.amounts, after.fit.intended.amounts))
      continue;
    if (sizeAfter(after, unstatedRequests(after, RESOURCES)).fit?.intended !== after.fit.intended) continue;
    const text = `state requests (${describeChanges(changes)}) to get ${describeFlavor(after.fit.intended)}`;
    return { text, edits: editsOf(changes) };
  }
  return undefined;
}
