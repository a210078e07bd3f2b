import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of podfit's own package.json, seen from dist/packs/cli. */
export const PACKAGE_ROOT = join(__dirname, '..', '..', '..');

export interface PackageJson {
  readonly version: string;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly peerDependencies: Readonly<Record<string, string>>;
}

export function ownPackage(): PackageJson {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as PackageJson;
}
