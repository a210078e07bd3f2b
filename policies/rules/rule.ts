import type { JsonObject } from '../basics/json';
import type { Note } from '../basics/note';
import type { Fleet } from '../sizing/fleet';
import type { Settings } from '../settings/settings';
import type { Sizing } from '../sizing/sizing';

export type Level = 'error' | 'warning' | 'info';

export interface Rule {
  /** In kebab case. It names the rule in settings and reports, and its policy in Pulumi. */
  readonly id: string;
  readonly level: Level;
  readonly description: string;
  /** Runs on every workload, also those that are refused or not sized. */
  check(sizing: Sizing): readonly Note[];
}

export interface BuiltInRule extends Rule {
  /** For the rule's page, in Markdown. */
  readonly details: string;
  /** A manifest that gets the finding, and the same one mended. */
  readonly example: { readonly settings?: Settings; readonly wrong: JsonObject; readonly right: JsonObject };
  /** The setting that belongs to this rule alone. */
  readonly setting?: 'maxContainers' | 'maxFlavor' | 'budget';
  /** Its notes start with the workload's title, and otherwise depend on nothing that twins.ts leaves out of its key. */
  readonly byFiguresAlone?: true;
  /** Its ways out mend a field with no regard to the flavor, so each is tried before it is offered. */
  readonly mendsFields?: true;
  /** For what takes all the workloads to judge. */
  checkFleet?(fleet: Fleet): readonly Note[];
}

/** Names the workload in front of a note about one of its fields. */
export function about({ workload }: Sizing, note: Note): Note {
  return { ...note, message: `${workload.title}: ${note.message}` };
}
