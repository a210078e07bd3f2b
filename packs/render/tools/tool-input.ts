import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { sha256 } from '../../util/digest';
import { copyFile, type FileTree } from '../tree';

/** The folder that every `ToolInput` pretends to be in. It does not exist, so never pass its paths to `node:fs`. */
export const INPUT_ROOT = resolve('/podfit-input');

type InputEntry =
  | { readonly type: 'folder' }
  | { readonly type: 'text'; readonly content: string | Uint8Array }
  | { readonly type: 'copy'; readonly source: string; readonly digest: string };

/**
 * Every file that one run of Helm or Kustomize can see. The files are collected in memory, under `INPUT_ROOT`, so that
 * nothing is written to disk for an input that was rendered before.
 */
export class ToolInput {
  private readonly entries = new Map<string, InputEntry>();

  /** Returns an input with one more file. This one stays as it is. */
  withText(path: string, content: string): ToolInput {
    const copy = this.copy();
    copy.addText(path, content);
    return copy;
  }

  addFolder(path: string): void {
    this.entries.set(path, { type: 'folder' });
  }

  addText(path: string, content: string | Uint8Array): void {
    this.entries.set(path, { type: 'text', content });
  }

  addCopy(path: string, tree: FileTree, source: string): void {
    this.entries.set(path, { type: 'copy', source, digest: tree.digest(source) });
  }

  /** A render keeps its input, so a caller that goes on to change the files must give it a copy. */
  copy(): ToolInput {
    const copy = new ToolInput();
    for (const [path, entry] of this.entries) copy.entries.set(path, entry);
    return copy;
  }

  /** Equal for two inputs with the same names and contents, whichever checkout their files come from. */
  get digest(): string {
    const describe = (entry: InputEntry): string =>
      entry.type === 'copy' ? entry.digest : entry.type === 'text' ? sha256(entry.content) : '';
    const lines = [...this.entries].map(([path, entry]) => `${path}\0${describe(entry)}\0`);
    return sha256(lines.sort().join(''));
  }

  writeTo(folder: string): void {
    const folders = new Set([folder]);
    for (const [path, entry] of this.entries) {
      const destination = toRealPath(path, folder);
      const parent = entry.type === 'folder' ? destination : dirname(destination);
      if (!folders.has(parent)) mkdirSync(parent, { recursive: true });
      folders.add(parent);
      if (entry.type === 'text') writeFileSync(destination, entry.content);
      else if (entry.type === 'copy') copyFile(entry.source, destination);
    }
  }
}

/** Maps a path under `INPUT_ROOT` into the folder that the input is written to. */
export function toRealPath(path: string, folder: string): string {
  return folder + path.slice(INPUT_ROOT.length);
}
