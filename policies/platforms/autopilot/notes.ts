import { formatPath } from '../../util/path';
import { listSome } from '../../util/words';
import { noteAbout } from '../../kubernetes/field-reader';
import { amountIn, type Container } from '../../kubernetes/pod';
import { max, MIB, RESOURCES, type Amounts, type Resource } from '../../kubernetes/quantity';
import { about, annotationPath } from '../../workloads/workload';
import { describeMismatches, mismatchesIn, noteOnMismatches } from '../common/notes';
import { usesOf } from '../common/unsupported';
import { describeAmount, describeAmounts, RESOURCE_WORDS } from '../describe';
import { isFitted, type Change, type Fitted, type PlatformNote } from '../platform';
import { asked, summedIn, unadjusted } from './adjust';
import type { OnAutopilot } from './arrival';
import { PRIMARY } from './profile';
import { filledIn, statedBy } from './settle';
import { missedMinimum } from './sizes';

const SAMPLE: Amounts = { cpu: 250n, memory: 512n * MIB };
/** A suggestion never has a container request less than this. */
const LEAST: Amounts = { cpu: 50n, memory: 64n * MIB };

const namesOf = (containers: readonly Container[]): string =>
  listSome(
    containers.map(({ name }) => name),
    3,
  );

/** Returns the containers and sidecars that requested exactly these resources before Autopilot changed them. */
export function stating({ pod }: Fitted<OnAutopilot>, ...resources: Resource[]): Container[] {
  return pod.containers
    .map(unadjusted)
    .filter(
      (each) => each.role !== 'init' && RESOURCES.every((one) => statedBy(each)[one] > 0n === resources.includes(one)),
    );
}

/**
 * Sets a request, and raises the limit too if it would be below the request. An injected container cannot be edited.
 */
function request(block: Container, resource: Resource, amount: bigint): Change[] {
  const lists =
    (block.limits.get(resource) ?? amount) < amount ? (['requests', 'limits'] as const) : (['requests'] as const);
  return block.isInjected ? [] : lists.map((list) => ({ block, list, resource, amount }));
}

export function notesOnDefaults(placement: OnAutopilot): PlatformNote[] {
  if (!isFitted(placement)) return [];
  const bare = stating(placement);
  const [first] = bare;
  if (first === undefined) return [];
  const given = filledIn(first, placement.arrival);
  const sample = given.cpu < SAMPLE.cpu ? given : SAMPLE;
  const set = bare.flatMap((block) => RESOURCES.flatMap((resource) => request(block, resource, sample[resource])));
  const message =
    `${placement.workload.title} states no CPU or memory for ${namesOf(bare)}. ` +
    `Autopilot gives ${bare.length === 1 ? 'it' : 'each'} ${describeAmounts(given)}, and bills that.`;
  return [
    { message, path: [...first.path, 'resources'], waysOut: [{ verb: 'state what it uses', isExample: true, set }] },
  ];
}

export function notesOnPartial(placement: OnAutopilot): PlatformNote[] {
  if (!isFitted(placement)) return [];
  const gaps = RESOURCES.flatMap((missing) =>
    stating(placement, missing === 'cpu' ? 'memory' : 'cpu').map((block) => ({
      block,
      missing,
      given: filledIn(block, placement.arrival)[missing],
    })),
  );
  const [first] = gaps;
  if (first === undefined) return [];
  const taken = gaps.map(({ block, missing, given }) => `${block.name} ${describeAmount(given, missing)}`);
  const what = [...new Set(gaps.map(({ missing }) => RESOURCE_WORDS[missing]))].join(' or ');
  const risk = first.missing === 'cpu' ? ', but a container with no CPU request has been seen to get 0.5 vCPU' : '';
  const message =
    `${placement.workload.title} states no ${what} for ${namesOf(gaps.map(({ block }) => block))}. ` +
    `Autopilot chooses it: podfit takes the least that fits (${listSome(taken, 3)})${risk}.`;
  const set = gaps.flatMap(({ block, missing, given }) => request(block, missing, max(given, LEAST[missing])));
  return [
    {
      message,
      path: [...first.block.path, 'resources'],
      waysOut: [{ verb: 'state what it uses', isExample: true, set }],
    },
  ];
}

export function notesOnLimits(placement: OnAutopilot): PlatformNote[] {
  if (!isFitted(placement)) return [];
  const { workload, pod } = placement;
  const before = pod.containers.map(unadjusted);
  const inverted = mismatchesIn(before, 'requests', 'limits');
  const lowered = mismatchesIn(before, 'limits', 'requests').filter(({ block, resource }) => {
    const after = pod.containers[before.indexOf(block)];
    return amountIn(after?.limits, resource) < amountIn(block.limits, resource);
  });
  return [
    ...noteOnMismatches(
      inverted,
      'requests',
      `${workload.title} has requests above its limits. Autopilot lowers them to the limits (${describeMismatches(inverted)}).`,
    ),
    ...noteOnMismatches(
      lowered,
      'limits',
      `${workload.title} has limits that Autopilot lowers to its requests. Without bursting the two are equal (${describeMismatches(lowered)}).`,
    ),
  ];
}

export function notesOnMinimum(placement: OnAutopilot): PlatformNote[] {
  if (!isFitted(placement) || placement.fit.intended === null) return [];
  const { workload, pod, need, arrival } = placement;
  const least = missedMinimum(need, arrival);
  if (least === undefined) return [];
  const containers = asked(pod, arrival);
  const summed = summedIn(containers);
  const block = containers.find(({ role, isInjected }) => role === 'regular' && !isInjected);
  // The suggestion sets both requests, because one that Autopilot fills in would change along with the other.
  const set = RESOURCES.flatMap((resource) => {
    if (block === undefined) return [];
    const short = max(least[resource] - summed[resource], 0n);
    const isStated = statedBy(unadjusted(block))[resource] > 0n;
    return short === 0n && isStated ? [] : request(block, resource, amountIn(block.requests, resource) + short);
  });
  const message =
    `${workload.title} is too small for its anti-affinity, so Autopilot refuses it. It requests ${describeAmounts(summed)}, ` +
    `and a ${arrival.computeClass.name} pod with required anti-affinity must have ${describeAmounts(least)}.`;
  return [{ message, path: arrival.antiAffinity, waysOut: [{ verb: 'raise the requests', set }] }];
}

export function notesOnPrivileged({ workload, skip }: OnAutopilot): PlatformNote[] {
  const uses = skip === undefined ? usesOf(workload.pod, ['privileged']) : [];
  const [first] = uses;
  if (first === undefined) return [];
  const fields = listSome(uses.map(({ path }) => formatPath(path.slice(workload.pod?.path.length))));
  const message = `${workload.title} has a privileged container. Autopilot refuses it unless an allowlist of the cluster covers it.`;
  return [
    {
      message,
      path: first.path,
      waysOut: [{ text: `remove ${fields}`, edits: uses.map(({ path }) => ({ path, value: null })) }],
    },
  ];
}

export function notesOnPrimary(placement: OnAutopilot): PlatformNote[] {
  const { workload, pod, arrival, skip } = placement;
  if (
    skip !== undefined ||
    arrival.primary === undefined ||
    pod?.containers.some(({ name }) => name === arrival.primary) !== false
  )
    return [];
  const path = annotationPath(workload, PRIMARY);
  const mend = { text: 'name one or remove it', edits: [{ path, value: null }] };
  return [about(placement, noteAbout(path, 'names no container of the pod.', [mend]))];
}
