import { InputError } from '../../../policies/input-error';
import { countLineBreaks, type Document } from './document';
import { readJson } from './json';
import { ensureMemoryForNodes, MAX_ALIASED_NODES } from './limits';
import { readPlainYaml } from './plain-yaml';
import { parseYaml } from './yaml-events';
import { YamlTree, type AliasBudget } from './yaml-tree';

const BYTES_PER_YAML_NODE = 170;
const STARTS_AS_JSON = /^\s*[{[]/;
const ONLY_DIRECTIVES = /^(?:[%#][^\r\n]*[\r\n]|\s)*$/;

/** A part of a file between `---` lines. Parsing one at a time keeps memory small, and a fault to its own part. */
interface Part {
  readonly start: number;
  readonly text: string;
  readonly line: number;
}

export function* partsOf(text: string): Generator<Part> {
  // `cat` leaves each file's byte-order mark in the middle of the stream.
  const separator = /(?<![^\r\n])\ufeff?---(?:[ \t]+(?:#[^\r\n]*)?)?(?:\r\n|[\r\n]|$)\ufeff?|(?<![^\r\n])---[ \t]+/g;
  let start = text.startsWith('\ufeff') ? 1 : 0;
  let line = 1;
  for (let match = separator.exec(text); ; match = separator.exec(text)) {
    const part = text.slice(start, match?.index);
    if (part !== '') yield { start, text: part, line };
    if (match === null) return;
    line += countLineBreaks(part) + countLineBreaks(match[0]);
    start = separator.lastIndex;
  }
}

/**
 * Each document of a file in turn, or why one could not be read. With `isJson`, bad JSON is not tried as YAML.
 * `skipped` has the starts of parts to pass over.
 */
export function* readDocuments(
  text: string,
  isJson = false,
  skipped?: ReadonlySet<number>,
): Generator<Document | InputError> {
  const budget = { nodes: MAX_ALIASED_NODES };
  for (const part of partsOf(text)) {
    if (skipped?.has(part.start)) continue;
    let documents: readonly (Document | InputError)[];
    try {
      documents = readPart(part, isJson, budget);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      documents = [error];
    }
    yield* documents;
    if (budget.nodes < 0) return;
  }
}

function readPart({ start, text, line }: Part, isJson: boolean, budget: AliasBudget): Document[] {
  if (isJson ? /^\s*[{[/]/.test(text) : STARTS_AS_JSON.test(text)) {
    try {
      return readJson(text, start, line);
    } catch (error) {
      if (isJson) throw error;
    }
  }
  const plain = readPlainYaml(text, start, line);
  return plain ? [plain] : readYaml(text, start, line, budget);
}

export function readYaml(text: string, start: number, line: number, budget: AliasBudget): Document[] {
  if (text.length < 4096 && text.includes('%') && ONLY_DIRECTIVES.test(text)) return [];
  ensureMemoryForNodes(text, BYTES_PER_YAML_NODE, line);
  const tree = new YamlTree(parseYaml(text, line), line, budget);
  if (tree.hasMapAsKey) {
    const placeholder = countLineBreaks(text.slice(0, Math.max(0, text.indexOf('{{'))));
    throw new InputError('A map stands in place of a key. Quote a value that starts with "{{".', line + placeholder);
  }
  return tree.roots.map(({ value }, index) => ({ value, start, text, lineOf: (path) => tree.lineOf(index, path) }));
}
