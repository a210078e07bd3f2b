import { amountIn, type Container, type ListName, type Pod } from '../kubernetes/pod';
import { qosOf } from '../kubernetes/qos';
import { ONE, type Quantity } from '../kubernetes/quantity';
import { totalOf } from '../kubernetes/requests';
import type { Cluster } from '../kubernetes/versions';
import type { Quota } from '../workloads/cluster/cluster-object';
import type { Scope } from '../workloads/cluster/quota';
import type { Surroundings } from '../workloads/cluster/surroundings';

/** The request or limit that a key of a quota's `spec.hard` restricts. */
export interface Figure {
  readonly list: ListName;
  readonly resource: string;
}

/** What one pod takes from a quota that applies to it, by key of `spec.hard`. Keys with no usage are left out. */
export interface Charge {
  readonly quota: Quota;
  readonly usage: ReadonlyMap<string, Quantity>;
}

/**
 * Why a quota refuses even one pod: a container omits a quantity that the quota restricts, or the pod alone exceeds it.
 */
export type QuotaRefusal = { readonly quota: Quota } & (
  { readonly unstated: readonly Unstated[] } | { readonly exceeded: readonly Exceeded[] }
);

export interface Unstated extends Figure {
  readonly block: Container;
}

export interface Exceeded {
  readonly key: string;
  readonly amount: Quantity;
  readonly hard: Quantity;
}

const POD_COUNTS = ['pods', 'count/pods'];
const FIGURES = new Map<string, Figure>(
  ['cpu', 'memory', 'ephemeral-storage'].flatMap((resource) => [
    [resource, { list: 'requests', resource }],
    [`requests.${resource}`, { list: 'requests', resource }],
    [`limits.${resource}`, { list: 'limits', resource }],
  ]),
);

/**
 * Returns what a key of `spec.hard` restricts. For hugepages and extended resources, only requests can be restricted.
 */
export function figureOf(key: string): Figure | undefined {
  const known = FIGURES.get(key);
  if (known) return known;
  const [, pages, extended] = /^(?:requests\.)?(hugepages-.*)|^requests\.(.+\/.*)/.exec(key) ?? [];
  const resource = pages ?? (extended?.includes('kubernetes.io/') ? undefined : extended);
  return resource === undefined ? undefined : { list: 'requests', resource };
}

export function usageOf(pod: Pod, key: string): Quantity {
  const figure = figureOf(key);
  if (figure === undefined) return POD_COUNTS.includes(key) ? ONE : 0n;
  const total = totalOf(pod, figure.list, figure.resource) ?? 0n;
  // Overhead is added only to a limit that the pod has.
  return figure.list === 'limits' && total === 0n ? 0n : total + amountIn(pod.overhead, figure.resource);
}

/** Returns the pod's usage of each quota whose scopes all match it. */
export function chargesOf(pod: Pod, { quotas, defaultPriorityClass }: Surroundings, cluster: Cluster): Charge[] {
  const charges: Charge[] = [];
  for (const quota of quotas) {
    if (!quota.spec.scopes.every((scope) => isInScope(pod, scope, defaultPriorityClass, cluster))) continue;
    const usage = new Map<string, Quantity>();
    for (const key of quota.spec.hard.keys()) {
      const amount = usageOf(pod, key);
      if (amount > 0n) usage.set(key, amount);
    }
    charges.push({ quota, usage });
  }
  return charges;
}

function isInScope(
  pod: Pod,
  { name, operator, values }: Scope,
  usualClass: string | undefined,
  cluster: Cluster,
): boolean {
  const { hasDeadline = false, priorityClass = usualClass, hasCrossNamespaceAffinity = false } = pod.traits ?? {};
  if (name.endsWith('Terminating')) return hasDeadline === (name === 'Terminating');
  if (name.endsWith('BestEffort')) return (qosOf(pod, cluster) === 'BestEffort') === (name === 'BestEffort');
  if (name === 'CrossNamespacePodAffinity') return hasCrossNamespaceAffinity;
  if (name !== 'PriorityClass' || priorityClass === null) return false;
  const isNamed = priorityClass !== undefined && (values.length === 0 || values.includes(priorityClass));
  return isNamed === (operator === 'In' || operator === 'Exists');
}

export function refusalsOf(pod: Pod, charges: readonly Charge[]): QuotaRefusal[] {
  return charges.map((charge) => refusalOf(pod, charge)).filter((refusal) => refusal !== undefined);
}

function refusalOf(pod: Pod, { quota, usage }: Charge): QuotaRefusal | undefined {
  const unstated = unstatedFigures(pod, quota);
  if (unstated.length > 0) return { quota, unstated };
  const exceeded = [];
  for (const [key, amount] of usage) {
    const hard = amountIn(quota.spec.hard, key);
    if (amount > hard) exceeded.push({ key, amount, hard });
  }
  return exceeded.length > 0 ? { quota, exceeded } : undefined;
}

/**
 * Every container must set each CPU or memory quantity that the quota restricts, unless the pod has pod-level
 * resources.
 */
function unstatedFigures({ containers, podLevel }: Pod, quota: Quota): Unstated[] {
  if (podLevel && podLevel.requests.size + podLevel.limits.size > 0) return [];
  const unstated: Unstated[] = [];
  for (const block of containers) {
    for (const key of quota.spec.hard.keys()) {
      const figure = FIGURES.get(key);
      if (!figure || figure.resource === 'ephemeral-storage' || block[figure.list].has(figure.resource)) continue;
      const isAlias = key === figure.resource && quota.spec.hard.has(`requests.${key}`);
      if (!isAlias) unstated.push({ ...figure, block });
    }
  }
  return unstated;
}
