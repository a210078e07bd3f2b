import { joinSuggestions } from '../util/problem';
import { printable } from '../util/printable';
import { capitalise } from '../util/words';
import { wrap } from '../util/wrap';
import { RULES } from '../rules';
import type { Finding } from '../rules/finding';
import { findFixableSuggestion } from '../rules/fixable';
import type { Rule } from '../rules/rule';

// Lays out a finding for people, the same way in every host and format: a headline, the cause, and each suggestion.

export const FIX_MARK = '[fix]';

/** Captures the object's name. A built-in rule's message about one object starts with its kind and name. */
const TITLE = /^(?!(?:The|An?|No|Its?) )[A-Z]\w* (\S*?[^\s,]):? /;

/** A part of a message: prose, or a command that must not be wrapped or changed. */
export interface MessageSegment {
  readonly text: string;
  readonly isCommand: boolean;
}

export interface FindingText {
  readonly cause: readonly MessageSegment[];
  /** Whole sentences. At most one has the [fix] mark: the one that `podfit fix --rule` applies. */
  readonly suggestions: readonly { readonly text: string; readonly isMarked: boolean }[];
}

/** Pass the run's `rules` to get the headlines of custom rules too. */
export function formatHeadline({ rule: id, message }: Finding, rules: readonly Rule[] = RULES): string {
  const rule = rules.find((each) => each.id === id);
  if (rule !== undefined && rule.headline === undefined) return printable(rule.description);
  const headline = rule?.headline ?? 'breaks a custom rule';
  const name = TITLE.exec(message)?.[1];
  return name === undefined ? headline : `${name} ${headline}`;
}

/** Whether the finding gets the [fix] mark. `podfit fix` edits only manifests, and only findings in one have a line. */
export function hasFixMark(finding: Finding): boolean {
  return finding.line !== undefined && findFixableSuggestion(finding) !== undefined;
}

/** Splits a finding's message into its cause and its suggestions, and drops nothing. */
export function splitFindingText(finding: Finding): FindingText {
  const { message, waysOut = [] } = finding;
  const applied = hasFixMark(finding) ? findFixableSuggestion(finding) : undefined;
  const cause = message.replace(joinSuggestions(waysOut.map((suggestion) => suggestion.message)), '');
  return {
    cause: splitAtCommand(cause, finding.command),
    suggestions: waysOut.map((suggestion, index) => ({
      text: `${index === 0 ? capitalise(suggestion.message) : `Or ${suggestion.message}`}.`,
      isMarked: suggestion === applied,
    })),
  };
}

function splitAtCommand(cause: string, command: string | undefined): MessageSegment[] {
  const start = command === undefined ? -1 : cause.lastIndexOf(command);
  if (command === undefined || start < 0) return [{ text: cause, isCommand: false }];
  return [
    { text: cause.slice(0, start).trim(), isCommand: false },
    { text: command, isCommand: true },
    { text: cause.slice(start + command.length).trim(), isCommand: false },
  ].filter(({ text }) => text !== '');
}

/** Formats the lines under the headline as plain text. Without a `width`, lines are not wrapped. */
export function formatFindingBody(finding: Finding, indent = '', width = Infinity): string[] {
  const { cause, suggestions } = splitFindingText(finding);
  return [
    ...cause.flatMap(({ text, isCommand }) => (isCommand ? `${indent}  ${text}` : wrap(text, width, indent))),
    ...suggestions.flatMap((suggestion) =>
      wrap(
        suggestion.isMarked ? `${FIX_MARK} ${suggestion.text}` : suggestion.text,
        width,
        `${indent}- `,
        `${indent}  `,
      ),
    ),
  ];
}
