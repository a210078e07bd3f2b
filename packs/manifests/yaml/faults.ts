import { InputError } from '../../../policies/util/input-error';
import { findSlip } from '../pasted-text';
import type { Part } from '../document';
import type { Lines } from '../lines';
import type { YamlFault } from './cursor';

/** Causes that can be recognised from the text of the line with the error. */
const IN_THE_LINE: readonly (readonly [RegExp, string])[] = [
  [/^ *\t/, 'tab characters must not be used in indentation'],
  [/\{%|<%/, 'the line is part of a template. Check what it renders to, and leave it out with --exclude'],
];

/**
 * Turns a syntax error into a message for the user. It prefers a cause that a person would recognise, such as a tab or
 * a merge conflict, to the parser's own.
 */
export function describeFault({ message, offset }: YamlFault, { start, text }: Part, lines: Lines): InputError {
  const at = offset - start;
  const lineStart = Math.max(text.lastIndexOf('\n', at - 1), text.lastIndexOf('\r', at - 1)) + 1;
  const [line = ''] = text.slice(lineStart).split(/[\r\n]/, 1);
  // The parser stops at or after a paste mistake. A match in a later line may be a valid part of a value.
  const slip = findSlip(text.slice(0, lineStart + line.length));
  const cause = slip?.cause ?? IN_THE_LINE.find(([pattern]) => pattern.test(line))?.[1] ?? message;
  return new InputError(`This is not valid YAML: ${cause}.`, lines.lineAt(start + (slip?.offset ?? at)));
}
