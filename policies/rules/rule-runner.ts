import type { Fleet, FleetWorkload, BudgetReduction } from '../sizing/fleet';
import { QuotaTracker } from '../sizing/quotas';
import type { Sizer, SizerOptions } from '../sizing/sizer';
import type { Sizing } from '../sizing/sizing';
import { UnappliedLimitRangeTracker } from '../sizing/unapplied-limit-ranges';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import type { WorkloadRelations } from '../workloads/relations';
import type { Finding } from './finding';
import { runRules, listEnabledRules } from './run-rules';
import { checkClusterObjects } from './check-cluster-objects';
import { runWholeRunChecks, reportUnsizedInput, applyRelations } from './check-context';
import { createSkipReasonFinder, withSkipReasons, type SkipReasonFinder } from './skip-reasons';
import type { Rule } from './rule';
import { UnrenderedTracker, type FindingsAfterOverlays } from './unrendered/tracker';
import type { TrialOptions } from './unrendered/trial';

/**
 * Runs the rules over all workloads of a run. Call `checkWorkload` and `addToTotals` for each, and then `checkRun`. To
 * save memory, it keeps of each workload only what the checks of the whole run need.
 */
export class RuleRunner {
  private readonly unrendered: UnrenderedTracker;
  private readonly quotas = new QuotaTracker();
  private readonly unapplied = new UnappliedLimitRangeTracker();
  private readonly members: FleetWorkload[] = [];
  private readonly unplaced = new Set<FleetWorkload>();
  private readonly reductions = new Map<FleetWorkload, readonly BudgetReduction[]>();
  private readonly findSkipReason: SkipReasonFinder;
  private readonly rules: readonly Rule[];

  constructor(
    private readonly inventory: Inventory,
    private readonly relations: WorkloadRelations,
    sizer: Sizer,
    private readonly options: TrialOptions & SizerOptions,
  ) {
    this.unrendered = new UnrenderedTracker(inventory.unrendered, options);
    this.findSkipReason = createSkipReasonFinder(relations, sizer);
    this.rules = listEnabledRules(options);
  }

  checkWorkload(item: PlacedWorkload, sizing: Sizing): FindingsAfterOverlays {
    const { relations, options } = this;
    const autoscaler = relations.autoscalers.get(item);
    const own = this.unrendered.withdrawClearableErrors(
      runRules(sizing, autoscaler ? { ...options, autoscaler } : options, item, this.rules),
      item,
      sizing.options.admissionContext,
    );
    this.unapplied.record(sizing);
    const findings = applyRelations(
      withSkipReasons(own.findings, item, this.findSkipReason),
      item,
      sizing,
      relations,
      options,
    );
    return { findings, hasOnlyWithdrawnErrors: own.hasOnlyWithdrawnErrors, reductions: own.reductions };
  }

  /** Adds a workload to the sums for budgets and quotas. */
  addToTotals(
    item: PlacedWorkload,
    sizing: Sizing,
    member: FleetWorkload,
    reductions: readonly BudgetReduction[],
  ): void {
    this.members.push(member);
    this.quotas.record(item, sizing, member, reductions.includes('bill'));
    if (item.workload.isNamespaceUnknown) this.unplaced.add(member);
    if (reductions.length > 0) this.reductions.set(member, reductions);
  }

  /** Returns the findings that belong to no single workload. */
  checkRun(): Finding[] {
    const { inventory, options } = this;
    const unrendered = this.unrendered.close();
    const clusterObjects = [...options.clusterObjects.objects, ...inventory.clusterObjects];
    const fleet: Fleet = {
      workloads: this.members,
      opaque: [...inventory.opaque.map(({ identity }) => identity), ...unrendered.opaque],
      listIdentities: () => [
        ...inventory.listIdentities(),
        ...options.clusterObjects.objects.map(({ object }) => object),
      ],
      unplaced: this.unplaced,
      reductions: this.reductions,
      quotas: this.quotas.close(clusterObjects),
      unapplied: this.unapplied.close(clusterObjects),
    };
    return [
      ...unrendered.findings,
      ...checkClusterObjects(clusterObjects, options),
      ...reportUnsizedInput(inventory, options),
      ...runWholeRunChecks(fleet, this.relations, options),
    ];
  }
}
