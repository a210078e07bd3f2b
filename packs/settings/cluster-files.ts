import { readdirSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { Settings } from '../../policies/settings/settings';
import { SettingsError } from '../../policies/settings/validate';
import { markPlace } from '../../policies/workloads/configured-objects';
import type { Place } from '../../policies/workloads/place';
import { decodeText } from '../manifests/encoding';
import { readDocuments } from '../manifests/documents';
import { toLocatedObject, requireDocuments } from '../manifests/require-documents';

const MANIFEST = /\.(ya?ml|json)$/i;

/**
 * The settings with each path in `clusterObjects` replaced by the objects there. Paths start at `folder`.
 * `locate` says where an object is that the settings hold themselves.
 */
export function withClusterFiles(
  settings: Settings,
  folder: string,
  locate?: (index: number) => Place | undefined,
): Settings {
  const entries: readonly (object | string)[] | undefined = settings.clusterObjects;
  if (!entries) return settings;
  const clusterObjects = entries.flatMap((entry, index) => {
    if (typeof entry !== 'string') {
      const place = locate?.(index);
      return [place ? markPlace(entry, place) : entry];
    }
    const path = isAbsolute(entry) ? entry : join(folder, entry);
    try {
      return readClusterFiles(path);
    } catch (error) {
      throw new SettingsError(['clusterObjects', index], describeReadFailure(error, path));
    }
  });
  return { ...settings, clusterObjects };
}

/** The objects in a file or a folder, each marked with its place. */
export function readClusterFiles(path: string): object[] {
  return listManifestFiles(path).flatMap(readFileObjects);
}

function listManifestFiles(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => MANIFEST.test(name));
  if (names.length === 0) throw new InputError(`${path} holds no YAML or JSON file.`);
  return names.sort().map((name) => join(path, name));
}

function readFileObjects(file: string): object[] {
  const documents = readDocuments(readFileText(file), file.endsWith('.json'));
  return requireDocuments(documents, file).map(toLocatedObject);
}

function describeReadFailure(error: unknown, path: string): string {
  if (error instanceof InputError) return `cannot be read. ${error.message}`;
  const { code } = error as NodeJS.ErrnoException;
  if (code === undefined) throw error;
  return `names ${path}, which ${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}.`;
}

function readFileText(file: string): string {
  try {
    return decodeText(readFileSync(file)).text;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
}
