import { copyFileSync, existsSync, lstatSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isWithin } from '../manifests/files/ancestors';

/** Maps a path in the checkout to the same path in a temporary copy of it. A path outside the checkout is unchanged. */
export type Counterpart = (path: string) => string;

export function counterpartIn(copy: string, checkout: string): Counterpart {
  return (path) => (isWithin(checkout, path) ? join(copy, relative(checkout, path)) : path);
}

export function realOrSame(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** Recreates the symbolic link `path` in the copy. A target inside the checkout is redirected into the copy. */
export function linkCounterpart(path: string, target: string, counterpart: Counterpart): void {
  symlinkSync(counterpart(isAbsolute(target) ? realOrSame(target) : resolve(dirname(path), target)), counterpart(path));
}

/** Copies a file into the copy if it is missing there. It never writes through a link, which could lead outside. */
export function supply(path: string, counterpart: Counterpart): void {
  const place = counterpart(path);
  let nearest = place;
  const entryAt = (each: string): ReturnType<typeof lstatSync> | undefined => {
    try {
      return lstatSync(each);
    } catch {
      return undefined;
    }
  };
  while (entryAt(nearest) === undefined) nearest = dirname(nearest);
  if (nearest === place || !entryAt(nearest)?.isDirectory() || realpathSync(nearest) !== nearest) return;
  mkdirSync(dirname(place), { recursive: true });
  copyFileSync(path, place);
}
