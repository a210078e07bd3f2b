import { offerOf } from '../util/note';
import { printable } from '../util/printable';
import { capitalised } from '../util/words';
import { wrap } from '../util/wrap';
import { RULES } from '../rules';
import type { Finding } from '../rules/finding';
import { fixOf } from '../rules/fixable';
import type { Rule } from '../rules/rule';

// Lays out a finding for people, the same way in every host and format: a headline, the cause, and each suggestion.

export const FIX_MARK = '[fix]';

/** Captures the object's name. A built-in rule's message about one object starts with its kind and name. */
const TITLE = /^(?!(?:The|An?|No|Its?) )[A-Z]\w* (\S*?[^\s,]):? /;

/**
 * Captures a command to paste, which messages put after "with: ". Only an exemption or a new sentence can follow it.
 */
const COMMAND =
  /(?<=\bwith:) ((?:podfit|kubectl|kustomize|helm|jsonnet) (?:'[^']*'|.)*?)(?:(?<=[\w-])\.(?:$| (?=[A-Z]))|$| (?=Exempt (?:until|\()|Its exemption \())/;

/** A part of a message: prose, or a command that must not be wrapped or changed. */
export interface Passage {
  readonly text: string;
  readonly isCommand: boolean;
}

export interface FindingText {
  readonly cause: readonly Passage[];
  /** Whole sentences. At most one has the [fix] mark: the one that `podfit fix --rule` applies. */
  readonly waysOut: readonly { readonly text: string; readonly isMarked: boolean }[];
}

/** Pass the run's `rules` to get the headlines of custom rules too. */
export function headlineOf({ rule: id, message }: Finding, rules: readonly Rule[] = RULES): string {
  const rule = rules.find((each) => each.id === id);
  if (rule?.headline === undefined) return printable(rule?.description ?? id);
  const name = TITLE.exec(message)?.[1];
  return name === undefined ? rule.headline : `${name} ${rule.headline}`;
}

/** Whether the finding gets the [fix] mark. `podfit fix` edits only manifests, and only findings in one have a line. */
export function isMarked(finding: Finding): boolean {
  return finding.line !== undefined && fixOf(finding) !== undefined;
}

/** Splits a finding's message into its cause and its suggestions, and drops nothing. */
export function textOf(finding: Finding): FindingText {
  const { message, waysOut = [] } = finding;
  const taken = isMarked(finding) ? fixOf(finding) : undefined;
  const cause = message.replace(offerOf(waysOut.map((way) => way.message)), '');
  return {
    cause: cause.split(COMMAND).flatMap((text, index) => (text === '' ? [] : { text, isCommand: index % 2 === 1 })),
    waysOut: waysOut.map((way, index) => ({
      text: `${index === 0 ? capitalised(way.message) : `Or ${way.message}`}.`,
      isMarked: way === taken,
    })),
  };
}

/** Formats the lines under the headline as plain text. Without a `width`, lines are not wrapped. */
export function bodyOf(finding: Finding, indent = '', width = Infinity): string[] {
  const { cause, waysOut } = textOf(finding);
  return [
    ...cause.flatMap(({ text, isCommand }) => (isCommand ? `${indent}  ${text}` : wrap(text, width, indent))),
    ...waysOut.flatMap((way) =>
      wrap(way.isMarked ? `${FIX_MARK} ${way.text}` : way.text, width, `${indent}- `, `${indent}  `),
    ),
  ];
}
