import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const ABOVE_PACKS = join(__dirname, '..', '..');

/** The folder of podfit's own package.json. This code runs from dist/packs/ in an install, and from packs/ in tests. */
export const PACKAGE_ROOT = basename(ABOVE_PACKS) === 'dist' ? dirname(ABOVE_PACKS) : ABOVE_PACKS;

export interface PackageJson {
  readonly version: string;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly peerDependencies: Readonly<Record<string, string>>;
}

/** Reads podfit's own package.json. */
export function readOwnPackage(): PackageJson {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as PackageJson;
}
