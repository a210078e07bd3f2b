import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';

/** An archive is built in memory, so a larger download is not cached. */
const MAX_BYTES = 128 * 2 ** 20;

/** A folder has a list, a link has its target, and a file has its content in base64. */
type ArchiveEntry = readonly [name: string, content: ArchiveEntry[] | { link: string } | string];

/** Packs a folder as compressed JSON, or returns undefined if it is too large. */
export function packFolder(root: string): Buffer | undefined {
  let bytes = 0;
  const pack = (folder: string): ArchiveEntry[] =>
    readdirSync(folder).map((name) => {
      const path = join(folder, name);
      const stats = lstatSync(path);
      if (stats.isDirectory()) return [name, pack(path)];
      if (stats.isSymbolicLink()) return [name, { link: readlinkSync(path) }];
      return [name, (bytes += stats.size) > MAX_BYTES ? '' : readFileSync(path, 'base64')];
    });
  const entries = pack(root);
  return bytes > MAX_BYTES ? undefined : gzipSync(JSON.stringify(entries), { level: 1 });
}

/**
 * Unpacks into an empty folder, and returns whether the archive was valid. Nothing is written outside the folder, since
 * each name must be a single path segment that does not exist yet.
 */
export function unpackFolder(archive: Buffer, root: string): boolean {
  const unpack = (entries: readonly ArchiveEntry[], folder: string): void => {
    for (const [name, content] of entries) {
      if (/[/\\]/.test(name)) throw new RangeError('not a file name');
      const path = join(folder, name);
      if (typeof content === 'string') writeFileSync(path, content, { encoding: 'base64', flag: 'wx' });
      else if ('link' in content) symlinkSync(content.link, path);
      else {
        mkdirSync(path);
        unpack(content, path);
      }
    }
  };
  try {
    unpack(JSON.parse(gunzipSync(archive).toString()) as ArchiveEntry[], root);
    return true;
  } catch {
    return false;
  }
}
