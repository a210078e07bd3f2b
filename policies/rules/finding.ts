import type { Edit } from '../util/edit';
import type { Mutable } from '../util/json';
import { formatFullMessage, type Problem } from '../util/problem';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import type { Identity } from '../workloads/identity';
import type { Origin } from '../workloads/place';
import { describeExemption, findExemption, type ExemptionOptions } from './exemptions';

export type Level = 'error' | 'warning' | 'info';

/** A change that clears a finding, in the form that reports have. */
export interface FindingSuggestion {
  /** The text as it appears in the finding's message: it starts in lower case, with a verb. */
  readonly message: string;
  /** Their paths start at the workload. The list is empty if the change is to another object, or needs a person. */
  readonly edits: readonly Edit[];
  /** Why `podfit fix` skips the edits: they would change more than this object, or would be overridden. */
  readonly obstacle?: string;
  /** Present if an autoscaler would answer the change with more pods, so that it may save nothing. */
  readonly addsPods?: true;
}

/**
 * A problem that a rule reported, with its level and location. It is written to JSON reports as it is, so its field
 * names are public. A workload's finding has only a `line`, because the workload's row has the rest of the location.
 */
export interface Finding extends Origin {
  readonly rule: string;
  readonly level: Level;
  /** The complete text: the cause, the suggestions and any exemption. */
  readonly message: string;
  /** The offending field, from the root of the workload. For a budget, it is the path in the settings. */
  readonly path?: string;
  /** For a quantity that a chart renders, the key of the Helm value that sets it. */
  readonly valuesKey?: string;
  /** A shell command that `message` contains, and that can be pasted as it is. */
  readonly command?: string;
  /** Present when an exemption has lowered the finding to info. */
  readonly exemption?: { readonly reason: string; readonly expires?: string };
  /** Present when the baseline has lowered the finding to info. */
  readonly baselined?: true;
  /** The suggestions, best first. The field is absent if there are none. */
  readonly waysOut?: readonly FindingSuggestion[];
}

export interface LevelOptions extends ExemptionOptions {
  readonly levels: ReadonlyMap<string, Level | 'off'>;
  /** The `podfit check` command that reads standard input with this run's settings. */
  readonly pipeCommand: string;
  /** Called with each new finding, and with what the finding does not keep. */
  readonly onFinding?: (finding: Finding, problem: Problem, subject?: Identity) => void;
}

/**
 * Turns a rule's problem into a finding, by adding the level, the location and any exemption of `subject`. The list is
 * empty if the rule is off. This is where `suggestions` gets its released name, `waysOut`.
 */
export function toFindings(
  rule: string,
  problem: Problem,
  { file, construct, line, valuesKey }: Origin & Pick<Finding, 'valuesKey'>,
  options: LevelOptions,
  subject?: Identity,
): Finding[] {
  const level = options.levels.get(rule);
  if (level === undefined || level === 'off') return [];
  const exemptionMatch = subject && findExemption(rule, subject, options);
  const exemption = exemptionMatch?.isExpired === false ? exemptionMatch.exemption : undefined;
  const command =
    problem.pipeFrom === undefined ? undefined : printable(`${problem.pipeFrom} | ${options.pipeCommand}`);
  let message = printable(formatFullMessage(problem));
  if (command !== undefined) message += ` ${command}`;
  if (exemptionMatch) message += ` ${printable(describeExemption(exemptionMatch))}`;
  // Keys are set one by one so that a host without files gets no `file` or `line` key, not an undefined one.
  const finding: Mutable<Finding> = { rule, level: exemption ? 'info' : level, message };
  if (problem.path !== undefined) finding.path = formatPath(problem.path);
  if (valuesKey !== undefined) finding.valuesKey = valuesKey;
  if (command !== undefined) finding.command = command;
  if (file !== undefined) finding.file = file;
  if (construct !== undefined) finding.construct = construct;
  if (line !== undefined) finding.line = line;
  if (exemption !== undefined) finding.exemption = { reason: exemption.reason, expires: exemption.expires };
  const suggestions = (problem.suggestions ?? [])
    .filter((suggestion) => suggestion !== undefined)
    .map(({ text, edits, addsPods }) => ({ message: printable(text), edits, ...(addsPods && { addsPods }) }));
  if (suggestions.length > 0) finding.waysOut = suggestions;
  options.onFinding?.(finding, problem, subject);
  return [finding];
}

/** Marks each suggestion that has edits with the reason why `podfit fix` skips it. */
export function withSkipReason(finding: Finding, reason: string): Finding {
  const obstacle = printable(reason);
  const waysOut = finding.waysOut?.map((suggestion) =>
    suggestion.edits.length > 0 ? { ...suggestion, obstacle } : suggestion,
  );
  return waysOut ? { ...finding, waysOut } : finding;
}
