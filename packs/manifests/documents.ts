import { InputError } from '../../policies/util/input-error';
import type { ManifestDocument, DocumentText } from './document';
import { findFalseBackslash } from './encoding';
import { readJson } from './json';
import { LineIndex } from './lines';
import type { OutlineEntry, YamlOutline } from './yaml/outline';
import { YamlText } from './yaml/read';

const STARTS_AS_JSON = /^\s*[{[]/;
/** Matches a `---` line. Byte-order marks may surround it, because `cat` leaves each file's mark in the stream. */
const SEPARATOR = /(?<![^\r\n])\ufeff?---(?:[^\S\r\n]*(?:#[^\r\n]*)?(?:\r\n|[\r\n]|$)\ufeff?|[ \t]+)/y;

export function* splitDocuments(text: string): Generator<DocumentText> {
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
  skippedStarts?: ReadonlySet<number>,
): Generator<ManifestDocument | InputError> {
  const lines = new LineIndex(text);
  let yaml: YamlText | undefined;
  const parseAsYaml = (part: DocumentText): ManifestDocument[] => readYaml((yaml ??= new YamlText(text, lines)), part);
  const parseAsJson = (part: DocumentText): ManifestDocument[] => readJson(part, lines);
  for (const part of splitDocuments(text)) {
    if (skippedStarts?.has(part.start)) continue;
    for (const document of readPart(part, isJson, parseAsJson, parseAsYaml))
      yield document instanceof InputError ? blameEncoding(document, part, lines) : document;
    if (yaml?.isAliasLimitExceeded) return;
  }
}

type DocumentReader = (part: DocumentText) => ManifestDocument[];

function readPart(
  part: DocumentText,
  isJson: boolean,
  parseAsJson: DocumentReader,
  parseAsYaml: DocumentReader,
): ManifestDocument[] | [InputError] {
  if (!STARTS_AS_JSON.test(part.text))
    return catchInputError(isJson && /^\s*\//.test(part.text) ? parseAsJson : parseAsYaml, part);
  const json = catchInputError(parseAsJson, part);
  if (!(json[0] instanceof InputError)) return json;
  const yaml = catchInputError(parseAsYaml, part);
  return isJson && yaml[0] instanceof InputError ? json : yaml;
}

/** Replaces a syntax error that only the file's code page has caused. */
function blameEncoding(error: InputError, { start, text }: DocumentText, lines: LineIndex): InputError {
  const offset = findFalseBackslash(text);
  if (offset === undefined) return error;
  return new InputError(
    'The file is in a code page such as Shift JIS, GBK or Big5, in which a byte of a character reads as a backslash. Save it as UTF-8.',
    lines.lineAt(start + offset),
  );
}

function catchInputError(read: DocumentReader, part: DocumentText): ManifestDocument[] | [InputError] {
  try {
    return read(part);
  } catch (error) {
    if (error instanceof InputError) return [error];
    throw error;
  }
}

function readYaml(yaml: YamlText, part: DocumentText): ManifestDocument[] {
  const { start, text } = part;
  const { outline } = yaml;
  const before = outline.aliases;
  const roots = yaml.read(part);
  const hasAliases = outline.aliases > before;
  return roots.map(({ value, entry, droppedText }) => ({
    value,
    start,
    text,
    getLine: createLineLookup(outline, entry),
    hasAliases,
    droppedText,
  }));
}

/** This is a separate function so that the closure captures only the outline, and not the parsed values. */
function createLineLookup(outline: YamlOutline, root: OutlineEntry): ManifestDocument['getLine'] {
  return (path) => outline.getLine(root, path);
}
