import { describeBreach, describeConflict, describeDoubt, formatUsage } from '../admission/describe';
import { breachesOf } from '../admission/limit-bounds';
import { chargesOf, figureOf, refusalsOf, usageOf, type Charge } from '../admission/quota-usage';
import { listSome } from '../util/words';
import { schedulerCharge } from '../kubernetes/charge';
import { assumedIn } from '../kubernetes/injected';
import { amountIn, type Container, type Pod } from '../kubernetes/pod';
import { isResource, max, type Quantity } from '../kubernetes/quantity';
import type { Refusal } from './refusals';
import type { Resize } from './request';

/** Finds the reasons why the namespace's LimitRanges and ResourceQuotas would refuse a resize. */
export function refusalsAtAdmission(resize: Resize): Refusal[] {
  const { after, pairs, surroundings, conflicts, cluster } = resize;
  if (pairs.length === 0 || !cluster.can.resize) return [];
  // Before the resize subresource existed, a resize was an ordinary pod update, which LimitRanges do not check.
  const breaches = breachesOf(after, cluster.can.resizeSubresource ? surroundings.limitRanges : [])
    .filter((breach) => conflicts.every(({ resource }) => resource !== breach.resource))
    .map((breach): Refusal => ({
      message: `${breach.range.title} refuses it: ${describeBreach(breach, after)}.`,
      cause: 'limit-range',
    }));
  if (breaches.length + conflicts.length > 0) return breaches;
  return chargesOf(after, surroundings, cluster).flatMap((charge) => refusalsOfQuota(charge, resize));
}

/**
 * Like a new pod, a resized pod must set every resource that the quota limits. The quota is charged only the increase.
 */
function refusalsOfQuota(charge: Charge, resize: Resize): Refusal[] {
  const { title, spec } = charge.quota;
  const [refusal] = refusalsOf(resize.after, [charge]);
  if (refusal && 'unstated' in refusal) {
    const lacks = refusal.unstated.map(({ block, list, resource }) => `${list}.${resource} of ${block.name}`);
    return [{ message: `${title} refuses it: the pod must state ${listSome(lacks)}.`, cause: 'unstated' }];
  }
  return [...spec.hard].flatMap(([key, hard]): Refusal[] => {
    const [old, wanted] = [heldBy(resize.before, key, resize), heldBy(resize.after, key, resize)];
    // Without status.used on the quota, this pod is its only known user.
    const used = spec.used.get(key) ?? old;
    if (wanted <= old || used + wanted - old <= hard) return [];
    const [increase, inUse, most] = [wanted - old, used, hard].map((amount) => formatUsage(amount, key));
    const message = `${title} refuses it: it adds ${increase ?? ''} to ${key}, and ${inUse ?? ''} of ${most ?? ''} is in use.`;
    return [{ message, cause: 'quota' }];
  });
}

/** A pod uses the larger of its spec and its status, so a decrease frees no quota until the node has applied it. */
function heldBy(pod: Pod, key: string, { status, cluster }: Resize): Quantity {
  const { list, resource = '' } = figureOf(key) ?? {};
  if (status === undefined || !isResource(resource)) return usageOf(pod, key);
  if (list === 'requests') return schedulerCharge(pod, status, cluster)[resource];
  const isInfeasible = (status.pending?.reason ?? status.resize) === 'Infeasible';
  const inForce = (container: Container): Container => {
    const actual = container.role === 'init' ? undefined : status.containers.get(container.name)?.actual;
    if (actual === undefined) return container;
    const amount = max(amountIn(actual.limits, resource), isInfeasible ? 0n : amountIn(container.limits, resource));
    return { ...container, limits: new Map([[resource, amount]]) };
  };
  return usageOf({ ...pod, containers: pod.containers.map(inForce) }, key);
}

/** Describes what the result depends on but podfit could not check. */
export function doubtsAtAdmission(resize: Resize): string[] {
  const { before, after, surroundings, conflicts, cluster } = resize;
  const grows = ({ quota: { spec } }: Charge): boolean =>
    [...spec.hard.keys()].some(
      (key) => !spec.used.has(key) && heldBy(after, key, resize) > heldBy(before, key, resize),
    );
  const assumed = assumedIn(before);
  return [
    ...conflicts.map((conflict) => `LimitRanges were not fully checked: ${describeConflict(conflict)}.`),
    ...surroundings.doubts.map((doubt) => `It was not checked against ${describeDoubt(doubt)}.`),
    ...chargesOf(after, surroundings, cluster)
      .filter(grows)
      .map(({ quota }) => `${quota.title} has no status.used, so what other pods take of it is not counted.`),
    ...(assumed.length > 0
      ? [`The requests and limits of ${listSome(assumed)} are assumed. A Pod from the cluster has the real ones.`]
      : []),
  ];
}
