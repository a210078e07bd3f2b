import { getAmount, type Container, type ListName, type Pod } from '../kubernetes/pod';
import { computeQos } from '../kubernetes/qos';
import { ONE, type Quantity } from '../kubernetes/quantity';
import { computePodTotal } from '../kubernetes/requests';
import type { Cluster } from '../kubernetes/versions';
import type { Quota } from '../workloads/cluster/cluster-object';
import type { QuotaScope } from '../workloads/cluster/quota';
import type { AdmissionContext } from '../workloads/cluster/admission-context';

/** The request or limit that a key of a quota's `spec.hard` restricts. */
export interface QuotaResource {
  readonly list: ListName;
  readonly resource: string;
}

/** What one pod takes from a quota that applies to it, by key of `spec.hard`. Keys with no usage are left out. */
export interface QuotaCharge {
  readonly quota: Quota;
  readonly usage: ReadonlyMap<string, Quantity>;
}

/**
 * Why a quota refuses even one pod: a container omits a quantity that the quota restricts, or the pod alone exceeds it.
 */
export type QuotaRefusal = { readonly quota: Quota } & (
  { readonly unstated: readonly UnsetQuantity[] } | { readonly exceeded: readonly ExceededQuota[] }
);

export interface UnsetQuantity extends QuotaResource {
  readonly block: Container;
}

export interface ExceededQuota {
  readonly key: string;
  readonly amount: Quantity;
  readonly hard: Quantity;
}

const POD_COUNTS = ['pods', 'count/pods'];
const QUOTA_RESOURCES = new Map<string, QuotaResource>(
  ['cpu', 'memory', 'ephemeral-storage'].flatMap((resource) => [
    [resource, { list: 'requests', resource }],
    [`requests.${resource}`, { list: 'requests', resource }],
    [`limits.${resource}`, { list: 'limits', resource }],
  ]),
);

/**
 * Returns what a key of `spec.hard` restricts. For hugepages and extended resources, only requests can be restricted.
 */
export function parseQuotaKey(key: string): QuotaResource | undefined {
  const known = QUOTA_RESOURCES.get(key);
  if (known) return known;
  const [, pages, extended] = /^(?:requests\.)?(hugepages-.*)|^requests\.(.+\/.*)/.exec(key) ?? [];
  const resource = pages ?? (extended?.includes('kubernetes.io/') ? undefined : extended);
  return resource === undefined ? undefined : { list: 'requests', resource };
}

export function getQuotaUsage(pod: Pod, key: string): Quantity {
  const restricted = parseQuotaKey(key);
  if (restricted === undefined) return POD_COUNTS.includes(key) ? ONE : 0n;
  const total = computePodTotal(pod, restricted.list, restricted.resource) ?? 0n;
  // Overhead is added only to a limit that the pod has.
  return restricted.list === 'limits' && total === 0n ? 0n : total + getAmount(pod.overhead, restricted.resource);
}

/** Returns the pod's usage of each quota whose scopes all match it. */
export function chargeQuotas(
  pod: Pod,
  { quotas, defaultPriorityClass }: AdmissionContext,
  cluster: Cluster,
): QuotaCharge[] {
  const charges: QuotaCharge[] = [];
  for (const quota of quotas) {
    if (!quota.spec.scopes.every((scope) => isInScope(pod, scope, defaultPriorityClass, cluster))) continue;
    const usage = new Map<string, Quantity>();
    for (const key of quota.spec.hard.keys()) {
      const amount = getQuotaUsage(pod, key);
      if (amount > 0n) usage.set(key, amount);
    }
    charges.push({ quota, usage });
  }
  return charges;
}

function isInScope(
  pod: Pod,
  { name, operator, values }: QuotaScope,
  defaultClass: string | undefined,
  cluster: Cluster,
): boolean {
  const { hasDeadline = false, priorityClass = defaultClass, hasCrossNamespaceAffinity = false } = pod.traits ?? {};
  if (name.endsWith('Terminating')) return hasDeadline === (name === 'Terminating');
  if (name.endsWith('BestEffort')) return (computeQos(pod, cluster) === 'BestEffort') === (name === 'BestEffort');
  if (name === 'CrossNamespacePodAffinity') return hasCrossNamespaceAffinity;
  if (name !== 'PriorityClass' || priorityClass === null) return false;
  const isNamed = priorityClass !== undefined && (values.length === 0 || values.includes(priorityClass));
  return isNamed === (operator === 'In' || operator === 'Exists');
}

export function findQuotaRefusals(pod: Pod, charges: readonly QuotaCharge[]): QuotaRefusal[] {
  return charges.map((charge) => findQuotaRefusal(pod, charge)).filter((refusal) => refusal !== undefined);
}

function findQuotaRefusal(pod: Pod, { quota, usage }: QuotaCharge): QuotaRefusal | undefined {
  const unstated = findUnsetQuantities(pod, quota);
  if (unstated.length > 0) return { quota, unstated };
  const exceeded = [];
  for (const [key, amount] of usage) {
    const hard = getAmount(quota.spec.hard, key);
    if (amount > hard) exceeded.push({ key, amount, hard });
  }
  return exceeded.length > 0 ? { quota, exceeded } : undefined;
}

/**
 * Every container must set each CPU or memory quantity that the quota restricts, unless the pod has pod-level
 * resources.
 */
function findUnsetQuantities({ containers, podLevel }: Pod, quota: Quota): UnsetQuantity[] {
  if (podLevel && podLevel.requests.size + podLevel.limits.size > 0) return [];
  const unstated: UnsetQuantity[] = [];
  for (const block of containers) {
    for (const key of quota.spec.hard.keys()) {
      const restricted = QUOTA_RESOURCES.get(key);
      if (!restricted || restricted.resource === 'ephemeral-storage' || block[restricted.list].has(restricted.resource))
        continue;
      const isAlias = key === restricted.resource && quota.spec.hard.has(`requests.${key}`);
      if (!isAlias) unstated.push({ ...restricted, block });
    }
  }
  return unstated;
}
