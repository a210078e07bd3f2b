import { basename, dirname, join } from 'node:path';
import { isObject, type JsonObject } from '../../policies/util/json';
import { isFile, tryReadText, tryParseValues, type NamedPath } from '../manifests/files/ancestors';
import { normalizeFields } from './fields';

export const KUSTOMIZATION_FILES = ['kustomization.yaml', 'kustomization.yml', 'Kustomization'];

/** Returns the name of the folder's kustomization file, if it has one. */
export function findKustomizationFile(folder: string): string | undefined {
  return KUSTOMIZATION_FILES.find((name) => isFile(join(folder, name)));
}

/** Reads a kustomization's fields. Returns undefined if the file cannot be parsed, which the check of that file reports. */
export function readKustomizationFields(file: NamedPath): JsonObject | undefined {
  const documents = tryParseValues(tryReadText(file));
  if (documents === undefined) return undefined;
  const value = documents.find((document) => document !== null);
  return isObject(value) ? normalizeFields(value, 'kustomization') : {};
}

/** Whether the file is a kustomization that cannot be parsed, so that nobody can tell which files it lists. */
export function isBrokenKustomization(path: string): boolean {
  const isKustomization = findKustomizationFile(dirname(path)) === basename(path);
  return isKustomization && readKustomizationFields({ name: path, path }) === undefined;
}
