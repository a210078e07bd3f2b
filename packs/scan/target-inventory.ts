import type { WorkloadReport } from '../../policies/report/report';
import type { Coverage } from '../../policies/report/coverage';
import type { Inventory, PlacedWorkload } from '../../policies/workloads/inventory';
import type { TargetRender } from '../render/discovery/render-candidates';
import type { RenderedObject } from '../render/rendering';
import type { ScanListener } from './scan';
import type { ScanOptions } from './options';

/** One target, read into an inventory. */
export interface TargetInventory {
  /** Undefined in a run that renders nothing. */
  readonly name: string | undefined;
  readonly inventory: Inventory;
  /** The real paths of the files that went into its renders, also of those that failed. */
  readonly usedFiles: ReadonlySet<string>;
  /** One of its renders failed. The causes are among the inventory's errors. */
  readonly hasFailed: boolean;
  readonly renders?: readonly TargetRender[];
  readonly isDeclared?: boolean;
  /** Counts its renders. Undefined in a run that renders nothing. */
  readonly coverage?: Coverage;
  /** It was inferred, and fails or lacks its values, which `podfit init --discover` would settle. */
  readonly needsSettings?: boolean;
}

export interface TargetListener extends ScanListener {
  /** For each object that a render gave. `onDocument` is for plain files. */
  readonly onObject?: (object: RenderedObject, items: readonly PlacedWorkload[]) => void;
}

export interface ReadTargetsOptions extends ScanOptions {
  /**
   * A copy of the checkout to render in its stead, with `search.base` as the working directory's place in it. Lines
   * are looked up when a finding needs one, so the copy must last until the targets are judged.
   */
  readonly root?: string;
  /** The checkout whose git remotes stand for the repository. Default: for a copy, that of the working directory. */
  readonly original?: string;
  /** Where the paths of the setting `targets` start. Default: the place of the settings file, seen from `search.base`. */
  readonly targetsFolder?: string;
  /** `--target` may name one that is not there, as on one side of a diff. */
  readonly allowsUnknown?: boolean;
  readonly createListener?: (target: string | undefined) => TargetListener;
}

/** Takes the mark `[fix]` off the suggestions that `podfit fix` would skip. It must watch the targets being read. */
export interface FixMarks {
  readonly listen: (other: ReadTargetsOptions['createListener']) => ReadTargetsOptions['createListener'];
  /** The rows must be in the order of the targets, and then of their inventories. */
  readonly apply: (targets: readonly TargetInventory[], rows: readonly WorkloadReport[]) => WorkloadReport[];
}
