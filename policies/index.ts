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

// This file is the engine's pipeline, which every host calls: read, admit, size, run the rules, report.

export { menderFor } from './fix/mender';
export { findingsIn } from './rules/judge-early';
export { editsIn } from './sizing/edits';
export { configure, Inventory, sizerFor, type Config };

/** The points at which a host (the command, Pulumi or cdk8s) takes part in a run. */
export interface Host {
  /** Whether the host writes this workload's flavor annotations. The rules check the pod as it will be deployed. */
  readonly applies?: (item: PlacedWorkload) => boolean;
  /** Returns remarks for the workload's row that are not findings. */
  readonly notesOn?: (sizing: Sizing, item: PlacedWorkload) => readonly string[];
}

/** Sizes and checks Kubernetes objects as they are written, and changes none. It throws only for bad settings. */
export function evaluate(objectOrObjects: unknown, settings?: Settings): Report {
  const config = configure(settings);
  return reportOn(inventoryOf(objectOrObjects, config), config);
}

/**
 * Builds a report with a row for each workload, in the inventory's order. To save memory, each sizing is dropped once
 * its row is made.
 */
export function reportOn(inventory: Inventory, config: Config, { applies, notesOn }: Host = {}): Report {
  const ties = tiesIn(inventory);
  const sizingOf = sizerFor(inventory, config);
  const judge = new RunJudge(inventory, ties, sizingOf, config);
  const deployed = (item: PlacedWorkload, asWritten: Sizing, edits = flavorEdits(asWritten)): Sizing =>
    applies?.(item) ? withFlavorApplied(asWritten, edits) : asWritten;

  const workloads = inventory.workloads.map((item) => {
    const asWritten = sizingOf(item); // Admits the pod, then sizes it: `sizeWorkload` in sizing/sizing.ts.
    const edits = flavorEdits(asWritten);
    const sizing = deployed(item, asWritten, edits);
    const { findings, isOpen, reductions } = judge.findingsOn(item, sizing);
    // A workload that takes its pod template from another is shown at that one's size. The findings on the template
    // stay with its source, where they can be fixed.
    const lender = ties.lenders.get(item);
    const shown = lender ? deployed(lender, sizingOf(lender)) : sizing;
    const notes = notesOn?.(sizing, item) ?? [];
    const row = entryOf(item, shown, { edits, findings, isOpen, notes }, ties);
    judge.count(item, shown, row, reductions);
    return row;
  });

  const platform = reportedId(config.platform.profile);
  const totals = totalsOf(workloads, config.prices);
  const findings = judge.close();
  return { version: 1, ...(platform && { platform }), workloads, findings, errors: inventory.errors, totals };
}
