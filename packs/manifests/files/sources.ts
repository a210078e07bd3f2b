import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { describeDeadLink } from '../../util/broken-link';
import { decodeText, type Decoded } from '../encoding';
import type { Exclusion } from './exclusions';
import { ensureMemory, MAX_FILE_BYTES, SMALL_BYTES, tooLarge } from '../limits';

export const STDIN = '-';

export interface Source {
  /** As the user would write it. */
  readonly name: string;
  /** Absolute. Undefined for standard input. */
  readonly path: string | undefined;
  /** Named by the user, rather than found in a folder. */
  readonly isNamed: boolean;
  /** What a command wrote, as on standard input or by `<(…)`. */
  readonly isPipe?: boolean;
  /** Why it could not be reached. */
  readonly fault?: InputError;
}

export const STANDARD_INPUT: Source = { name: '<stdin>', path: undefined, isNamed: true, isPipe: true };
const MANIFEST_NAME = /\.(ya?ml|json)$|^Kustomization$/i;
export const SKIPPED_FOLDERS = ['.git', 'node_modules'];

export function mayBeManifest(name: string): boolean {
  return MANIFEST_NAME.test(name);
}

export function isJsonFile({ name }: Source): boolean {
  return /\.json$/i.test(name);
}

export interface Search {
  /** Where the paths start. */
  readonly base?: string;
  /** Real paths that are passed over in a folder. */
  readonly ignored?: ReadonlySet<string>;
  /** They go by names, so they hold alike wherever the paths start. */
  readonly exclusions?: readonly Exclusion[];
  /** A pipe may hold no document. */
  readonly allowsEmpty?: boolean;
  /** A real path. No folder outside it is listed, and no file there is read. */
  readonly confinedTo?: string;
}

/** The files to read for the paths given, each once, with folders in name order. */
export function findSources(paths: readonly string[], search: Search = {}): Source[] {
  const { base = '.', ignored, exclusions = [], confinedTo } = search;
  const sources: Source[] = [];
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
      if (isRead && confinedTo !== undefined && !`${realpathSync(path)}${sep}`.startsWith(join(confinedTo, sep)))
        throw new InputError('It leads outside the repository, where --render reads nothing.');
      if (stats.isDirectory()) walk(name, path, named);
      // A pipe has no real path. In a folder it would be waited on for ever.
      else if (stats.isFile() ? (isNamed || mayBeManifest(name)) && isNew(realpathSync(path)) : isNamed) {
        sources.push({ name, path, isNamed, isPipe: stats.isFIFO() || stats.isSocket() || name === '/dev/stdin' });
      }
    } catch (error) {
      const leadsNowhere = ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error));
      const isMissed = isNamed || (mayBeManifest(name) && codeOf(error) !== 'ELOOP');
      if ((leadsNowhere && !isMissed) || isExcluded(name, false, named)) return;
      // Paths that overlap come here twice.
      if (!isNew(`fault:${path}`)) return;
      const link = leadsNowhere ? describeDeadLink(path) : undefined;
      sources.push({ name, path, isNamed, fault: link === undefined ? describe(error) : new InputError(link) });
    }
  };
  const walk = (folder: string, path: string, named: string): void => {
    const realFolder = realpathSync(path);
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

/** By name. A pipe can be read only once. */
const piped = new Map<string, Decoded>();

let standardInput = 0;

/** Starts a run that reads standard input from this file descriptor, and forgets what an earlier run read. */
export function resetStandardInput(descriptor: number): void {
  standardInput = descriptor;
  piped.clear();
}

export function pipedText(name: string): string | undefined {
  return piped.get(name)?.text;
}

/** Waits for a pipe to end, but not for a terminal. */
export function hasPipedInput(mayBeEmpty = false): boolean {
  return !fstatSync(standardInput).isCharacterDevice() && (mayBeEmpty || readSource(STANDARD_INPUT).text !== '');
}

/** Throws an InputError for whatever keeps the source from being read. */
export function readSource({ name, path, isPipe, fault }: Source): Decoded {
  if (fault) throw fault;
  if (!isPipe) return read(path);
  const decoded = piped.get(name) ?? read(path);
  piped.set(name, decoded);
  return decoded;
}

function read(path: string | undefined): Decoded {
  let descriptor = standardInput;
  try {
    if (path !== undefined) descriptor = openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.size > MAX_FILE_BYTES) throw tooLarge();
    const bytes = stats.isFile() ? readFileSync(descriptor) : readPipe(descriptor);
    if (bytes.length > SMALL_BYTES) ensureMemory(bytes.length * 2);
    return decodeText(bytes);
  } catch (error) {
    throw describe(error);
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
      if (codeOf(error) === 'EOF') return Buffer.concat(chunks);
      if (codeOf(error) !== 'EAGAIN') throw error;
      // The writer is slow and has left the pipe non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
  throw tooLarge();
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

function describe(error: unknown): InputError {
  if (error instanceof InputError) return error;
  const code = codeOf(error);
  if (code === '') throw error;
  if (code === 'ENOENT' || code === 'ENOTDIR') return new InputError('There is no such file or folder.');
  return new InputError(code === 'EACCES' ? 'Permission to read it is denied.' : `It cannot be read (${code}).`);
}
