import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../policies/input-error';
import { decodeText, type Decoded } from '../../encoding';
import { ensureMemory, MAX_FILE_BYTES, SMALL_BYTES, tooLarge } from './limits';

export const STDIN = '-';

export interface Source {
  /** As the user would write it. */
  readonly name: string;
  /** Absolute. Undefined for standard input. */
  readonly path: string | undefined;
  /** Named by the user, rather than found in a folder. */
  readonly isNamed: boolean;
  /** Why it could not be reached. */
  readonly fault?: InputError;
}

const MANIFEST_NAME = /\.(ya?ml|json)$|^Kustomization$/i;
const SKIPPED_FOLDERS = ['.git', 'node_modules'];

export function mayBeManifest(name: string): boolean {
  return MANIFEST_NAME.test(name);
}

export interface Search {
  /** Where the paths start. */
  readonly base?: string;
  /** Real paths that are passed over in a folder. */
  readonly ignored?: ReadonlySet<string>;
}

/** The files to read for the paths given, each once, with folders in name order. */
export function findSources(paths: readonly string[], { base = '.', ignored }: Search = {}): Source[] {
  const sources: Source[] = [];
  const seen = new Set<string>();
  const isNew = (realPath: string): boolean => seen.size < seen.add(realPath).size;

  const visit = (name: string, isNamed: boolean): void => {
    const path = resolve(base, name);
    try {
      const stats = statSync(path);
      if (stats.isDirectory()) walk(name, path);
      // A pipe has no real path. In a folder it would be waited on for ever.
      else if (stats.isFile() ? (isNamed || mayBeManifest(name)) && isNew(realpathSync(path)) : isNamed) {
        sources.push({ name, path, isNamed });
      }
    } catch (error) {
      const isDeadLink = !isNamed && ['ENOENT', 'ELOOP'].includes(codeOf(error));
      if (!isDeadLink || (mayBeManifest(name) && codeOf(error) === 'ENOENT'))
        sources.push({ name, path, isNamed, fault: describe(error) });
    }
  };
  const walk = (folder: string, path: string): void => {
    const realFolder = realpathSync(path);
    if (!isNew(realFolder)) return;
    for (const entry of readdirSync(path, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (ignored?.has(join(realFolder, entry.name))) continue;
      if (!entry.isFile()) {
        if (!SKIPPED_FOLDERS.includes(entry.name)) visit(join(folder, entry.name), false);
      } else if (mayBeManifest(entry.name) && isNew(join(realFolder, entry.name))) {
        sources.push({ name: join(folder, entry.name), path: join(path, entry.name), isNamed: false });
      }
    }
  };

  for (const name of paths) {
    if (name !== STDIN) visit(name, true);
    else if (isNew(STDIN)) sources.push({ name: '<stdin>', path: undefined, isNamed: true });
  }
  return sources;
}

let standardInput: Decoded | undefined;

/** Waits for a pipe to end, but not for a terminal. */
export function hasPipedInput(): boolean {
  return !fstatSync(0).isCharacterDevice() && readSource({ name: STDIN, path: undefined, isNamed: true }).text !== '';
}

/** Throws an InputError for whatever keeps the source from being read. */
export function readSource({ path, fault }: Source): Decoded {
  if (fault) throw fault;
  return path === undefined ? (standardInput ??= read(undefined)) : read(path);
}

function read(path: string | undefined): Decoded {
  let descriptor = 0;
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
    if (descriptor !== 0) closeSync(descriptor);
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
