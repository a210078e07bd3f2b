import { copyFileSync, existsSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isWithin } from '../manifests/files/ancestors';
import type { ManifestDocument } from '../manifests/document';
import { readDocuments } from '../manifests/documents';
import { readSource } from '../manifests/files/sources';
import { isGitRoot } from '../git/repository';
import { sha256 } from '../util/digest';
import { getFileType } from '../util/file-type';
import { getGlobPrefix, compileGlob } from './globs';
import { RefusedPathError, RenderError, type Rendering, type SourceLocation } from './rendering';

/** Symbolic links to folders can make a small tree look endless, so a walk has a limit. */
const MAX_ENTRIES = 200_000;
const LARGE_BYTES = 2 ** 20;

export interface TreeEntry {
  /** The path from the folder being walked, with forward slashes. */
  readonly relativePath: string;
  /** The absolute path, with all links resolved. */
  readonly path: string;
  readonly isFolder: boolean;
}

export function toRelativePath(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/') || '.';
}

/** A link to a pipe has no real path. It resolves to the file system's root, so that it counts as outside. */
function resolveLinks(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return sep;
  }
}

/** Small files are read and written, because on some file systems a native copy is several times slower to delete. */
export function copyFile(from: string, to: string): void {
  if (statSync(from).size > LARGE_BYTES) copyFileSync(from, to);
  else writeFileSync(to, readFileSync(from));
}

/**
 * Gives access to the files of the checkout, or of a downloaded repository or chart. Manifests are not trusted, so
 * every path that they name goes through `resolve`, which refuses paths outside the root.
 */
export class FileTree {
  private readonly parsed = new Map<string, (ManifestDocument | InputError)[]>();
  // Each overlay of a base asks about the same files again.
  private readonly resolved = new Map<string, string>();
  private readonly names = new Map<string, string>();
  private readonly digests = new Map<string, string>();

  constructor(
    /** The root folder, with all links resolved. */
    readonly root: string,
    /** The working directory. Reported file names are relative to it. */
    private readonly base: string,
    /** Maps a path to the checkout's file that it was copied from. A downloaded file has no origin. */
    readonly findOrigin: (path: string) => string | undefined,
  ) {}

  /** Returns the real path, or the plain absolute path if nothing exists there. It throws for a forbidden path. */
  resolve(folder: string, reference: string): string {
    const written = resolve(folder, reference);
    const known = this.resolved.get(written);
    if (known !== undefined) return known;
    const refuse = (what: string): never => {
      const isBare = this.root === this.base && !isGitRoot(this.root);
      const hint = isBare ? ' Outside git the repository is the working directory, so run podfit further up.' : '';
      throw new RefusedPathError(`${what}, where podfit reads nothing.${hint}`, written);
    };
    if (!isWithin(this.root, written)) refuse(`"${reference}" is outside the repository`);
    const path = existsSync(written) ? resolveLinks(written) : written;
    if (!isWithin(this.root, path)) refuse(`${this.displayName(written)} is a link that leads outside the repository`);
    // CI systems keep their access token in .git.
    if (/(?:^|\/)\.git(?:\/|$)/i.test(toRelativePath(this.root, path))) refuse(`"${reference}" is in git's own folder`);
    this.resolved.set(written, path);
    return path;
  }

  /** Resolves a path that must be a folder. It is relative to the root even if it has a leading slash. */
  folder(relativePath: string): string {
    const path = this.resolve(this.root, `./${relativePath}`);
    if (getFileType(path) !== 'folder') throw new RenderError(`There is no folder ${relativePath} in the repository.`);
    return path;
  }

  /** Lists entries recursively in name order. A link is resolved, and can be refused, only if `filter` accepts it. */
  walk(folder: string, filter: (relativePath: string, isFolder: boolean) => boolean = () => true): TreeEntry[] {
    const entries: TreeEntry[] = [];
    const visit = (parent: string, prefix: string, above: readonly string[]): void => {
      for (const entry of readdirSync(parent, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const [relativePath, written] = [prefix + entry.name, join(parent, entry.name)];
        const type = entry.isFile() ? 'file' : getFileType(written);
        const isFolder = type === 'folder';
        if (type === undefined || entry.name === '.git' || !filter(relativePath, isFolder)) continue;
        const path = entry.isSymbolicLink() ? this.resolve(parent, entry.name) : written;
        if (above.includes(path)) continue;
        if (entries.push({ relativePath, path, isFolder }) > MAX_ENTRIES)
          throw new RenderError(`${this.displayName(folder)} holds more than the limit of ${MAX_ENTRIES} files.`);
        if (isFolder) visit(path, `${relativePath}/`, [...above, path]);
      }
    };
    visit(folder, '', [folder]);
    return entries;
  }

  /** Lists the files that match a glob relative to the root. Only `**` matches across folders. */
  glob(glob: string): TreeEntry[] {
    const [matches, start] = [compileGlob(glob, 'doubled'), getGlobPrefix(glob)];
    const filter = (relativePath: string, isFolder: boolean): boolean =>
      isFolder ? start.startsWith(`${relativePath}/`) || relativePath.startsWith(start) : matches(relativePath);
    return this.walk(this.root, filter).filter(({ isFolder }) => !isFolder);
  }

  /** Records that a file went into a render. Discovery uses this to find the files that no target deploys. */
  markUsed(path: string, rendering: Rendering): void {
    const origin = this.findOrigin(path);
    if (origin !== undefined) rendering.usedFiles.add(origin);
  }

  displayName(path: string): string {
    return this.locate(path)?.file ?? toRelativePath(this.root, path);
  }

  locate(path: string, line?: number): SourceLocation | undefined {
    const origin = this.findOrigin(path);
    if (origin === undefined) return undefined;
    const file = this.names.get(origin) ?? (relative(this.base, origin) || '.');
    this.names.set(origin, file);
    return { file, line };
  }

  text(path: string): string {
    try {
      // The original is read, because line numbers are looked up after the temporary copies are deleted.
      return readSource({ name: path, path: this.findOrigin(path) ?? path, isNamed: true }).text;
    } catch (error) {
      throw error instanceof InputError ? new RenderError(`${this.displayName(path)}: ${error.message}`) : error;
    }
  }

  /** A hash of a file's content. */
  digest(path: string): string {
    const digest = this.digests.get(path) ?? sha256(readFileSync(path));
    this.digests.set(path, digest);
    return digest;
  }

  textAt({ file }: SourceLocation): string {
    return this.text(resolve(this.base, file));
  }

  /** Parses a file. A document that cannot be parsed is returned as an error, so that the others are kept. */
  documents(path: string): (ManifestDocument | InputError)[] {
    let documents = this.parsed.get(path);
    if (documents === undefined) {
      try {
        documents = [...readDocuments(this.text(path), /\.json$/i.test(path))];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        documents = [error];
      }
      this.parsed.set(path, documents);
    }
    return documents;
  }

  /** Returns the first document that is not empty. */
  document(path: string): ManifestDocument | undefined {
    const first = this.documents(path).find((each) => each instanceof InputError || each.value !== null);
    if (first instanceof InputError) throw new RenderError(first.message, this.locate(path, first.line));
    return first;
  }
}
