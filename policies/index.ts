import type { Edit } from './basics/edit';
import { valueAt, type JsonObject } from './basics/json';
import { mend, type Mend } from './mend/mend';
import { reportedId } from './platforms';
import { entryOf } from './report/entry';
import type { Report } from './report/report';
import { totalsOf } from './report/totals';
import type { Finding } from './rules/finding';
import { judge } from './rules/judge';
import { judgeClusterObjects } from './rules/judge-cluster';
import { judgeFleet, judgeOthers, judgeTies } from './rules/judge-run';
import { obstaclesAmong, withObstacles } from './rules/obstacles';
import { UnrenderedLedger } from './rules/unrendered/ledger';
import { configure, type Config } from './settings/config';
import type { Settings } from './settings/settings';
import { flavorEdits, withFlavorApplied } from './sizing/edits';
import type { Member, Relief } from './sizing/fleet';
import { QuotaLedger } from './sizing/quotas';
import { size, type Sizing } from './sizing/sizing';
import { UnappliedLedger } from './sizing/unapplied';
import type { Surroundings } from './workloads/cluster/surroundings';
import { Inventory, inventoryOf, rootedEdits, type PlacedWorkload } from './workloads/inventory';
import { tiesIn } from './workloads/ties';

// The pipeline: read → admit → size → judge → report. Every host enters here.

export { configure, type Config } from './settings/config';
export { Inventory } from './workloads/inventory';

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

/** Admits and sizes the workloads of a run. All of it has been read, since what surrounds a pod may come last. */
export function sizerFor(inventory: Inventory, config: Config): (item: PlacedWorkload) => Sizing {
  const index = config.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
  // The surroundings travel in the options, so every what-if on a sizing has them too.
  const optionsIn = new Map<Surroundings, Config>([[config.surroundings, config]]);
  return (item) => {
    const surroundings = index.around(item);
    const options = optionsIn.get(surroundings) ?? { ...config, surroundings };
    optionsIn.set(surroundings, options);
    return size(item.workload, options);
  };
}

/** The report has a row for each of the inventory's workloads, in their order. No sizing is kept beyond its row. */
export function reportOn(inventory: Inventory, config: Config, { applies, notesOn }: Host = {}): Report {
  const ties = tiesIn(inventory);
  const sizingOf = sizerFor(inventory, config);
  const ledger = new UnrenderedLedger(inventory.unrendered, config);
  const obstacleTo = obstaclesAmong(ties, sizingOf);
  const deploy = (item: PlacedWorkload): { sizing: Sizing; edits: readonly Edit[] } => {
    const asWritten = sizingOf(item);
    const edits = flavorEdits(asWritten);
    return { sizing: applies?.(item) ? withFlavorApplied(asWritten, edits) : asWritten, edits };
  };

  const quotaLedger = new QuotaLedger();
  const rangeLedger = new UnappliedLedger();
  const unplaced = new Set<Member>();
  const reliefs = new Map<Member, readonly Relief[]>();
  const workloads = inventory.workloads.map((item) => {
    const { sizing, edits } = deploy(item);
    const own = ledger.qualify(judge(sizing, config, item), item, sizing.options.surroundings);
    const findings = judgeTies(withObstacles(own.findings, item, obstacleTo), item, sizing, ties, config);
    // The findings on a borrowed template stay with its lender, where they can be mended.
    const lender = ties.lenders.get(item);
    const settled = { edits, findings, isOpen: own.isOpen, notes: notesOn?.(sizing, item) ?? [] };
    const shown = lender ? deploy(lender).sizing : sizing;
    const entry = entryOf(item, shown, settled, ties);
    quotaLedger.record(item, shown, entry, own.reliefs.includes('bill'));
    rangeLedger.record(sizing);
    if (item.workload.isNamespaceUnknown) unplaced.add(entry);
    if (own.reliefs.length > 0) reliefs.set(entry, own.reliefs);
    return entry;
  });

  const unrendered = ledger.close();
  const opaque = [...inventory.opaque.map(({ identity }) => identity), ...unrendered.opaque];
  const clusterObjects = [...config.clusterObjects.objects, ...inventory.clusterObjects];
  const quotas = quotaLedger.close(clusterObjects);
  const unapplied = rangeLedger.close(clusterObjects);
  const findings = [
    ...unrendered.findings,
    ...judgeClusterObjects(clusterObjects, config),
    ...judgeOthers(inventory, config),
    ...judgeFleet({ workloads, opaque, unplaced, reliefs, quotas, unapplied }, ties, config),
  ];
  const platform = reportedId(config.platform.profile);
  return {
    version: 1,
    ...(platform && { platform }),
    workloads,
    findings,
    errors: inventory.errors,
    totals: totalsOf(workloads, config.prices),
  };
}

/** What applying the flavors changes, with paths from the values read. It runs no rule. */
export function editsIn(inventory: Inventory, config: Config): Edit[] {
  const sizingOf = sizerFor(inventory, config);
  return inventory.workloads.flatMap((item) => rootedEdits(item, flavorEdits(sizingOf(item))));
}

/** Takes the ways out of the chosen rules for one workload at a time. `value` is what that workload was read from. */
export function menderFor(
  inventory: Inventory,
  config: Config,
  chosen: readonly string[],
): (item: PlacedWorkload, value: unknown) => Mend | undefined {
  const sizingOf = sizerFor(inventory, config);
  const context = { chosen, options: config, sizingOf, obstacleTo: obstaclesAmong(tiesIn(inventory), sizingOf) };
  return (item, value) => mend(item, valueAt(value, item.root) as JsonObject, context);
}

/**
 * What the rules say of each object by itself, for a host that must answer before it has seen the whole run. What a
 * LimitRange could undo waits for that, unless `clusterObjects` tells of the namespace.
 */
export function findingsIn(inventory: Inventory, config: Config): Finding[] {
  const sizingOf = sizerFor(inventory, config);
  const certain = { ...config, rules: config.rules.filter(({ yieldsToDefaults }) => !yieldsToDefaults) };
  const ofWorkloads = inventory.workloads.flatMap((item) => {
    const sizing = sizingOf(item);
    const isSettled = sizing.arrival.route === 'direct' || config.clusterObjects.covers(item.workload);
    return judge(sizing, isSettled ? config : certain, item);
  });
  return [...ofWorkloads, ...judgeOthers(inventory, config)];
}
