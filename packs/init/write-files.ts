import { existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { listSome } from '../../policies/util/words';
import type { PlatformProfile } from '../../policies/platforms/platform';
import { SETTINGS_FILE } from '../settings/settings-file';
import { PACKAGE_ROOT } from '../util/installation';
import { BUNDLE_FOLDER, readBundleFiles, createPackFiles, type FileContents } from './pack-template';
import { SCHEMA_PATH, settingsTemplate } from './settings-template';

/** Writes a commented podfit.yaml in the working directory. */
export function writeSettingsFile(profile: PlatformProfile): void {
  writeNewFiles('.', { [SETTINGS_FILE]: settingsTemplate(findSchemaPath(), profile) });
}

/** Returns the path from the working directory to the JSON Schema of the settings. */
export function findSchemaPath(): string {
  // The project's own install is preferred, because its path is the same for the whole team.
  const root = existsSync('node_modules/podfit/dist') ? 'node_modules/podfit' : PACKAGE_ROOT;
  const schema = relative('.', join(root, 'dist', SCHEMA_PATH))
    .split(sep)
    .join('/');
  return schema.startsWith('.') ? schema : `./${schema}`;
}

/** Writes a new CrossGuard pack for an organisation. */
export function writePack(folder: string, name: string, profile: PlatformProfile): void {
  writeNewFiles(folder, { ...createPackFiles(name, profile), ...readBundleFiles() });
}

/** Writes only the copy of podfit into an existing pack, which is how a pack is upgraded. Returns the copy's path. */
export function writeBundle(folder: string): string {
  const path = join(folder, BUNDLE_FOLDER);
  if (!existsSync(join(folder, 'PulumiPolicy.yaml')))
    throw new InputError(`${folder} holds no pack. Write one with --name.`);
  if (existsSync(path)) throw new InputError(`${path} exists. Delete it first.`);
  writeNewFiles(folder, readBundleFiles());
  return path;
}

/** Writes all the files, or none if one of them exists. */
export function writeNewFiles(folder: string, files: FileContents): void {
  const entries = Object.entries(files).map(([name, content]): [string, string] => [join(folder, name), content]);
  try {
    ensureAbsent(entries.map(([path]) => path));
    for (const [path, content] of entries) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: 'wx' });
    }
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new InputError(`${path ?? folder} cannot be written (${code}).`);
  }
}

export function ensureAbsent(paths: readonly string[]): void {
  const existing = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (existing.length > 0)
    throw new InputError(`Nothing was written, because this already exists: ${listSome(existing, 3)}.`);
}
