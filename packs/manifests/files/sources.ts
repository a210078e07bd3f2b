import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { describeBrokenLink } from '../../util/broken-link';
import { decodeText, type DecodedText } from '../encoding';
import { DEPLOY_TOOL_SOURCE } from './deploy-tools';
import type { Exclusion } from './exclusions';
import { ensureMemory, MAX_FILE_BYTES, SMALL_BYTES, createTooLargeError } from '../limits';

export const STDIN = '-';

/** A file, a pipe or standard input from which manifests are read. */
export interface InputSource {
  /** The path as it is shown to the user. */
  readonly name: string;
  /** The absolute path. It is undefined for standard input. */
  readonly path: string | undefined;
  /** Whether the user named it, rather than podfit finding it in a folder. */
  readonly isNamed: boolean;
  /** Whether it is another command's output, as on standard input or from `<(…)`. */
  readonly isPipe?: boolean;
  /** Why the file could not be found or opened. Reading the source throws this error. */
  readonly error?: InputError;
}

export const STANDARD_INPUT: InputSource = { name: '<stdin>', path: undefined, isNamed: true, isPipe: true };
const MANIFEST_NAME = /\.(ya?ml|json)$|^Kustomization$/i;
export const SKIPPED_FOLDERS = ['.git', 'node_modules'];

/** Whether a file in a folder is read: it may hold manifests, or have a deployment tool produce some. */
export function mayBeManifest(name: string): boolean {
  return MANIFEST_NAME.test(name) || DEPLOY_TOOL_SOURCE.test(name);
}

export function isJsonFile({ name }: InputSource): boolean {
  return /\.json$/i.test(name);
}

export interface SearchOptions {
  /** The folder that relative paths start from. */
  readonly base?: string;
  /** Real paths to skip when a folder is listed. */
  readonly ignored?: ReadonlySet<string>;
  /** These match display names, so they give the same result whatever `base` is. */
  readonly exclusions?: readonly Exclusion[];
  /** Whether a pipe with no documents is accepted. */
  readonly allowsEmpty?: boolean;
  /** The real path of a folder. Nothing outside it is listed or read. */
  readonly confinedTo?: string;
}

/** Expands command-line paths into the files to read. Each file appears once, and folders are sorted by name. */
export function findSources(paths: readonly string[], search: SearchOptions = {}): InputSource[] {
  const { base = '.', ignored, exclusions = [], confinedTo } = search;
  const sources: InputSource[] = [];
  const seen = new Set<string>();
  const isNew = (realPath: string): boolean => seen.size < seen.add(realPath).size;
  const isExcluded = (name: string, isFolder: boolean, named: string): boolean =>
    exclusions.some((excludes) => excludes({ name, isFolder, named }));

  const visit = (name: string, named: string): void => {
    const path = resolve(base, name);
    const isNamed = name === named;
    try {
      const stats = statSync(path);
      if (isExcluded(name, stats.isDirectory(), named)) return;
      const isRead = stats.isDirectory() || (stats.isFile() && (isNamed || mayBeManifest(name)));
      if (isRead && confinedTo !== undefined && !`${realpathSync.native(path)}${sep}`.startsWith(join(confinedTo, sep)))
        throw new InputError('It leads outside the repository, where --render reads nothing.');
      if (stats.isDirectory()) walk(name, path, named);
      // A pipe has no real path, and is read only if the user named it. One found in a folder could block for ever.
      else if (stats.isFile() ? (isNamed || mayBeManifest(name)) && isNew(realpathSync.native(path)) : isNamed) {
        sources.push({ name, path, isNamed, isPipe: stats.isFIFO() || stats.isSocket() || name === '/dev/stdin' });
      }
    } catch (error) {
      const leadsNowhere = ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(getErrorCode(error));
      const isMissed = isNamed || (MANIFEST_NAME.test(name) && getErrorCode(error) !== 'ELOOP');
      if ((leadsNowhere && !isMissed) || isExcluded(name, false, named)) return;
      // Overlapping command-line paths reach the same error twice.
      if (!isNew(`fault:${path}`)) return;
      const link = leadsNowhere ? describeBrokenLink(path) : undefined;
      sources.push({ name, path, isNamed, error: link === undefined ? toInputError(error) : new InputError(link) });
    }
  };
  const walk = (folder: string, path: string, named: string): void => {
    const realFolder = realpathSync.native(path);
    if (!isNew(realFolder)) return;
    for (const entry of readdirSync(path, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const [name, realPath] = [join(folder, entry.name), join(realFolder, entry.name)];
      if (ignored?.has(realPath)) continue;
      if (!entry.isFile()) {
        if (!SKIPPED_FOLDERS.includes(entry.name)) visit(name, named);
      } else if (mayBeManifest(entry.name) && !isExcluded(name, false, named) && isNew(realPath)) {
        sources.push({ name, path: join(path, entry.name), isNamed: false });
      }
    }
  };

  for (const name of paths) {
    if (name !== STDIN) visit(name, name);
    else if (isNew(STDIN)) sources.push(STANDARD_INPUT);
  }
  return sources;
}

/** The text of each pipe by its name, kept because a pipe can be read only once. */
const piped = new Map<string, DecodedText>();

let standardInput = 0;

/** Starts a run that reads standard input from this file descriptor, and forgets what an earlier run read. */
export function resetStandardInput(descriptor: number): void {
  standardInput = descriptor;
  piped.clear();
}

export function getPipedText(name: string): string | undefined {
  return piped.get(name)?.text;
}

/** Whether standard input has data. This waits for a pipe to end, but never waits for a terminal. */
export function hasPipedInput(mayBeEmpty = false): boolean {
  return !fstatSync(standardInput).isCharacterDevice() && (mayBeEmpty || readSource(STANDARD_INPUT).text !== '');
}

/** Reads and decodes a source. Every failure is thrown as an InputError. */
export function readSource({ name, path, isPipe, error }: InputSource): DecodedText {
  if (error) throw error;
  if (!isPipe) return read(path);
  const decoded = piped.get(name) ?? read(path);
  piped.set(name, decoded);
  return decoded;
}

function read(path: string | undefined): DecodedText {
  let descriptor = standardInput;
  try {
    if (path !== undefined) descriptor = openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.size > MAX_FILE_BYTES) throw createTooLargeError();
    const bytes = stats.isFile() ? readFileSync(descriptor) : readPipe(descriptor);
    if (bytes.length > SMALL_BYTES) ensureMemory(bytes.length * 2);
    return decodeText(bytes);
  } catch (error) {
    throw toInputError(error);
  } finally {
    if (descriptor !== standardInput) closeSync(descriptor);
  }
}

function readPipe(descriptor: number): Buffer {
  const chunks: Buffer[] = [];
  const buffer = Buffer.allocUnsafe(1 << 16);
  for (let total = 0; total <= MAX_FILE_BYTES;) {
    try {
      const length = readSync(descriptor, buffer);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, length)));
      total += length;
    } catch (error) {
      if (getErrorCode(error) === 'EOF') return Buffer.concat(chunks);
      if (getErrorCode(error) !== 'EAGAIN') throw error;
      // The pipe is non-blocking and the writer is slow, so wait 5 ms and try again.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
  throw createTooLargeError();
}

function getErrorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

function toInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  const code = getErrorCode(error);
  if (code === '') throw error;
  if (code === 'ENOENT' || code === 'ENOTDIR') return new InputError('There is no such file or folder.');
  return new InputError(code === 'EACCES' ? 'Permission to read it is denied.' : `It cannot be read (${code}).`);
}
