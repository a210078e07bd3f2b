// The data that the HTML report embeds as JSON. Text and sums are ready-made: the page only draws, filters and sorts.

export interface ReportPage {
  readonly title: string;
  readonly subtitle: string;
  readonly tiles: readonly Tile[];
  /** Errors for input that could not be read, and is therefore missing from the totals. */
  readonly alerts: readonly string[];
  /** The parts of a bill, in the order of `PartAmounts`. */
  readonly parts: readonly PartKey[];
  /** The platforms, in the order of each row's `bills`. A report of `podfit check` has one. */
  readonly platforms: readonly { readonly name: string; readonly currency: string }[];
  /** There is no total for several targets, since they are often alternatives to each other. */
  readonly total?: PageRow;
  readonly targets: readonly PageRow[];
  readonly namespaces: readonly PageRow[];
  readonly workloads: readonly PageRow[];
  readonly savings: readonly SavingItem[];
  readonly findings: readonly FindingItem[];
  readonly method: string;
}

export interface Tile {
  readonly label: string;
  readonly value: string;
  readonly note: string;
}

export interface PartKey {
  readonly id: string;
  readonly label: string;
  readonly help: string;
}

/** An entry that the page can search for and filter by target. */
export interface PageItem {
  readonly name: string;
  readonly location: string;
  readonly targets?: readonly string[];
}

export interface PageRow extends PageItem {
  readonly bills: readonly RowBill[];
}

/** An amount for each part of the bill, followed by the billed total. */
export type PartAmounts = readonly number[];

export interface RowBill {
  readonly note: string;
  /** The amounts are absent if nothing is billed. `cost` is also absent if there are no prices. */
  readonly cpu?: PartAmounts;
  readonly memory?: PartAmounts;
  readonly cost?: PartAmounts;
}

export interface SavingItem extends PageItem {
  readonly platform: string;
  readonly rule: string;
  readonly amount: string;
  readonly sizes: string;
  readonly change: string;
}

export interface FindingItem extends PageItem {
  readonly platforms: readonly string[];
  readonly level: string;
  readonly rule: string;
  readonly cause: readonly { readonly text: string; readonly isCommand: boolean }[];
  readonly suggestions: readonly { readonly text: string; readonly command?: string }[];
}
