import type * as JsYaml from 'js-yaml';
import { InputError } from '../../policies/util/input-error';
import { decodeWindows1252, decodeText, findForeignText } from '../manifests/encoding';
import { findPasteMistake } from '../manifests/pasted-text';

/** Web pages and input methods put these spaces where YAML needs a plain one. */
const UNUSUAL_SPACE = /[\u00a0\u2007\u202f\u3000]/g;
/** These settings hold free text, in which an unusual space may be intended. */
const FREE_TEXT_KEYS = ['reason', 'currency'];

export interface ParsedSettings {
  /** The settings as they are written, not yet validated. */
  readonly stored: unknown;
  /** The text that was parsed. Its lines are those of the file. */
  readonly text: string;
}

/** Parses a podfit.yaml, however it was saved or pasted. Throws an InputError that has the line. */
export function parseSettings(bytes: Buffer): ParsedSettings {
  const { text, encoding } = decodeText(bytes);
  if (encoding !== 'legacy') return parseWithPlainSpaces(text);
  const refuseOtherCodePage = (part: string): void => {
    const foreign = findForeignText(part);
    if (foreign === undefined) return;
    throw new InputError(
      'The encoding is not UTF-8, but a code page such as GBK, Shift JIS or CP1251. Save the file as UTF-8.',
      splitLines(western).findIndex((line) => !/^\s*#/.test(line) && line.includes(foreign)) + 1 || undefined,
    );
  };
  const western = decodeWindows1252(text);
  let read: ParsedSettings;
  try {
    read = parseWithPlainSpaces(western);
  } catch (error) {
    // In such a code page, the second byte of a character may be a backslash or a bracket, which breaks the YAML.
    refuseOtherCodePage(western.replace(/(?<!\S)#.*/g, ''));
    throw error;
  }
  // Only the values are checked, because a comment may be in any code page.
  refuseOtherCodePage(JSON.stringify(read.stored));
  return read;
}

/** Reads each unusual space as a plain one, unless all of them are in free text or comments. */
function parseWithPlainSpaces(text: string): ParsedSettings {
  const plain = text.replace(UNUSUAL_SPACE, ' ');
  if (plain === text) return parse(text);
  try {
    const read = parse(text);
    const rest = JSON.stringify(read.stored, (key, value: unknown) => (FREE_TEXT_KEYS.includes(key) ? '' : value));
    if (rest.search(UNUSUAL_SPACE) < 0) return read;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return parse(plain);
}

/**
 * The values come from js-yaml, because the `yaml` package refuses some text that stored files may hold: an unindented
 * comment inside `{ }`, an indented `---`, or a line with only a tab after a block scalar.
 */
function parse(text: string): ParsedSettings {
  // The library is loaded on demand, because many runs have no settings file.
  const { CORE_SCHEMA, loadAll, mergeTag, YAMLException } = require('js-yaml') as typeof JsYaml;
  try {
    // The core schema of YAML 1.2 reads `off` as a word and a date as a string.
    const documents = loadAll(text, { schema: CORE_SCHEMA.withTags(mergeTag) }).filter((document) => document !== null);
    if (documents.length > 1) throw new InputError('The settings must be one YAML document.');
    return { stored: documents[0] ?? {}, text };
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const mistake = findPasteMistake(text);
    if (mistake === undefined) throw new InputError(`${error.reason}.`, error.mark && error.mark.line + 1);
    throw new InputError(`This is not valid YAML: ${mistake.cause}.`, splitLines(text.slice(0, mistake.offset)).length);
  }
}

function splitLines(text: string): string[] {
  return text.split(/\r\n?|\n/);
}
