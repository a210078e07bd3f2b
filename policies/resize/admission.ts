import { describeViolation, describeConflict, describeUncertainObject, formatUsage } from '../admission/describe';
import { findLimitViolations } from '../admission/limit-bounds';
import {
  chargeQuotas,
  parseQuotaKey,
  findQuotaRefusals,
  getQuotaUsage,
  type QuotaCharge,
} from '../admission/quota-usage';
import { listSome } from '../util/words';
import { computeSchedulerRequests } from '../kubernetes/scheduler-requests';
import { listAssumedInjectors } from '../kubernetes/injected';
import { getAmount, type Container, type Pod } from '../kubernetes/pod';
import { isResource, max, type Quantity } from '../kubernetes/quantity';
import type { ResizeRefusal } from './refusals';
import type { Resize } from './resize';

/** Finds the reasons why the namespace's LimitRanges and ResourceQuotas would refuse a resize. */
export function findAdmissionRefusals(resize: Resize): ResizeRefusal[] {
  const { after, pairs, admissionContext, conflicts, cluster } = resize;
  if (pairs.length === 0 || !cluster.can.resize) return [];
  // Before the resize subresource existed, a resize was an ordinary pod update, which LimitRanges do not check.
  const violations = findLimitViolations(after, cluster.can.resizeSubresource ? admissionContext.limitRanges : [])
    .filter((violation) => conflicts.every(({ resource }) => resource !== violation.resource))
    .map((violation): ResizeRefusal => ({
      message: `${violation.range.title} refuses it: ${describeViolation(violation, after)}.`,
      cause: 'limit-range',
    }));
  if (violations.length + conflicts.length > 0) return violations;
  return chargeQuotas(after, admissionContext, cluster).flatMap((charge) => findResizeQuotaRefusals(charge, resize));
}

/**
 * Like a new pod, a resized pod must set every resource that the quota limits. The quota is charged only the increase.
 */
function findResizeQuotaRefusals(charge: QuotaCharge, resize: Resize): ResizeRefusal[] {
  const { title, spec } = charge.quota;
  const [refusal] = findQuotaRefusals(resize.after, [charge]);
  if (refusal && 'unstated' in refusal) {
    const lacks = refusal.unstated.map(({ block, list, resource }) => `${list}.${resource} of ${block.name}`);
    return [{ message: `${title} refuses it: the pod must state ${listSome(lacks)}.`, cause: 'unstated' }];
  }
  return [...spec.hard].flatMap(([key, hard]): ResizeRefusal[] => {
    const [old, wanted] = [computeQuotaUsage(resize.before, key, resize), computeQuotaUsage(resize.after, key, resize)];
    // Without status.used on the quota, this pod is its only known user.
    const used = spec.used.get(key) ?? old;
    if (wanted <= old || used + wanted - old <= hard) return [];
    const [increase, inUse, most] = [wanted - old, used, hard].map((amount) => formatUsage(amount, key));
    const message = `${title} refuses it: it adds ${increase ?? ''} to ${key}, and ${inUse ?? ''} of ${most ?? ''} is in use.`;
    return [{ message, cause: 'quota' }];
  });
}

/** A pod uses the larger of its spec and its status, so a decrease frees no quota until the node has applied it. */
function computeQuotaUsage(pod: Pod, key: string, { status, cluster }: Resize): Quantity {
  const { list, resource = '' } = parseQuotaKey(key) ?? {};
  if (status === undefined || !isResource(resource)) return getQuotaUsage(pod, key);
  if (list === 'requests') return computeSchedulerRequests(pod, status, cluster)[resource];
  const isInfeasible = (status.pending?.reason ?? status.resize) === 'Infeasible';
  const withActualLimits = (container: Container): Container => {
    const actual = container.role === 'init' ? undefined : status.containers.get(container.name)?.actual;
    if (actual === undefined) return container;
    const amount = max(getAmount(actual.limits, resource), isInfeasible ? 0n : getAmount(container.limits, resource));
    return { ...container, limits: new Map([[resource, amount]]) };
  };
  return getQuotaUsage({ ...pod, containers: pod.containers.map(withActualLimits) }, key);
}

/** Describes what the result depends on but podfit could not check. */
export function describeUncheckedAdmission(resize: Resize): string[] {
  const { before, after, admissionContext, conflicts, cluster } = resize;
  const grows = ({ quota: { spec } }: QuotaCharge): boolean =>
    [...spec.hard.keys()].some(
      (key) => !spec.used.has(key) && computeQuotaUsage(after, key, resize) > computeQuotaUsage(before, key, resize),
    );
  const assumed = listAssumedInjectors(before);
  return [
    ...conflicts.map((conflict) => `LimitRanges were not fully checked: ${describeConflict(conflict)}.`),
    ...admissionContext.uncertainObjects.map(
      (uncertainty) => `It was not checked against ${describeUncertainObject(uncertainty)}.`,
    ),
    ...chargeQuotas(after, admissionContext, cluster)
      .filter(grows)
      .map(({ quota }) => `${quota.title} has no status.used, so what other pods take of it is not counted.`),
    ...(assumed.length > 0
      ? [`The requests and limits of ${listSome(assumed)} are assumed. A Pod from the cluster has the real ones.`]
      : []),
  ];
}
