import { copyFileSync, existsSync, lstatSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isWithin } from '../manifests/files/ancestors';

/** Where a path of the checkout lies in a copy of it. One outside the checkout is the same for both. */
export type Counterpart = (path: string) => string;

export function counterpartIn(copy: string, checkout: string): Counterpart {
  return (path) => (isWithin(checkout, path) ? join(copy, relative(checkout, path)) : path);
}

export function realOrSame(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** Makes the copy's link lead to the counterpart of what a link at `path` would lead to. */
export function linkCounterpart(path: string, target: string, counterpart: Counterpart): void {
  symlinkSync(counterpart(isAbsolute(target) ? realOrSame(target) : resolve(dirname(path), target)), counterpart(path));
}

/** Gives the copy a file that it lacks. Nothing is written through a link, which could lead out of the copy. */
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
