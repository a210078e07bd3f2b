import { copyFileSync, existsSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isWithin } from '../manifests/files/ancestors';
import type { Document } from '../manifests/document';
import { readDocuments } from '../manifests/documents';
import { readSource } from '../manifests/files/sources';
import { isGitRoot } from '../git/repository';
import { entryAt } from '../util/file-type';
import { fixedStartOf, globMatcher } from './globs';
import { RefusedPath, RenderError, type Rendering, type Spot } from './rendering';

/** Links to folders can multiply a small tree without end. */
const MOST_ENTRIES = 200_000;
const LARGE_BYTES = 2 ** 20;

export interface TreeEntry {
  /** From the folder that is walked, with forward slashes. */
  readonly way: string;
  /** With every link resolved. */
  readonly path: string;
  readonly isFolder: boolean;
}

export function wayTo(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/') || '.';
}

/** A link to a pipe has none, and is as far outside as any. */
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return sep;
  }
}

export { entryAt };

/** On some file systems the system's own copy is several times slower to remove. */
export function copyFile(from: string, to: string): void {
  if (statSync(from).size > LARGE_BYTES) copyFileSync(from, to);
  else writeFileSync(to, readFileSync(from));
}

/** A repository's files. Every path that a manifest gives passes through `resolve`, which keeps it inside. */
export class Tree {
  private readonly parsed = new Map<string, (Document | InputError)[]>();

  constructor(
    /** A real path. */
    readonly root: string,
    /** The working directory, from which files are named. */
    private readonly base: string,
    /** The file of the checkout that a path stands for. What was fetched stands for none. */
    readonly originOf: (path: string) => string | undefined,
  ) {}

  /** The real path, or for what does not exist the path that it would have. */
  resolve(folder: string, reference: string): string {
    const written = resolve(folder, reference);
    const refuse = (what: string): never => {
      const isBare = this.root === this.base && !isGitRoot(this.root);
      const hint = isBare ? ' Outside git the repository is the working directory, so run podfit further up.' : '';
      throw new RefusedPath(`${what}, where podfit reads nothing.${hint}`, written);
    };
    if (!isWithin(this.root, written)) refuse(`"${reference}" is outside the repository`);
    const path = existsSync(written) ? realPathOf(written) : written;
    if (!isWithin(this.root, path)) refuse(`${this.nameOf(written)} is a link that leads outside the repository`);
    // A CI system keeps its token there.
    if (/(?:^|\/)\.git(?:\/|$)/i.test(wayTo(this.root, path))) refuse(`"${reference}" is in git's own folder`);
    return path;
  }

  /** For a path that starts at the root even with a leading slash, and must be a folder. */
  folder(way: string): string {
    const path = this.resolve(this.root, `./${way}`);
    if (entryAt(path) !== 'folder') throw new RenderError(`There is no folder ${way} in the repository.`);
    return path;
  }

  /** In name order. A link is resolved, and so refused if it leaves, only where `wants` takes its name. */
  walk(folder: string, wants: (way: string, isFolder: boolean) => boolean = () => true): TreeEntry[] {
    const entries: TreeEntry[] = [];
    const visit = (parent: string, prefix: string, above: readonly string[]): void => {
      for (const entry of readdirSync(parent, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const [way, written] = [prefix + entry.name, join(parent, entry.name)];
        const type = entry.isFile() ? 'file' : entryAt(written);
        const isFolder = type === 'folder';
        if (type === undefined || entry.name === '.git' || !wants(way, isFolder)) continue;
        const path = entry.isSymbolicLink() ? this.resolve(parent, entry.name) : written;
        if (above.includes(path)) continue;
        if (entries.push({ way, path, isFolder }) > MOST_ENTRIES)
          throw new RenderError(`${this.nameOf(folder)} holds more than the limit of ${MOST_ENTRIES} files.`);
        if (isFolder) visit(path, `${way}/`, [...above, path]);
      }
    };
    visit(folder, '', [folder]);
    return entries;
  }

  /** The files that a glob from the root matches, where only `**` crosses folders. */
  glob(glob: string): TreeEntry[] {
    const [matches, start] = [globMatcher(glob, 'doubled'), fixedStartOf(glob)];
    const wants = (way: string, isFolder: boolean): boolean =>
      isFolder ? start.startsWith(`${way}/`) || way.startsWith(start) : matches(way);
    return this.walk(this.root, wants).filter(({ isFolder }) => !isFolder);
  }

  use(path: string, rendering: Rendering): void {
    const origin = this.originOf(path);
    if (origin !== undefined) rendering.uses.add(origin);
  }

  nameOf(path: string): string {
    return this.spotOf(path)?.file ?? wayTo(this.root, path);
  }

  spotOf(path: string, line?: number): Spot | undefined {
    const origin = this.originOf(path);
    return origin === undefined ? undefined : { file: relative(this.base, origin) || '.', line };
  }

  text(path: string): string {
    try {
      // Lines are looked for when the temporary copies are gone.
      return readSource({ name: path, path: this.originOf(path) ?? path, isNamed: true }).text;
    } catch (error) {
      throw error instanceof InputError ? new RenderError(`${this.nameOf(path)}: ${error.message}`) : error;
    }
  }

  /** The text of a spot's file. */
  textAt({ file }: Spot): string {
    return this.text(resolve(this.base, file));
  }

  /** With an error in the place of each that cannot be read. */
  documents(path: string): (Document | InputError)[] {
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

  /** The first document that holds anything. */
  document(path: string): Document | undefined {
    const first = this.documents(path).find((each) => each instanceof InputError || each.value !== null);
    if (first instanceof InputError) throw new RenderError(first.message, this.spotOf(path, first.line));
    return first;
  }
}
