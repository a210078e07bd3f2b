import { InputError } from '../../../policies/util/input-error';
import { findPasteMistake } from '../pasted-text';
import type { DocumentText } from '../document';
import type { LineIndex } from '../lines';
import type { YamlSyntaxError } from './cursor';

/** Causes that can be recognised from the text of the line with the error. */
const CAUSES_BY_LINE_TEXT: readonly (readonly [RegExp, string])[] = [
  [/^ *\t/, 'tab characters must not be used in indentation'],
  [/\{%|<%/, 'the line is part of a template. Check what it renders to, and leave it out with --exclude'],
];

/**
 * Turns a syntax error into a message for the user. It prefers a cause that a person would recognise, such as a tab or
 * a merge conflict, to the parser's own.
 */
export function describeSyntaxError(
  { message, offset }: YamlSyntaxError,
  { start, text }: DocumentText,
  lines: LineIndex,
): InputError {
  const at = offset - start;
  const lineStart = Math.max(text.lastIndexOf('\n', at - 1), text.lastIndexOf('\r', at - 1)) + 1;
  const [line = ''] = text.slice(lineStart).split(/[\r\n]/, 1);
  // The parser stops at or after a paste mistake. A match in a later line may be a valid part of a value.
  const mistake = findPasteMistake(text.slice(0, lineStart + line.length));
  const cause = mistake?.cause ?? CAUSES_BY_LINE_TEXT.find(([pattern]) => pattern.test(line))?.[1] ?? message;
  return new InputError(`This is not valid YAML: ${cause}.`, lines.lineAt(start + (mistake?.offset ?? at)));
}
