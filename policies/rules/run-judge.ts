import type { Fleet, Member, Relief } from '../sizing/fleet';
import { QuotaLedger } from '../sizing/quotas';
import type { Sizer, SizerOptions } from '../sizing/sizer';
import type { Sizing } from '../sizing/sizing';
import { UnappliedLedger } from '../sizing/unapplied';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import type { Ties } from '../workloads/ties';
import type { Finding } from './finding';
import { judge, rulesInForce } from './judge';
import { judgeClusterObjects } from './judge-cluster';
import { judgeFleet, judgeOthers, judgeTies } from './judge-context';
import { obstaclesAmong, withObstacles, type ObstacleTo } from './obstacles';
import type { Rule } from './rule';
import { UnrenderedLedger, type Qualified } from './unrendered/ledger';
import type { TrialOptions } from './unrendered/trial';

/**
 * Runs the rules over all workloads of a run. Call `checkWorkload` and `addToTotals` for each, and then `checkRun`. To
 * save memory, it keeps of each workload only what the checks of the whole run need.
 */
export class RunJudge {
  private readonly unrendered: UnrenderedLedger;
  private readonly quotas = new QuotaLedger();
  private readonly unapplied = new UnappliedLedger();
  private readonly members: Member[] = [];
  private readonly unplaced = new Set<Member>();
  private readonly reductions = new Map<Member, readonly Relief[]>();
  private readonly obstacleTo: ObstacleTo;
  private readonly rules: readonly Rule[];

  constructor(
    private readonly inventory: Inventory,
    private readonly ties: Ties,
    sizingOf: Sizer,
    private readonly options: TrialOptions & SizerOptions,
  ) {
    this.unrendered = new UnrenderedLedger(inventory.unrendered, options);
    this.obstacleTo = obstaclesAmong(ties, sizingOf);
    this.rules = rulesInForce(options);
  }

  findingsOn(item: PlacedWorkload, sizing: Sizing): Qualified {
    const { ties, options } = this;
    const own = this.unrendered.qualify(judge(sizing, options, item, this.rules), item, sizing.options.surroundings);
    this.unapplied.record(sizing);
    const findings = judgeTies(withObstacles(own.findings, item, this.obstacleTo), item, sizing, ties, options);
    return { findings, isOpen: own.isOpen, reductions: own.reductions };
  }

  /** Adds a workload to the sums for budgets and quotas. */
  count(item: PlacedWorkload, sizing: Sizing, member: Member, reductions: readonly Relief[]): void {
    this.members.push(member);
    this.quotas.record(item, sizing, member, reductions.includes('bill'));
    if (item.workload.isNamespaceUnknown) this.unplaced.add(member);
    if (reductions.length > 0) this.reductions.set(member, reductions);
  }

  /** Returns the findings that belong to no single workload. */
  close(): Finding[] {
    const { inventory, options } = this;
    const unrendered = this.unrendered.close();
    const clusterObjects = [...options.clusterObjects.objects, ...inventory.clusterObjects];
    const fleet: Fleet = {
      workloads: this.members,
      opaque: [...inventory.opaque.map(({ identity }) => identity), ...unrendered.opaque],
      unplaced: this.unplaced,
      reductions: this.reductions,
      quotas: this.quotas.close(clusterObjects),
      unapplied: this.unapplied.close(clusterObjects),
    };
    return [
      ...unrendered.findings,
      ...judgeClusterObjects(clusterObjects, options),
      ...judgeOthers(inventory, options),
      ...judgeFleet(fleet, this.ties, options),
    ];
  }
}
