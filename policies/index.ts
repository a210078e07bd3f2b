import { getReportedPlatformId } from './platforms';
import { buildWorkloadRow } from './report/workload-row';
import { countPredictions } from './report/predictions';
import type { Report } from './report/report';
import { computeTotals } from './report/totals';
import { Enforcer } from './rules/enforcement';
import { RuleRunner } from './rules/rule-runner';
import { configure, type Config } from './settings/config';
import type { Settings } from './settings/settings';
import { planFlavorEdits, withFlavorApplied } from './sizing/edits';
import { createSizer } from './sizing/sizer';
import type { Sizing } from './sizing/sizing';
import { Inventory, createInventory, type PlacedWorkload } from './workloads/inventory';
import { findWorkloadRelations } from './workloads/relations';

// This file is the engine's pipeline, which every host calls: read, admit, size, run the rules, report.

export { createFixer } from './fix/create-fixer';
export { checkObjectsEarly } from './rules/check-early';
export { getEnforcedLevel } from './rules/enforcement';
export { planAllFlavorEdits } from './sizing/edits';
export { configure, Inventory, createSizer, type Config };

/** The points at which a host (the command, Pulumi or cdk8s) takes part in a run. */
export interface HostHooks {
  /** Whether the host writes this workload's flavor annotations. The rules check the pod as it will be deployed. */
  readonly applies?: (item: PlacedWorkload) => boolean;
  /** Returns remarks for the workload's row that are not findings. */
  readonly listNotes?: (sizing: Sizing, item: PlacedWorkload) => readonly string[];
}

/** Sizes and checks objects that are in memory. The engine reads no files, so the caller loads any baseline. */
export function evaluate(
  objectOrObjects: unknown,
  settings?: Settings,
  loadBaseline = (config: Config) => config,
): Report {
  const config = loadBaseline(configure(settings));
  return buildReport(createInventory(objectOrObjects, config), config);
}

/**
 * Builds a report with a row for each workload, in the inventory's order. To save memory, each sizing is dropped once
 * its row is made.
 */
export function buildReport(inventory: Inventory, config: Config, { applies, listNotes }: HostHooks = {}): Report {
  const relations = findWorkloadRelations(inventory);
  const getSizing = createSizer(inventory, config);
  const enforcer = new Enforcer(inventory, config);
  const ruleRunner = new RuleRunner(inventory, relations, getSizing, enforcer.watch(config));
  const deployed = (item: PlacedWorkload, asWritten: Sizing, edits = planFlavorEdits(asWritten)): Sizing =>
    applies?.(item) ? withFlavorApplied(asWritten, edits) : asWritten;

  const rows = inventory.workloads.map((item) => {
    const asWritten = getSizing(item); // Admits the pod, then sizes it: `sizeWorkload` in sizing/sizing.ts.
    const edits = planFlavorEdits(asWritten);
    const sizing = deployed(item, asWritten, edits);
    const { findings, hasOnlyWithdrawnErrors, reductions } = ruleRunner.checkWorkload(item, sizing);
    enforcer.trackWorkload(findings, sizing);
    // A workload that takes its pod template from another is shown at that one's size. The findings on the template
    // stay with its source, where they can be fixed.
    const templateSource = relations.templateSources.get(item);
    const shown = templateSource ? deployed(templateSource, getSizing(templateSource)) : sizing;
    const notes = listNotes?.(sizing, item) ?? [];
    const row = buildWorkloadRow(item, shown, { edits, findings, hasOnlyWithdrawnErrors, notes }, relations);
    ruleRunner.addToTotals(item, shown, row, reductions);
    return row;
  });

  const [findings = [], ...rowFindings] = enforcer.enforce([ruleRunner.checkRun(), ...rows.map((row) => row.findings)]);
  const workloads = rows.map((row, at) =>
    rowFindings[at] === row.findings ? row : { ...row, findings: rowFindings[at] ?? [] },
  );
  const platform = getReportedPlatformId(config.platform.profile);
  const totals = computeTotals(workloads, config.prices);
  return {
    version: 1,
    ...(platform && { platform }),
    workloads,
    findings,
    errors: inventory.errors,
    totals,
    ...countPredictions(workloads),
  };
}
