import { copyFileSync, existsSync, lstatSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isWithin } from '../manifests/files/ancestors';

/** Maps a path in the checkout to the same path in a temporary copy of it. A path outside the checkout is unchanged. */
export type PathMapper = (path: string) => string;

export function createPathMapper(copy: string, checkout: string): PathMapper {
  return (path) => (isWithin(checkout, path) ? join(copy, relative(checkout, path)) : path);
}

export function realPathIfExists(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path;
}

/** Recreates the symbolic link `path` in the copy. A target inside the checkout is redirected into the copy. */
export function copySymlink(path: string, target: string, toCopyPath: PathMapper): void {
  symlinkSync(
    toCopyPath(isAbsolute(target) ? realPathIfExists(target) : resolve(dirname(path), target)),
    toCopyPath(path),
  );
}

/** Copies a file into the copy if it is missing there. It never writes through a link, which could lead outside. */
export function copyIfMissing(path: string, toCopyPath: PathMapper): void {
  const destination = toCopyPath(path);
  let nearest = destination;
  const lstatIfExists = (each: string): ReturnType<typeof lstatSync> | undefined => {
    try {
      return lstatSync(each);
    } catch {
      return undefined;
    }
  };
  while (lstatIfExists(nearest) === undefined) nearest = dirname(nearest);
  if (nearest === destination || !lstatIfExists(nearest)?.isDirectory() || realpathSync(nearest) !== nearest) return;
  mkdirSync(dirname(destination), { recursive: true });
  copyFileSync(path, destination);
}
