import { offerOf } from '../util/note';
import { printable } from '../util/printable';
import { capitalised } from '../util/words';
import { wrap } from '../util/wrap';
import { RULES } from '../rules';
import type { Finding } from '../rules/finding';
import { fixOf } from '../rules/fixable';
import type { Rule } from '../rules/rule';

// A finding for people, in every host and format: a headline, the cause, and each way out by itself.

export const FIX_MARK = '[fix]';

/** A built-in rule's message about one object starts with its kind and name. */
const TITLE = /^(?!(?:The|An?|No|Its?) )[A-Z]\w* (\S*?[^\s,]):? /;

/** A message hands over a command to paste after "with: ". Only an exemption or a new sentence can follow it. */
const COMMAND =
  /(?<=\bwith:) ((?:podfit|kubectl|kustomize|helm|jsonnet) (?:'[^']*'|.)*?)(?:(?<=[\w-])\.(?:$| (?=[A-Z]))|$| (?=Exempt (?:until|\()|Its exemption \())/;

/** Prose, or a command that must stay as it is. */
export interface Passage {
  readonly text: string;
  readonly isCommand: boolean;
}

export interface FindingText {
  readonly cause: readonly Passage[];
  /** Sentences. At most one is marked: the one that `podfit fix --rule` takes. */
  readonly waysOut: readonly { readonly text: string; readonly isMarked: boolean }[];
}

/** `rules` are those of the run, where an organisation may have added its own. */
export function headlineOf({ rule: id, message }: Finding, rules: readonly Rule[] = RULES): string {
  const rule = rules.find((each) => each.id === id);
  if (rule?.headline === undefined) return printable(rule?.description ?? id);
  const name = TITLE.exec(message)?.[1];
  return name === undefined ? rule.headline : `${name} ${rule.headline}`;
}

/** A finding has a line only where it is in a manifest, and so where `podfit fix` can reach. */
export function isMarked(finding: Finding): boolean {
  return finding.line !== undefined && fixOf(finding) !== undefined;
}

/** All that the message says, taken apart. */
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

/** What stands under the headline, as plain text. A host that does not know its width leaves it out. */
export function bodyOf(finding: Finding, indent = '', width = Infinity): string[] {
  const { cause, waysOut } = textOf(finding);
  return [
    ...cause.flatMap(({ text, isCommand }) => (isCommand ? `${indent}  ${text}` : wrap(text, width, indent))),
    ...waysOut.flatMap((way) =>
      wrap(way.isMarked ? `${FIX_MARK} ${way.text}` : way.text, width, `${indent}- `, `${indent}  `),
    ),
  ];
}
