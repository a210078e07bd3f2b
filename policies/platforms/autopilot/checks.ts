import { listSome } from '../../util/words';
import { createFieldProblem } from '../../kubernetes/field-reader';
import { getAmount, type Container } from '../../kubernetes/pod';
import { max, MIB, RESOURCES, type Amounts, type ResourceName } from '../../kubernetes/quantity';
import { withWorkloadTitle, annotationPath } from '../../workloads/workload';
import { describeMismatches, findLimitMismatches, reportLimitMismatches } from '../common/checks';
import { describeAmount, describeAmounts, RESOURCE_WORDS } from '../describe';
import { isFitted, type QuantityChange, type Fitted, type PlatformProblem } from '../platform';
import { fillInRequests, sumRunningRequests, getUnadjusted } from './adjust';
import type { AutopilotPlacement } from './input';
import { PRIMARY } from './profile';
import { applyDefaultRequests, getStatedRequests } from './requests';
import { findMissedMinimum } from './sizes';

const SAMPLE: Amounts = { cpu: 250n, memory: 512n * MIB };
/** A suggestion never has a container request less than this. */
const MIN_SUGGESTED: Amounts = { cpu: 50n, memory: 64n * MIB };

const listNames = (containers: readonly Container[]): string =>
  listSome(
    containers.map(({ name }) => name),
    3,
  );

/** Returns the containers and sidecars that requested exactly these resources before Autopilot changed them. */
export function findContainersRequesting(
  { pod }: Fitted<AutopilotPlacement>,
  ...resources: ResourceName[]
): Container[] {
  return pod.containers
    .map(getUnadjusted)
    .filter(
      (each) =>
        each.role !== 'init' && RESOURCES.every((one) => getStatedRequests(each)[one] > 0n === resources.includes(one)),
    );
}

/**
 * Sets a request, and raises the limit too if it would be below the request. An injected container cannot be edited.
 */
function setRequest(block: Container, resource: ResourceName, amount: bigint): QuantityChange[] {
  const lists =
    (block.limits.get(resource) ?? amount) < amount ? (['requests', 'limits'] as const) : (['requests'] as const);
  return block.isInjected ? [] : lists.map((list) => ({ block, list, resource, amount }));
}

export function checkDefaultRequests(placement: AutopilotPlacement): PlatformProblem[] {
  if (!isFitted(placement)) return [];
  const bare = findContainersRequesting(placement);
  const [first] = bare;
  if (first === undefined) return [];
  const given = applyDefaultRequests(first, placement.input);
  const sample = given.cpu < SAMPLE.cpu ? given : SAMPLE;
  const set = bare.flatMap((block) =>
    RESOURCES.flatMap((resource) =>
      setRequest(block, resource, max(sample[resource], getAmount(block.recommended, resource))),
    ),
  );
  const message =
    `${placement.workload.title} states no CPU or memory for ${listNames(bare)}. ` +
    `Autopilot gives ${bare.length === 1 ? 'it' : 'each'} ${describeAmounts(given)}, and bills that.`;
  return [
    {
      message,
      path: [...first.path, 'resources'],
      suggestions: [{ verb: 'state what it uses', isExample: true, set }],
    },
  ];
}

export function checkPartialRequests(placement: AutopilotPlacement): PlatformProblem[] {
  if (!isFitted(placement)) return [];
  const gaps = RESOURCES.flatMap((missing) =>
    findContainersRequesting(placement, missing === 'cpu' ? 'memory' : 'cpu').map((block) => ({
      block,
      missing,
      given: applyDefaultRequests(block, placement.input)[missing],
    })),
  );
  const [first] = gaps;
  if (first === undefined) return [];
  const taken = gaps.map(({ block, missing, given }) => `${block.name} ${describeAmount(given, missing)}`);
  const what = [...new Set(gaps.map(({ missing }) => RESOURCE_WORDS[missing]))].join(' or ');
  const risk = first.missing === 'cpu' ? ', but a container with no CPU request has been seen to get 0.5 vCPU' : '';
  const message =
    `${placement.workload.title} states no ${what} for ${listNames(gaps.map(({ block }) => block))}. ` +
    `Autopilot chooses it: podfit takes the least that fits (${listSome(taken, 3)})${risk}.`;
  const set = gaps.flatMap(({ block, missing, given }) =>
    setRequest(block, missing, max(max(given, MIN_SUGGESTED[missing]), getAmount(block.recommended, missing))),
  );
  return [
    {
      message,
      path: [...first.block.path, 'resources'],
      suggestions: [{ verb: 'state what it uses', isExample: true, set }],
    },
  ];
}

export function checkAutopilotLimits(placement: AutopilotPlacement): PlatformProblem[] {
  if (!isFitted(placement)) return [];
  const { workload, pod } = placement;
  const before = pod.containers.map(getUnadjusted);
  const inverted = findLimitMismatches(before, 'requests', 'limits');
  const lowered = findLimitMismatches(before, 'limits', 'requests').filter(({ block, resource }) => {
    const after = pod.containers[before.indexOf(block)];
    return getAmount(after?.limits, resource) < getAmount(block.limits, resource);
  });
  return [
    ...reportLimitMismatches(
      inverted,
      'requests',
      `${workload.title} has requests above its limits. Autopilot lowers them to the limits (${describeMismatches(inverted)}).`,
    ),
    ...reportLimitMismatches(
      lowered,
      'limits',
      `${workload.title} has limits that Autopilot lowers to its requests. Without bursting the two are equal (${describeMismatches(lowered)}).`,
    ),
  ];
}

export function checkAntiAffinityMinimum(placement: AutopilotPlacement): PlatformProblem[] {
  if (!isFitted(placement) || placement.fit.intended === null) return [];
  const { workload, pod, need, input } = placement;
  const minimum = findMissedMinimum(need, input);
  if (minimum === undefined) return [];
  const containers = fillInRequests(pod, input);
  const summed = sumRunningRequests(containers);
  const block = containers.find(({ role, isInjected }) => role === 'regular' && !isInjected);
  // The suggestion sets both requests, because one that Autopilot fills in would change along with the other.
  const set = RESOURCES.flatMap((resource) => {
    if (block === undefined) return [];
    const short = max(minimum[resource] - summed[resource], 0n);
    const isStated = getStatedRequests(getUnadjusted(block))[resource] > 0n;
    return short === 0n && isStated ? [] : setRequest(block, resource, getAmount(block.requests, resource) + short);
  });
  const message =
    `${workload.title} is too small for its anti-affinity, so Autopilot refuses it. It requests ${describeAmounts(summed)}, ` +
    `and a ${input.computeClass.name} pod with required anti-affinity must have ${describeAmounts(minimum)}.`;
  return [{ message, path: input.antiAffinity, suggestions: [{ verb: 'raise the requests', set }] }];
}

export function checkPrimaryContainer(placement: AutopilotPlacement): PlatformProblem[] {
  const { workload, pod, input, skip } = placement;
  if (
    skip !== undefined ||
    input.primary === undefined ||
    pod?.containers.some(({ name }) => name === input.primary) !== false
  )
    return [];
  const path = annotationPath(workload, PRIMARY);
  const suggestion = { text: 'name one or remove it', edits: [{ path, value: null }] };
  return [withWorkloadTitle(placement, createFieldProblem(path, 'names no container of the pod.', [suggestion]))];
}
