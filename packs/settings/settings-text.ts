import type * as JsYaml from 'js-yaml';
import { InputError } from '../../policies/util/input-error';
import type { Path } from '../../policies/util/path';
import { asWestern, decodeText, findForeignText } from '../manifests/encoding';
import { findSlip } from '../manifests/pasted-text';

/** Spaces that a page or an input method puts where YAML needs a plain one. */
const ODD_SPACE = /[\u00a0\u2007\u202f\u3000]/g;
/** The only values in which such a space can be meant. */
const PROSE_KEYS = ['reason', 'currency'];

export interface SettingsText {
  readonly stored: unknown;
  /** What was parsed. It has the lines of the file. */
  readonly text: string;
}

/** The one YAML document of a podfit.yaml, however it was saved or pasted. Throws an InputError with the line. */
export function parseSettings(bytes: Buffer): SettingsText {
  const { text, encoding } = decodeText(bytes);
  if (encoding !== 'legacy') return withPlainSpaces(text);
  const refuseForeign = (part: string): void => {
    const foreign = findForeignText(part);
    if (foreign === undefined) return;
    throw new InputError(
      'The encoding is not UTF-8, but a code page such as GBK, Shift JIS or CP1251. Save the file as UTF-8.',
      linesOf(western).findIndex((line) => !/^\s*#/.test(line) && line.includes(foreign)) + 1 || undefined,
    );
  };
  const western = asWestern(text);
  let read: SettingsText;
  try {
    read = withPlainSpaces(western);
  } catch (error) {
    // The second byte of a character may be a backslash or a bracket.
    refuseForeign(western.replace(/(?<!\S)#.*/g, ''));
    throw error;
  }
  // A comment may be in any code page.
  refuseForeign(JSON.stringify(read.stored));
  return read;
}

function withPlainSpaces(text: string): SettingsText {
  const plain = text.replace(ODD_SPACE, ' ');
  if (plain === text) return parse(text);
  try {
    const read = parse(text);
    const rest = JSON.stringify(read.stored, (key, value: unknown) => (PROSE_KEYS.includes(key) ? '' : value));
    if (rest.search(ODD_SPACE) < 0) return read;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return parse(plain);
}

function parse(text: string): SettingsText {
  // Many runs have no settings file.
  const { CORE_SCHEMA, loadAll, mergeTag, YAMLException } = require('js-yaml') as typeof JsYaml;
  try {
    // YAML 1.2, so that `off` is a word and a date is a string.
    const documents = loadAll(text, { schema: CORE_SCHEMA.withTags(mergeTag) }).filter((document) => document !== null);
    if (documents.length > 1) throw new InputError('The settings must be one YAML document.');
    return { stored: documents[0] ?? {}, text };
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const slip = findSlip(text);
    if (slip === undefined) throw new InputError(`${error.reason}.`, error.mark && error.mark.line + 1);
    throw new InputError(`This is not valid YAML: ${slip.cause}.`, linesOf(text.slice(0, slip.offset)).length);
  }
}

/** The line of the key at a path, or of the nearest one above it, in a text that was parsed. */
export function lineOfSetting(path: Path, text: string): number {
  const { EVENT_ID, getScalarValue, parseEvents } = require('js-yaml') as typeof JsYaml;
  const events = parseEvents(text, {});
  const opens = (event?: JsYaml.Event): event is JsYaml.MappingEvent | JsYaml.SequenceEvent =>
    event?.type === EVENT_ID.MAPPING || event?.type === EVENT_ID.SEQUENCE;
  const childrenOf = (parent: number): number[] => {
    const children: number[] = [];
    for (let at = parent + 1, depth = opens(events[parent]) ? 1 : 0; depth > 0; at++) {
      if (events[at]?.type === EVENT_ID.POP) depth--;
      else if (depth === 1) children.push(at);
      if (opens(events[at])) depth++;
    }
    return children;
  };
  const nameOf = (event?: JsYaml.Event): unknown => event?.type === EVENT_ID.SCALAR && getScalarValue(text, event);

  let [node, offset] = [events.findIndex(opens), 0];
  for (const step of path) {
    const children = childrenOf(node);
    const isMap = events[node]?.type === EVENT_ID.MAPPING;
    const shown = isMap
      ? children.find((at, index) => index % 2 === 0 && nameOf(events[at]) === step)
      : children[Number(step)];
    if (shown === undefined) break;
    const event = events[shown];
    offset = Math.max(offset, opens(event) ? event.start : event?.type === EVENT_ID.SCALAR ? event.valueStart : 0);
    node = isMap ? shown + 1 : shown;
  }
  return linesOf(text.slice(0, offset)).length;
}

function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}
