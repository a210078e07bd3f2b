import { describeOrigin } from '../admission/describe';
import type { Path } from '../basics/path';
import { listSome } from '../basics/words';
import { amountIn, sourcePath, type Requirements } from '../kubernetes/pod';
import { divideUp, formatQuantity, GIB, MIB, type Amounts, type Quantity, type Resource } from '../kubernetes/quantity';
import type { Need, Term } from './need';

const HALF_GIB = GIB / 2n;

export const RESOURCE_WORDS: Readonly<Record<Resource, string>> = { cpu: 'CPU', memory: 'memory' };

/** For prose: `1.5 vCPU`, `4.5 GiB`, `300 MiB`. Rounded up, so that a need never looks as if it fitted. */
export function describeAmount(amount: Quantity, resource: Resource): string {
  if (resource === 'cpu') return `${Number(amount) / 1000} vCPU`;
  if (amount % HALF_GIB === 0n) return `${Number(amount / HALF_GIB) / 2} GiB`;
  return `${Number(divideUp(amount * 10n, MIB)) / 10} MiB`;
}

export function describeAmounts({ cpu, memory }: Amounts): string {
  return `${describeAmount(cpu, 'cpu')} / ${describeAmount(memory, 'memory')}`;
}

export function describeFlavor({ cpu, memoryGiB }: { readonly cpu: number; readonly memoryGiB: number }): string {
  return `${cpu} vCPU / ${memoryGiB} GiB`;
}

const TERM_WORDS: Readonly<Record<Term['kind'], string>> = {
  requests: 'requests',
  init: 'requests while initialising',
  limit: 'limit',
  'pod-level': 'pod-level',
};

/** Who asks for what in the term that set one figure: `requests: api 32, proxy 1`. */
export function describeTerm(need: Need, resource: Resource): string {
  const { kind, list } = need.terms[resource];
  const shares = largestFirst(need.terms[resource], resource).map((block) => {
    const figure = formatQuantity(amountIn(block[list], resource), resource);
    const origin = describeOrigin(block, list, resource);
    const cause = kind === 'pod-level' && origin !== '' ? ' by default' : origin;
    return `${kind === 'pod-level' ? list.slice(0, -1) : block.name} ${figure}${cause}`;
  });
  const terms =
    kind === 'pod-level' ? `pod-level ${shares.join()}` : `${TERM_WORDS[kind]}: ${listSome(shares) || 'none'}`;
  return resource === 'memory' && need.reserved > 0n
    ? `${terms}, plus ${formatQuantity(need.reserved, 'memory')} reserved`
    : terms;
}

/** `needs 33 vCPU / 96 GiB (requests: api 32, proxy 1)`, with the origin of the resources named. */
export function describeNeed(need: Need, causes: readonly Resource[]): string {
  const label = (resource: Resource): string =>
    causes.length > 1 || resource === 'memory' ? `${RESOURCE_WORDS[resource]} ` : '';
  const origins = causes.map((resource) => label(resource) + describeTerm(need, resource));
  return `needs ${describeAmounts(need)}${origins.length > 0 ? ` (${origins.join('; ')})` : ''}`;
}

/** The field that adds most to one figure of the need. */
export function largestFigurePath(need: Need, resource: Resource): Path | undefined {
  const term = need.terms[resource];
  const [block] = largestFirst(term, resource);
  return block && sourcePath(block, term.list, resource);
}

function largestFirst({ blocks, list }: Term, resource: Resource): Requirements[] {
  const amountOf = (block: Requirements): Quantity => amountIn(block[list], resource);
  const sharers = blocks.filter((block) => amountOf(block) > 0n);
  // The largest mostly comes first already, and a sort is slow even for two.
  const isSorted = sharers.every((block, index) => amountOf(block) <= amountOf(sharers[index - 1] ?? block));
  return isSorted ? sharers : sharers.sort((a, b) => Number(amountOf(b) - amountOf(a)));
}
