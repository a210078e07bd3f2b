import { InputError } from '../../../policies/util/input-error';
import { isObject, type JsonObject } from '../../../policies/util/json';
import { parseSettings } from '../../settings/settings-text';

const OBJECT_KEYS = ['apiVersion', 'kind', 'metadata', 'spec', 'data'];

/**
 * Extracts podfit's settings from a KRM function's `functionConfig`, without validating them. They may be under `spec`,
 * in a ConfigMap's `data`, or at the top level.
 */
export function extractFunctionSettings(functionConfig: unknown): JsonObject {
  if (functionConfig == null) return {};
  const object = requireMap(functionConfig, 'functionConfig');
  const entries = [
    ...Object.entries(object).filter(([key]) => !OBJECT_KEYS.includes(key)),
    ...Object.entries(requireMap(object.spec ?? {}, 'functionConfig.spec')),
    ...Object.entries(requireMap(object.data ?? {}, 'functionConfig.data')).map(parseEntry),
  ];
  return Object.fromEntries(entries.map(([key, value]) => [key, undoYamlConversions(key, value)]));
}

function requireMap(value: unknown, place: string): JsonObject {
  if (isObject(value)) return value;
  throw new InputError(`${place} must be a map.`);
}

/** A ConfigMap holds only strings, so each is parsed as YAML. A version stays a string, or 1.30 would become 1.3. */
function parseEntry([key, value]: [string, unknown]): [string, unknown] {
  if (typeof value !== 'string' || /^\d+\.\d+$/.test(value)) return [key, value];
  try {
    return [key, value.trim() === '' ? null : parseSettings(Buffer.from(value)).stored];
  } catch (error) {
    throw error instanceof InputError ? new InputError(`functionConfig.data.${key}: ${error.message}`) : error;
  }
}

/** Undoes two conversions: Kubernetes' YAML reads `off` as false, and Kustomize turns a date into a timestamp. */
function undoYamlConversions(key: string, value: unknown): unknown {
  if (key === 'featureGates') return value;
  return JSON.parse(JSON.stringify(value), (inner, each: unknown) => {
    if (each === false && ['apply', 'rules', 'injectors'].includes(key)) return 'off';
    return inner === 'expires' && typeof each === 'string' ? each.replace(/T00:00:00(?:\.000)?Z$/, '') : each;
  });
}
