import type { Problem } from '../util/problem';
import type { Ceiling, Ceilings } from '../platforms/ceiling';
import type { RuleExample } from '../platforms/samples';
import type { Fleet } from '../sizing/fleet';
import type { Sizing } from '../sizing/sizing';
import type { ClusterObject } from '../workloads/cluster/cluster-object';
import type { PlacedClusterObject } from '../workloads/cluster/precedence';
import type { Level, LevelOptions } from './finding';

/** The settings that rules read. */
export interface RuleOptions extends LevelOptions {
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
}

/** A problem of the whole run. With `about`, it is reported at that object, and its paths start there. */
export interface RunProblem extends Problem {
  readonly about?: PlacedClusterObject;
}

export interface Rule {
  /** The id is in kebab case. It names the rule in settings and reports, and its policy in Pulumi. */
  readonly id: string;
  readonly level: Level;
  readonly description: string;
  /** What is wrong, in a few words that follow a workload's name: `fits no flavor`. It defaults to the description. */
  readonly headline?: string;
  /** Set on a user's own rule. Such a rule may read any field, and also runs on Helm's test pods. */
  readonly isCustom?: true;
  /** Set if the rule's suggestions correct a field without regard to the flavor, so that the engine verifies each. */
  readonly fixesFields?: true;
  /**
   * `example`: only the rule's example depends on the platform. `rule`: the rule also runs only on the platforms that
   * have a page for it.
   */
  readonly byPlatform?: 'example' | 'rule';
  /** Set if the rule reports missing requests or limits, which a LimitRange that is read later may fill in. */
  readonly dependsOnDefaults?: true;
  /** The setting that only this rule reads. */
  readonly setting?: 'maxContainers' | 'maxFlavor' | 'budget';
  /** Runs on every workload, including those that are refused or not sized. No suggestion may lead above `cap`. */
  check(sizing: Sizing, cap: Ceiling, options: RuleOptions): readonly Problem[];
  /** Runs once, after all workloads, for checks such as budgets and quotas. */
  checkRun?(fleet: Fleet, options: RuleOptions): readonly RunProblem[];
  /** Runs on each cluster object that has a problem of its own, such as a malformed LimitRange. */
  checkObject?(object: ClusterObject): readonly Problem[];
}

export interface BuiltInRule extends Rule {
  /** Markdown for the rule's page. What is true of one platform only belongs in that platform's pages. */
  readonly details: string;
  readonly example: RuleExample;
}
