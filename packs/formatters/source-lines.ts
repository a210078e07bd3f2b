import { statSync } from 'node:fs';
import { InputError } from '../../policies/util/input-error';
import { printable } from '../../policies/util/printable';
import type { Finding } from '../../policies/rules/finding';
import { splitDocuments } from '../manifests/documents';
import { LineIndex } from '../manifests/lines';
import { getPipedText, readSource } from '../manifests/files/sources';

/** Lines are cut to this length, because a minified file is one line of any length. */
const MAX_LINE_LENGTH = 300;
const SECRET = /\bkind\\?["']?\s*:\s*\\?["']?\w*Secret/;
/** In flow style a password may follow these keys on the same line, so the line is cut after them. */
const PRIVATE_KEY = /\b(data|stringData|env|value|args|command|literals|headers|httpHeaders|annotations)\\?["']?\s*:/g;
const ONE_KEY = /^(?:- +)?["']?([^\s"'{[]+?)["']?:(?: |$)/;

interface OpenedFile {
  readonly name: string;
  readonly lines: LineIndex;
  /** The first and last line of each document that holds a Secret. */
  readonly secrets: readonly (readonly [number, number])[];
}

export type SourceLineReader = (finding: Finding) => string | undefined;

/**
 * Returns a function that gives the source line of a finding, unless the line could reveal a secret. Findings arrive
 * file by file, so only the last file is kept in memory.
 */
export function createSourceLineReader(): SourceLineReader {
  let opened: OpenedFile | undefined;
  return ({ file, line, path }) => {
    // A finding without a field path, such as one about a chart or a partly read Secret, could point at any line.
    if (file === undefined || line === undefined || path === undefined) return undefined;
    if (opened?.name !== file) opened = openFile(file);
    const text = opened.lines.getLineText(line).trim().slice(0, MAX_LINE_LENGTH);
    const isNearSecret = opened.secrets.some(([first, last]) => first <= line && line <= last);
    if (text === '' || ((isNearSecret || startsMidway(text)) && !startsOnPath(text, path))) return undefined;
    const privateKey = [...text.matchAll(PRIVATE_KEY)].find(([, key]) => key !== 'annotations' || !path.includes(key));
    return printable(privateKey ? `${text.slice(0, privateKey.index + privateKey[0].length)} …` : text);
  };
}

/** A line that closes a bracket from an earlier line may begin with the end of an `env` or `args` list. */
function startsMidway(text: string): boolean {
  let depth = 0;
  return (text.match(/[[\]{}]/g) ?? []).some((bracket) => (depth += '[{'.includes(bracket) ? 1 : -1) < 0);
}

/** A List may mix workloads and Secrets. A line is the workload's if its key is on the field's path, or is `name`. */
function startsOnPath(text: string, path: string): boolean {
  const key = ONE_KEY.exec(text)?.[1];
  return key !== undefined && (key === 'name' || path.split(/\["|"\]|\[\d+\]/).some((steps) => hasStep(steps, key)));
}

function hasStep(steps: string, key: string): boolean {
  return steps === key || steps.split('.').includes(key);
}

function openFile(name: string): OpenedFile {
  const text = getPipedText(name) ?? readAgain(name);
  const lines = new LineIndex(text);
  const secrets = (text.includes('Secret') ? [...splitDocuments(text)] : [])
    .filter((part) => SECRET.test(part.text))
    .map((part) => [lines.lineAt(part.start), lines.lineAt(part.start + part.text.length - 1)] as const);
  return { name, lines, secrets };
}

/** If the file can no longer be read, the finding is shown without its source line. */
function readAgain(name: string): string {
  try {
    if (!statSync(name, { throwIfNoEntry: false })?.isFile()) return '';
    return readSource({ name, path: name, isNamed: true }).text;
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).code !== undefined) return '';
    throw error;
  }
}
