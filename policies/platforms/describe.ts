import { describeOrigin } from '../admission/describe';
import type { Path } from '../util/path';
import { listSome } from '../util/words';
import { getAmount, getSourcePath, type ListName, type ResourceBlock } from '../kubernetes/pod';
import { divideUp, formatQuantity, ONE, type Amounts, type Quantity, type ResourceName } from '../kubernetes/quantity';
import type { Need, NeedTerm } from './need';

const [MIB_BYTES, GIB_BYTES] = [2 ** 20, 2 ** 30];

export const RESOURCE_WORDS: Readonly<Record<ResourceName, string>> = { cpu: 'CPU', memory: 'memory' };

/**
 * Formats an amount as `1.5 vCPU`, `4.5 GiB` or `300 MiB`. It rounds up, so that a need never seems to fit when it does
 * not.
 */
export function describeAmount(amount: Quantity, resource: ResourceName): string {
  if (resource === 'cpu') return `${Number(amount) / 1000} vCPU`;
  const bytes = Number(divideUp(amount, ONE));
  if (bytes % (GIB_BYTES / 2) === 0) return `${bytes / GIB_BYTES} GiB`;
  // This rounds up to a tenth of a MiB, but ignores a fraction of a byte. A report holds 1.2Gi in whole bytes, which is
  // just above 1228.8 MiB, and that must not print as 1228.9.
  return `${(Math.floor(((bytes - 1) * 10) / MIB_BYTES) + 1) / 10} MiB`;
}

export function describeAmounts({ cpu, memory }: Amounts): string {
  return `${describeAmount(cpu, 'cpu')} / ${describeAmount(memory, 'memory')}`;
}

export function describeFlavor({ cpu, memoryGiB }: { readonly cpu: number; readonly memoryGiB: number }): string {
  return `${cpu} vCPU / ${describeGiB(memoryGiB)}`;
}

/**
 * Uses MiB for small uneven sizes. On a platform without fixed sizes, 52 MiB would otherwise print as 0.05078125 GiB.
 */
function describeGiB(gibibytes: number): string {
  if (Math.round(gibibytes * 1000) / 1000 === gibibytes) return `${gibibytes} GiB`;
  return Math.abs(gibibytes) < 10
    ? `${Number((gibibytes * 1024).toFixed(1))} MiB`
    : `${Number(gibibytes.toFixed(2))} GiB`;
}

const TERM_WORDS: Readonly<Record<NeedTerm['kind'], string>> = {
  requests: 'requests',
  init: 'requests while initialising',
  limit: 'limit',
  'pod-level': 'pod-level',
};

/** Says which containers set the need for one resource, as in `requests: api 32, proxy 1`. */
export function describeTerm(need: Need, resource: ResourceName): string {
  const term = need.terms[resource];
  const { kind } = term;
  const shares = listSharesLargestFirst(term, resource).map(({ block, list, amount }) => {
    const origin = describeOrigin(block, list, resource);
    const own = list === term.list ? origin : ` as a request${origin}`;
    const cause = kind === 'pod-level' && origin !== '' ? ' by default' : own;
    return `${kind === 'pod-level' ? list.slice(0, -1) : block.name} ${formatQuantity(amount, resource)}${cause}`;
  });
  const label = TERM_WORDS[kind] + (kind === 'limit' && shares.length > 1 ? 's' : '');
  const terms = kind === 'pod-level' ? `pod-level ${shares.join()}` : `${label}: ${listSome(shares) || 'none'}`;
  return resource === 'memory' && need.reserved > 0n
    ? `${terms}, plus ${formatQuantity(need.reserved, 'memory')} reserved`
    : terms;
}

/**
 * For example: `needs 33 vCPU / 96 GiB (requests: api 32, proxy 1)`. The brackets explain each resource in `causes`.
 */
export function describeNeed(need: Need, causes: readonly ResourceName[]): string {
  const origins = causes
    .map((resource) => {
      const label = causes.length > 1 || resource === 'memory' ? `${RESOURCE_WORDS[resource]} ` : '';
      return label + describeTerm(need, resource);
    })
    .join('; ');
  return `needs ${describeAmounts(need)}${origins === '' ? '' : ` (${origins})`}`;
}

/** Returns the path of the request or limit that adds most to the need for a resource. */
export function findLargestQuantityPath(need: Need, resource: ResourceName): Path | undefined {
  const [share] = listSharesLargestFirst(need.terms[resource], resource);
  return share && getSourcePath(share.block, share.list, resource);
}

/** What one container, or the pod level, adds to a term of the need. */
interface TermShare {
  readonly block: ResourceBlock;
  readonly list: ListName;
  readonly amount: Quantity;
}

function listSharesLargestFirst(term: NeedTerm, resource: ResourceName): TermShare[] {
  return term.blocks
    .map((block): TermShare => {
      const list = getAmount(block[term.list], resource) > 0n ? term.list : 'requests';
      return { block, list, amount: getAmount(block[list], resource) };
    })
    .filter(({ amount }) => amount > 0n)
    .sort((a, b) => Number(b.amount - a.amount));
}
