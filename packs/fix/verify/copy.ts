import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { encodeText, type Decoded } from '../../manifests/encoding';
import { counterpartIn, linkCounterpart } from '../../git/counterpart';
import { mayBeManifest, SKIPPED_FOLDERS } from '../../manifests/files/sources';
import type { Ground } from './picture';

/**
 * Copies the checkout into `tempFolder`, with the edited files in place of their originals, so that edits can be
 * rendered without touching the user's files. The copy has every folder and link, the manifests, and the other files
 * that a render used.
 */
export function copyWith(
  edited: ReadonlyMap<string, Decoded>,
  { root, base }: Ground,
  uses: ReadonlySet<string>,
  scratch: string,
): Ground {
  const copy = mkdtempSync(join(scratch, 'tree-'));
  const counterpart = counterpartIn(copy, root);
  const texts = new Map([...edited].map(([name, decoded]) => [resolve(base, name), decoded]));
  const visit = (folder: string): void => {
    mkdirSync(counterpart(folder), { recursive: true });
    for (const entry of unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = join(folder, entry.name);
      const text = texts.get(path);
      if (path === scratch) continue;
      if (entry.isSymbolicLink()) linkCounterpart(path, readlinkSync(path), counterpart);
      else if (entry.isDirectory()) {
        const isUsed = (): boolean => [...uses].some((used) => used.startsWith(join(path, '/')));
        if (!SKIPPED_FOLDERS.includes(entry.name) || isUsed()) visit(path);
      } else if (text !== undefined) writeFileSync(counterpart(path), encodeText(text));
      else if (entry.isFile() && (mayBeManifest(entry.name) || uses.has(path)))
        unlessUnreadable(() => {
          copyFileSync(path, counterpart(path));
        });
    }
  };
  visit(root);
  return { root: copy, base: counterpart(base) };
}

/** Skips what podfit has no permission to read. The first render could not use it either. */
function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EACCES') return undefined;
    throw error;
  }
}
