import type { Edit } from '../util/edit';
import type { FlavorSize } from '../platforms/catalog';
import type { PlacedWorkload } from '../workloads/inventory';

/** A rule's suggestion that `podfit fix` applies. */
export interface AppliedFix {
  readonly rule: string;
  readonly message: string;
  readonly edits: readonly Edit[];
}

/** A rule's suggestion that `podfit fix` leaves to a person. */
export interface SkippedFix extends AppliedFix {
  readonly skipReason: string;
  /** A sentence on where to make the change, if that is not the workload's own manifest. */
  readonly advice?: string;
}

/** A Helm value that `podfit fix` sets, or removes if `value` is null. */
export interface HelmValueEdit {
  readonly file: string;
  readonly key: string;
  readonly value: string | null;
}

/** Why a workload's flavor annotations are not written. */
export interface SkippedFlavor {
  readonly skipReason: string;
  /** Whole sentences on another way to apply the flavor. */
  readonly advice?: string;
}

/**
 * What `podfit fix` does to one workload, with or without `--render`. It starts as a plan. A later step that cannot
 * write a part of the plan calls `skipSuggestions` or `skipFlavor`, so the same record ends up as the result.
 * All edit paths start at the workload.
 */
export interface WorkloadFix {
  /** The workload as it is written. */
  readonly item: PlacedWorkload;
  /** The flavor of `item`. */
  readonly flavorBefore: FlavorSize | null;
  /** The edits that write the flavor of `item`. They are the fallback if the suggestions cannot be written. */
  readonly flavorEdits: readonly Edit[];
  /** The workload after the suggestions. */
  readonly fixedItem: PlacedWorkload;
  /** Everything to write: the applied suggestions, and the flavor that results from them. */
  readonly edits: readonly Edit[];
  readonly applied: readonly AppliedFix[];
  /** The suggestions of findings that `applied` clears along the way. They stand or fall with it. */
  readonly superseded?: readonly AppliedFix[];
  readonly skipped: readonly SkippedFix[];
  readonly skippedFlavor?: SkippedFlavor;
  /** Where the suggestions are written, if a chart renders the workload. */
  readonly helmValues?: readonly HelmValueEdit[];
}

/** Gives up the suggestions that were to be applied. Only the flavor of the unchanged workload is left to write. */
export function skipSuggestions<Fix extends WorkloadFix>(fix: Fix, skipReason: string): Fix {
  const given = [...fix.applied, ...(fix.superseded ?? [])];
  const skipped = [...given.map((suggestion) => ({ ...suggestion, skipReason })), ...fix.skipped];
  return { ...fix, fixedItem: fix.item, edits: fix.flavorEdits, applied: [], superseded: [], skipped };
}

/** Gives up the flavor too, so that nothing is left to write. */
export function skipFlavor<Fix extends WorkloadFix>(fix: Fix, skipReason: string, advice?: string): Fix {
  const skippedFlavor = fix.flavorEdits.length > 0 ? { skipReason, advice } : undefined;
  return { ...skipSuggestions(fix, skipReason), edits: [], skippedFlavor };
}
