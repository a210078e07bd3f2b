import { readFileSync } from 'node:fs';
import { CORE_SCHEMA, loadAll, mergeTag, YAMLException } from 'js-yaml';
import type * as Yaml from 'yaml';
import { InputError } from '../policies/input-error';
import { isObject } from '../policies/json';
import type { Path } from '../policies/path';
import type { Settings } from '../policies/settings/settings';
import { SettingsError, validateSettings } from '../policies/settings/validate';
import { describeDeadLink } from './dead-link';
import { decodeText } from './encoding';

export const SETTINGS_FILE = 'podfit.yaml';

/**
 * Reads a podfit.yaml. Keys in `overrides` replace the file's, and are checked together with them.
 * Throws an error that names the file, the line and the key at fault.
 */
export function loadSettings(file: string, overrides: Settings = {}): Settings {
  let text = '';
  try {
    text = decodeText(readFileSync(file)).text;
    // YAML 1.2, so that `off` is a word and a date is a string.
    const documents = loadAll(text, { schema: CORE_SCHEMA.withTags(mergeTag) }).filter((document) => document !== null);
    if (documents.length > 1) throw new InputError('The settings must be one YAML document.');
    const [stored = {}] = documents;
    return validateSettings(isObject(stored) ? { ...stored, ...overrides } : stored);
  } catch (error) {
    if (error instanceof SettingsError && String(error.path[0]) in overrides) throw error;
    const { message, line } = describeFault(error, file, text);
    throw new InputError(`${file}${line === undefined ? '' : `:${line}`}: ${message}`);
  }
}

function describeFault(error: unknown, file: string, text: string): { message: string; line?: number } {
  if (error instanceof SettingsError) return { message: error.message, line: lineOf(error.path, text) };
  if (error instanceof InputError) return error;
  if (error instanceof YAMLException) return { message: `${error.reason}.`, line: error.mark && error.mark.line + 1 };
  const { code } = error as NodeJS.ErrnoException;
  if (code === undefined) throw error;
  if (code === 'ENOENT') return { message: describeDeadLink(file) ?? 'There is no such settings file.' };
  return { message: `The settings cannot be read (${code}).` };
}

/** The line of the key at a path, or of the nearest one above it. */
function lineOf(path: Path, text: string): number {
  // Slow to load, and needed only for an error.
  const { parseDocument, isMap, isSeq, isNode, isScalar } = require('yaml') as typeof Yaml;
  let node: unknown = parseDocument(text).contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair?.key ?? node;
    if (isNode(start)) offset = start.range?.[0] ?? offset;
  }
  return text.slice(0, offset).split('\n').length;
}
