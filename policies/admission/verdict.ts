import { NONE } from '../util/lists';
import type { Note } from '../util/note';
import type { Pod } from '../kubernetes/pod';
import { isResource } from '../kubernetes/quantity';
import type { Breach } from './limit-bounds';
import type { Conflict } from './limit-defaults';
import type { Charge, QuotaRefusal } from './quota-usage';

/** The pod that leaves the API server. Each step speaks only if those before it have let the pod by. */
export interface Verdict {
  readonly pod: Pod;
  /** Figures that are left open. With any, the pod is not the whole truth. */
  readonly conflicts: readonly Conflict[];
  /** Why validation refuses the pod, whatever its LimitRanges. */
  readonly problems: readonly Note[];
  /** Why validation refuses it only once it has a LimitRange's defaults. */
  readonly clashes: readonly Note[];
  readonly breaches: readonly Breach[];
  readonly charges: readonly Charge[];
  readonly refusals: readonly QuotaRefusal[];
}

/** A pod that no LimitRange or quota has a say in. */
export function unopposed(pod: Pod, problems: readonly Note[]): Verdict {
  return { pod, conflicts: NONE, problems, clashes: NONE, breaches: NONE, charges: NONE, refusals: NONE };
}

export function isRefused({ problems, clashes, breaches, refusals }: Verdict): boolean {
  return problems.length + clashes.length + breaches.length + refusals.length > 0;
}

/** A CPU or memory figure is not known, so neither is the size. */
export function isOpen({ conflicts }: Verdict): boolean {
  return conflicts.some(({ resource }) => isResource(resource));
}
