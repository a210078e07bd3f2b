import type { Edit } from '../util/edit';
import type { Draft } from '../util/json';
import { kept, NONE } from '../util/lists';
import { fullMessage, type Note } from '../util/note';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import type { Identity } from '../workloads/identity';
import type { Origin } from '../workloads/place';
import { describeStanding, findExemption, type ExemptionOptions } from './exemptions';

export type Level = 'error' | 'warning' | 'info';

/** A change that clears a finding. */
export interface FindingWayOut {
  /** As the finding's message has it: in lower case, and with a verb first. */
  readonly message: string;
  /** Paths start at the workload. There are none where the change lies elsewhere, or takes a person. */
  readonly edits: readonly Edit[];
  /** Why `fix` leaves the edits to a person, where they would change more than this object or be overridden. */
  readonly obstacle?: string;
}

/** What a rule says. A workload's finding has only a `line`: the rest of its origin is the workload's. */
export interface Finding extends Origin {
  readonly rule: string;
  readonly level: Level;
  /** Whole: the cause, the ways out and any exemption. */
  readonly message: string;
  /** The field at fault, from the root of the workload. For a budget, its place in the settings. */
  readonly path?: string;
  /** Present when an exemption has lowered the finding to info. */
  readonly exemption?: { readonly reason: string; readonly expires?: string };
  /** The best first. Absent where there is none. */
  readonly waysOut?: readonly FindingWayOut[];
}

export interface LevelOptions extends ExemptionOptions {
  readonly levels: ReadonlyMap<string, Level | 'off'>;
}

/** Gives a note its rule's level, its place and any exemption of its subject. There is none where the rule is off. */
export function findingsOf(
  rule: string,
  note: Note,
  { file, construct, line }: Origin,
  options: LevelOptions,
  subject?: Identity,
): Finding[] {
  const level = options.levels.get(rule);
  if (level === undefined || level === 'off') return [];
  const standing = subject && findExemption(rule, subject, options);
  const exemption = standing?.isExpired === false ? standing.exemption : undefined;
  const message = printable(standing ? `${fullMessage(note)} ${describeStanding(standing)}` : fullMessage(note));
  // Hosts without files get no such keys at all, rather than undefined ones.
  const finding: Draft<Finding> = { rule, level: exemption ? 'info' : level, message };
  if (note.path !== undefined) finding.path = formatPath(note.path);
  if (file !== undefined) finding.file = file;
  if (construct !== undefined) finding.construct = construct;
  if (line !== undefined) finding.line = line;
  if (exemption !== undefined) finding.exemption = { reason: exemption.reason, expires: exemption.expires };
  const waysOut: FindingWayOut[] = [];
  for (const way of note.waysOut ?? NONE) if (way) waysOut.push({ message: printable(way.text), edits: way.edits });
  if (waysOut.length > 0) finding.waysOut = kept(waysOut);
  return [finding];
}

/** Says on each way out that has edits why they are not made for the user. */
export function withObstacle(finding: Finding, reason: string): Finding {
  const obstacle = printable(reason);
  const waysOut = finding.waysOut?.map((way) => (way.edits.length > 0 ? { ...way, obstacle } : way));
  return waysOut ? { ...finding, waysOut } : finding;
}
