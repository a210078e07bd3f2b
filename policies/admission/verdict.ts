import { NONE } from '../util/lists';
import type { Note } from '../util/note';
import type { Pod } from '../kubernetes/pod';
import { isResource } from '../kubernetes/quantity';
import type { Breach } from './limit-bounds';
import type { Conflict } from './limit-defaults';
import type { Charge, QuotaRefusal } from './quota-usage';

/** The pod after admission, and what each step found. A step reports only if the earlier steps accepted the pod. */
export interface Verdict {
  readonly pod: Pod;
  /** Quantities whose defaults conflict. If there are any, `pod` is incomplete. */
  readonly conflicts: readonly Conflict[];
  /** The validation errors that the pod has with or without its LimitRanges. */
  readonly problems: readonly Note[];
  /** The validation errors that the pod has only because of a LimitRange's defaults. */
  readonly clashes: readonly Note[];
  readonly breaches: readonly Breach[];
  readonly charges: readonly Charge[];
  readonly refusals: readonly QuotaRefusal[];
}

/** Builds the result for a pod that no LimitRange or quota is checked against. */
export function unopposed(pod: Pod, problems: readonly Note[]): Verdict {
  return { pod, conflicts: NONE, problems, clashes: NONE, breaches: NONE, charges: NONE, refusals: NONE };
}

export function isRefused({ problems, clashes, breaches, refusals }: Verdict): boolean {
  return problems.length + clashes.length + breaches.length + refusals.length > 0;
}

/** Whether a CPU or memory quantity depends on conflicting defaults, so that the size is not known. */
export function isOpen({ conflicts }: Verdict): boolean {
  return conflicts.some(({ resource }) => isResource(resource));
}
