import { listSome } from '../util/words';
import { getAmount, findQuantityOrigin, type ListName, type Pod, type ResourceBlock } from '../kubernetes/pod';
import { formatQuantity, ONE, type Quantity } from '../kubernetes/quantity';
import { listStartupPhases, sumBlocks, computePodTotal } from '../kubernetes/requests';
import type { UncertainObject } from '../workloads/cluster/admission-context';
import type { LimitViolation } from './limit-bounds';
import type { DefaultConflict } from './limit-defaults';
import { parseQuotaKey } from './quota-usage';

const ORIGIN_WORDS = { manifest: '', limit: ' from its limit', containers: ' from the containers' };

/** Says where a quantity came from, as in ` from LimitRange shop/limits`. It is empty if the manifest sets it. */
export function describeOrigin(block: ResourceBlock, list: ListName, resource: string): string {
  const origin = findQuantityOrigin(block, list, resource);
  if (origin.from === 'injector' && origin.source === 'assumed') return ` assumed for ${origin.by}`;
  return 'by' in origin ? ` from ${origin.by}` : ORIGIN_WORDS[origin.from];
}

/** Returns the containers, or the pod level, that make up the pod's total of a request or limit, largest first. */
export function listContributors({ containers, podLevel }: Pod, list: ListName, resource: string): ResourceBlock[] {
  if (podLevel?.[list].has(resource)) return [podLevel];
  const amountOf = (block: ResourceBlock): Quantity => getAmount(block[list], resource);
  const peak = listStartupPhases(containers).reduce((a, b) =>
    sumBlocks(b, list, resource) > sumBlocks(a, list, resource) ? b : a,
  );
  return peak.filter((block) => block[list].has(resource)).sort((a, b) => Number(amountOf(b) - amountOf(a)));
}

/** Lists what each container adds to a total, as in `app 1, proxy 500m from LimitRange shop/limits`. */
export function describeShares(pod: Pod, list: ListName, resource: string): string {
  const describe = (block: ResourceBlock): string =>
    `${block.name} ${formatQuantity(getAmount(block[list], resource), resource)}${describeOrigin(block, list, resource)}`;
  return listSome(listContributors(pod, list, resource).map(describe));
}

/** For example: `container app has limits.cpu 4, above the max of 2 for a container`. */
export function describeViolation({ block, bound, allowed, list, resource }: LimitViolation, pod: Pod): string {
  const amountOf = (which: ListName): Quantity | undefined =>
    block ? block[which].get(resource) : computePodTotal(pod, which, resource);
  const describeQuantity = (which: ListName): string => {
    const amount = amountOf(which);
    if (amount === undefined) return `no ${which}.${resource}`;
    const origin = block ? describeOrigin(block, which, resource) : ` (${describeShares(pod, which, resource)})`;
    return `${which}.${resource} ${formatQuantity(amount, resource)}${origin}`;
  };
  const has = `${block ? `container ${block.name}` : 'the pod'} has ${describeQuantity(list)}`;
  const isRatio = bound === 'maxLimitRequestRatio';
  const stated = isRatio ? Number(allowed) / Number(ONE) : formatQuantity(allowed, resource);
  const rule = `the ${bound} of ${stated} for a ${block ? 'container' : 'pod'}`;
  const amount = amountOf(list);
  if (amount === undefined) return `${has}, and needs one to meet ${rule}`;
  if (!isRatio) return `${has}, ${bound === 'min' ? 'below' : 'above'} ${rule}`;
  if (amount === 0n) return `${has}, and needs more than zero to meet ${rule}`;
  const times = Math.ceil((Number(amount) / Number(amountOf('requests'))) * 100) / 100;
  return `${has} and ${describeQuantity('requests')}: ${times} times as much, above ${rule}`;
}

/** For example: `limits.cpu of app would be 1 by LimitRange shop/a or 2 by LimitRange shop/b`. */
export function describeConflict({ block, list, resource, candidates }: DefaultConflict): string {
  const quantities = candidates.map(({ range, amount }) => `${formatQuantity(amount, resource)} by ${range.title}`);
  return `${list}.${resource} of ${block.name} would be ${quantities.join(' or ')}`;
}

const UNCERTAINTY_WORDS: Readonly<Record<UncertainObject['cause'], string>> = {
  unknown: 'which is not fully known yet',
  unplaced: 'whose namespace it may or may not run in',
  copies: 'which is defined more than once, in different ways',
  patched: 'which a kustomization may patch',
  unrendered: 'which only some kustomizations deploy with it',
  kept: 'as the cluster has it, with a label or annotation that the manifest lacks and that applying it may leave in place',
};

/** Names a cluster object that may or may not apply to a pod, and says why that is uncertain. */
export function describeUncertainObject({ object, cause }: UncertainObject): string {
  return `${object.title}, ${UNCERTAINTY_WORDS[cause]}`;
}

/** Formats an amount for a key of a quota's `spec.hard`, which limits either a resource or a number of objects. */
export function formatUsage(amount: Quantity, key: string): string {
  const resource = parseQuotaKey(key)?.resource;
  return resource === undefined ? String(amount / ONE) : formatQuantity(amount, resource);
}
