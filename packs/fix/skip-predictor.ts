import type { SkippedFix } from '../../policies/fix/workload-fix';
import type { Finding } from '../../policies/rules/finding';
import type { PlacedWorkload } from '../../policies/workloads/inventory';
import type { TargetInventory, TargetListener } from '../scan/target-inventory';

export type SkipReason = Pick<SkippedFix, 'rule' | 'skipReason'>;

/** Watches the reading of the targets, and then says which of the marked findings `fix` would skip. */
export interface SkipPredictor {
  readonly listen: (target: string | undefined) => TargetListener;
  readonly predict: (
    targets: readonly TargetInventory[],
    marked: ReadonlyMap<PlacedWorkload, readonly Finding[]>,
  ) => ReadonlyMap<PlacedWorkload, readonly SkipReason[]>;
}
