import { InputError } from '../../policies/util/input-error';
import type { Document, Part } from './document';
import { readJson } from './json';
import { Lines } from './lines';
import type { Entry, Outline } from './yaml/outline';
import { YamlText } from './yaml/read';

const STARTS_AS_JSON = /^\s*[{[]/;
/** Matches a `---` line. Byte-order marks may surround it, because `cat` leaves each file's mark in the stream. */
const SEPARATOR = /(?<![^\r\n])\ufeff?---(?:[^\S\r\n]*(?:#[^\r\n]*)?(?:\r\n|[\r\n]|$)\ufeff?|[ \t]+)/y;

export function* partsOf(text: string): Generator<Part> {
  let start = text.startsWith('\ufeff') ? 1 : 0;
  for (let at = text.indexOf('---'); at >= 0; at = text.indexOf('---', at + 3)) {
    const end = (SEPARATOR.lastIndex = text[at - 1] === '\ufeff' ? at - 1 : at);
    if (!SEPARATOR.test(text)) continue;
    const next = SEPARATOR.lastIndex;
    if (end > start) yield { start, text: text.slice(start, end) };
    [start, at] = [next, next - 3];
  }
  if (start < text.length) yield { start, text: text.slice(start) };
}

/**
 * Parses a manifest file, and yields each document or the error that kept it from being read.
 * As in kubectl, text that starts like JSON but is not valid JSON is tried as YAML. If both fail, `isJson` chooses the
 * JSON error over the YAML one. Parts that start at an offset in `skippedStarts` are not parsed.
 */
export function* readDocuments(
  text: string,
  isJson = false,
  skipped?: ReadonlySet<number>,
): Generator<Document | InputError> {
  const lines = new Lines(text);
  let yaml: YamlText | undefined;
  const asYaml = (part: Part): Document[] => readYaml((yaml ??= new YamlText(text, lines)), part);
  const asJson = (part: Part): Document[] => readJson(part, lines);
  for (const part of partsOf(text)) {
    if (skipped?.has(part.start)) continue;
    for (const document of readPart(part, isJson, asJson, asYaml)) yield document;
    if (yaml?.isSpent) return;
  }
}

type Reader = (part: Part) => Document[];

function readPart(part: Part, isJson: boolean, asJson: Reader, asYaml: Reader): Document[] | [InputError] {
  if (!STARTS_AS_JSON.test(part.text)) return attempt(isJson && /^\s*\//.test(part.text) ? asJson : asYaml, part);
  const json = attempt(asJson, part);
  if (!(json[0] instanceof InputError)) return json;
  const yaml = attempt(asYaml, part);
  return isJson && yaml[0] instanceof InputError ? json : yaml;
}

function attempt(read: Reader, part: Part): Document[] | [InputError] {
  try {
    return read(part);
  } catch (error) {
    if (error instanceof InputError) return [error];
    throw error;
  }
}

function readYaml(yaml: YamlText, part: Part): Document[] {
  const { start, text } = part;
  const { outline } = yaml;
  const before = outline.aliases;
  const roots = yaml.read(part);
  const hasAliases = outline.aliases > before;
  return roots.map(({ value, entry, losses }) => ({
    value,
    start,
    text,
    lineOf: linesUnder(outline, entry),
    hasAliases,
    losses,
  }));
}

/** This is a separate function so that the closure captures only the outline, and not the parsed values. */
function linesUnder(outline: Outline, root: Entry): Document['lineOf'] {
  return (path) => outline.lineOf(root, path);
}
