import { reportedId } from './platforms';
import { entryOf } from './report/entry';
import type { Report } from './report/report';
import { totalsOf } from './report/totals';
import { RunJudge } from './rules/run-judge';
import { configure, type Config } from './settings/config';
import type { Settings } from './settings/settings';
import { flavorEdits, withFlavorApplied } from './sizing/edits';
import { sizerFor } from './sizing/sizer';
import type { Sizing } from './sizing/sizing';
import { Inventory, inventoryOf, type PlacedWorkload } from './workloads/inventory';
import { tiesIn } from './workloads/ties';

// The pipeline: read → admit → size → judge → report. Every host enters here.

export { menderFor } from './fix/mender';
export { findingsIn } from './rules/judge-early';
export { editsIn } from './sizing/edits';
export { configure, Inventory, sizerFor, type Config };

/** What a host adds to a run. */
export interface Host {
  /** Whether it writes this workload's flavor. The rules judge the pod as it will be deployed. */
  readonly applies?: (item: PlacedWorkload) => boolean;
  /** What is worth knowing but is no finding. */
  readonly notesOn?: (sizing: Sizing, item: PlacedWorkload) => readonly string[];
}

/** Sizes and judges Kubernetes objects as they are written, and changes none. Throws only for bad settings. */
export function evaluate(objectOrObjects: unknown, settings?: Settings): Report {
  const config = configure(settings);
  return reportOn(inventoryOf(objectOrObjects, config), config);
}

/** The report has a row for each of the inventory's workloads, in their order. No sizing is kept beyond its row. */
export function reportOn(inventory: Inventory, config: Config, { applies, notesOn }: Host = {}): Report {
  const ties = tiesIn(inventory);
  const sizingOf = sizerFor(inventory, config);
  const judge = new RunJudge(inventory, ties, sizingOf, config);
  const deployed = (item: PlacedWorkload, asWritten: Sizing, edits = flavorEdits(asWritten)): Sizing =>
    applies?.(item) ? withFlavorApplied(asWritten, edits) : asWritten;

  const workloads = inventory.workloads.map((item) => {
    const asWritten = sizingOf(item); // Admits the pod, then sizes it: `size` in sizing/sizing.ts.
    const edits = flavorEdits(asWritten);
    const sizing = deployed(item, asWritten, edits);
    const { findings, isOpen, reliefs } = judge.findingsOn(item, sizing);
    // The findings on a borrowed template stay with its lender, where they can be mended.
    const lender = ties.lenders.get(item);
    const shown = lender ? deployed(lender, sizingOf(lender)) : sizing;
    const notes = notesOn?.(sizing, item) ?? [];
    const row = entryOf(item, shown, { edits, findings, isOpen, notes }, ties);
    judge.count(item, shown, row, reliefs);
    return row;
  });

  const platform = reportedId(config.platform.profile);
  const totals = totalsOf(workloads, config.prices);
  const findings = judge.close();
  return { version: 1, ...(platform && { platform }), workloads, findings, errors: inventory.errors, totals };
}
