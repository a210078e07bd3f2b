import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { encodeText, type DecodedText } from '../../manifests/encoding';
import { isIgnoredCheckout } from '../../git/ignored-files';
import { createPathMapper, copySymlink } from '../../git/path-mapping';
import { mayBeManifest, SKIPPED_FOLDERS } from '../../manifests/files/sources';
import type { Checkout } from './snapshot';

/**
 * Copies the checkout into `tempFolder`, with the edited files in place of their originals, so that edits can be
 * rendered without touching the user's files. The copy has every folder and link, the manifests, and the other files
 * that a render used.
 */
export function copyCheckout(
  edited: ReadonlyMap<string, DecodedText>,
  { root, base }: Checkout,
  usedFiles: ReadonlySet<string>,
  tempFolder: string,
): Checkout {
  const copy = mkdtempSync(join(tempFolder, 'tree-'));
  const toCopyPath = createPathMapper(copy, root);
  const texts = new Map([...edited].map(([name, decoded]) => [resolve(base, name), decoded]));
  const visit = (folder: string): void => {
    mkdirSync(toCopyPath(folder), { recursive: true });
    for (const entry of unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = join(folder, entry.name);
      const text = texts.get(path);
      if (path === tempFolder) continue;
      if (entry.isSymbolicLink()) copySymlink(path, readlinkSync(path), toCopyPath);
      else if (entry.isDirectory()) {
        const isUsed = (): boolean => [...usedFiles].some((used) => used.startsWith(join(path, '/')));
        if (!(SKIPPED_FOLDERS.includes(entry.name) || isIgnoredCheckout(path)) || isUsed()) visit(path);
      } else if (text !== undefined) writeFileSync(toCopyPath(path), encodeText(text));
      else if (entry.isFile() && (mayBeManifest(entry.name) || usedFiles.has(path)))
        unlessUnreadable(() => {
          copyFileSync(path, toCopyPath(path));
        });
    }
  };
  visit(root);
  return { root: copy, base: toCopyPath(base) };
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
