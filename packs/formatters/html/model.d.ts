// What the command hands to the page. All words and sums are made beforehand: the page only draws, filters and sorts.

export interface Page {
  readonly title: string;
  readonly subtitle: string;
  readonly tiles: readonly Tile[];
  /** What the figures leave out. */
  readonly alerts: readonly string[];
  /** The parts of a bill, in the order of its figures. */
  readonly parts: readonly PartKey[];
  /** In the order of a row's bills. A check has one. */
  readonly platforms: readonly { readonly name: string; readonly currency: string }[];
  /** Absent where there are several targets, which are often alternatives. */
  readonly total?: Row;
  readonly targets: readonly Row[];
  readonly namespaces: readonly Row[];
  readonly workloads: readonly Row[];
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

/** What can be searched for, and narrowed to a target. */
export interface Item {
  readonly name: string;
  readonly place: string;
  readonly targets?: readonly string[];
}

export interface Row extends Item {
  readonly bills: readonly RowBill[];
}

/** A figure for each part, and then the billed total. */
export type Figures = readonly number[];

export interface RowBill {
  readonly note: string;
  /** These are absent where nothing is billed, and the cost also without prices. */
  readonly cpu?: Figures;
  readonly memory?: Figures;
  readonly cost?: Figures;
}

export interface SavingItem extends Item {
  readonly platform: string;
  readonly rule: string;
  readonly amount: string;
  readonly sizes: string;
  readonly change: string;
}

export interface FindingItem extends Item {
  readonly platforms: readonly string[];
  readonly level: string;
  readonly rule: string;
  readonly cause: readonly { readonly text: string; readonly isCommand: boolean }[];
  readonly waysOut: readonly { readonly text: string; readonly command?: string }[];
}
