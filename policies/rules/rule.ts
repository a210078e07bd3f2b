import type { Note } from '../util/note';
import type { Ceiling, Ceilings } from '../platforms/ceiling';
import type { Example } from '../platforms/samples';
import type { Fleet } from '../sizing/fleet';
import type { Sizing } from '../sizing/sizing';
import type { ClusterObject } from '../workloads/cluster/cluster-object';
import type { PlacedObject } from '../workloads/cluster/copies';
import type { Level, LevelOptions } from './finding';

/** The settings that rules read. */
export interface RuleOptions extends LevelOptions {
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
}

/** One that is `about` an object stands at that object, and its paths start there. */
export interface FleetNote extends Note {
  readonly about?: PlacedObject;
}

export interface Rule {
  /** In kebab case. It names the rule in settings and reports, and its policy in Pulumi. */
  readonly id: string;
  readonly level: Level;
  readonly description: string;
  /** What is wrong, in a few words that follow a workload's name: `fits no flavor`. Else the description serves. */
  readonly headline?: string;
  /** An organisation's own. It may read any field, and also meets Helm's test pods. */
  readonly isCustom?: true;
  /** Its ways out mend a field with no regard to the flavor, so each is tried before it is offered. */
  readonly mendsFields?: true;
  /** Its `example` is one platform's. As a whole `rule`, it also runs only on those that have a page for it. */
  readonly byPlatform?: 'example' | 'rule';
  /** It speaks of figures that a pod lacks, so a LimitRange that comes later may undo it. */
  readonly yieldsToDefaults?: true;
  /** The setting that belongs to this rule alone. */
  readonly setting?: 'maxContainers' | 'maxFlavor' | 'budget';
  /** Runs on every workload, also those that are refused or not sized. No way out may lead above `cap`. */
  check(sizing: Sizing, cap: Ceiling, options: RuleOptions): readonly Note[];
  /** For what takes all the workloads to judge. */
  checkFleet?(fleet: Fleet, options: RuleOptions): readonly FleetNote[];
  /** For a LimitRange, a quota or the like by itself. */
  checkObject?(object: ClusterObject): readonly Note[];
}

export interface BuiltInRule extends Rule {
  /** For the rule's page, in Markdown. What holds on one platform only is in that platform's pages. */
  readonly details: string;
  readonly example: Example;
}
