import { describeOrigin } from '../admission/describe';
import type { Path } from '../util/path';
import { listSome } from '../util/words';
import { amountIn, sourcePath, type ListName, type Requirements } from '../kubernetes/pod';
import { divideUp, formatQuantity, ONE, type Amounts, type Quantity, type Resource } from '../kubernetes/quantity';
import type { Need, Term } from './need';

const [MIB_BYTES, GIB_BYTES] = [2 ** 20, 2 ** 30];

export const RESOURCE_WORDS: Readonly<Record<Resource, string>> = { cpu: 'CPU', memory: 'memory' };

/** For prose: `1.5 vCPU`, `4.5 GiB`, `300 MiB`. Rounded up, so that a need never looks as if it fitted. */
export function describeAmount(amount: Quantity, resource: Resource): string {
  if (resource === 'cpu') return `${Number(amount) / 1000} vCPU`;
  const bytes = Number(divideUp(amount, ONE));
  if (bytes % (GIB_BYTES / 2) === 0) return `${bytes / GIB_BYTES} GiB`;
  // The least tenth that comes to as many whole bytes. A report holds 1.2Gi in whole bytes, just above 1228.8 MiB.
  return `${(Math.floor(((bytes - 1) * 10) / MIB_BYTES) + 1) / 10} MiB`;
}

export function describeAmounts({ cpu, memory }: Amounts): string {
  return `${describeAmount(cpu, 'cpu')} / ${describeAmount(memory, 'memory')}`;
}

export function describeFlavor({ cpu, memoryGiB }: { readonly cpu: number; readonly memoryGiB: number }): string {
  return `${cpu} vCPU / ${describeGiB(memoryGiB)}`;
}

/** Where sizes are continuous, 52 MiB would be 0.05078125 GiB. */
function describeGiB(figure: number): string {
  if (Math.round(figure * 1000) / 1000 === figure) return `${figure} GiB`;
  return Math.abs(figure) < 10 ? `${Number((figure * 1024).toFixed(1))} MiB` : `${Number(figure.toFixed(2))} GiB`;
}

const TERM_WORDS: Readonly<Record<Term['kind'], string>> = {
  requests: 'requests',
  init: 'requests while initialising',
  limit: 'limit',
  'pod-level': 'pod-level',
};

/** Who asks for what in the term that set one figure: `requests: api 32, proxy 1`. */
export function describeTerm(need: Need, resource: Resource): string {
  const term = need.terms[resource];
  const { kind } = term;
  const shares: string[] = [];
  for (const { block, list, amount } of largestFirst(term, resource)) {
    const origin = describeOrigin(block, list, resource);
    const own = list === term.list ? origin : ` as a request${origin}`;
    const cause = kind === 'pod-level' && origin !== '' ? ' by default' : own;
    shares.push(`${kind === 'pod-level' ? list.slice(0, -1) : block.name} ${formatQuantity(amount, resource)}${cause}`);
  }
  const label = TERM_WORDS[kind] + (kind === 'limit' && shares.length > 1 ? 's' : '');
  const terms = kind === 'pod-level' ? `pod-level ${shares.join()}` : `${label}: ${listSome(shares) || 'none'}`;
  return resource === 'memory' && need.reserved > 0n
    ? `${terms}, plus ${formatQuantity(need.reserved, 'memory')} reserved`
    : terms;
}

/** `needs 33 vCPU / 96 GiB (requests: api 32, proxy 1)`, with the origin of the resources named. */
export function describeNeed(need: Need, causes: readonly Resource[]): string {
  let origins = '';
  for (const resource of causes) {
    const label = causes.length > 1 || resource === 'memory' ? `${RESOURCE_WORDS[resource]} ` : '';
    origins += (origins === '' ? '' : '; ') + label + describeTerm(need, resource);
  }
  return `needs ${describeAmounts(need)}${origins === '' ? '' : ` (${origins})`}`;
}

/** The field that adds most to one figure of the need. */
export function largestFigurePath(need: Need, resource: Resource): Path | undefined {
  const [share] = largestFirst(need.terms[resource], resource);
  return share && sourcePath(share.block, share.list, resource);
}

/** The figure with which a block counts in a term. */
interface Share {
  readonly block: Requirements;
  readonly list: ListName;
  readonly amount: Quantity;
}

function largestFirst(term: Term, resource: Resource): Share[] {
  const shares: Share[] = [];
  let isSorted = true;
  for (const block of term.blocks) {
    const list = amountIn(block[term.list], resource) > 0n ? term.list : 'requests';
    const amount = amountIn(block[list], resource);
    if (amount === 0n) continue;
    isSorted &&= amount <= (shares.at(-1)?.amount ?? amount);
    shares.push({ block, list, amount });
  }
  // The largest mostly comes first already, and a sort is slow even for two.
  return isSorted ? shares : shares.sort((a, b) => Number(b.amount - a.amount));
}
