import { join } from 'node:path';
import { isList, isObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { KUSTOMIZATION_FILES } from '../../kustomize/kustomization';
import { peekText } from '../fields';
import { isRemote } from '../remote/addresses';
import { entryAt } from '../tree';

/**
 * What a reference is for. Without a `resource` or a `generator` the other objects still come out right. A
 * `secret` is data that must not be shown.
 */
export type Role = 'resource' | 'component' | 'generator' | 'plugin' | 'patch' | 'data' | 'secret' | 'other';

export interface Reference {
  readonly field: Path;
  readonly role: Role;
  /** A path or an address, or for a patch or a plugin perhaps the YAML itself. */
  readonly target: string;
  /** The key of a ConfigMap or a Secret that the file fills. */
  readonly key?: string;
}

type Fields = Readonly<Record<string, Role>>;

function dataFields(prefix: string, role: Role): Fields {
  return { [`${prefix}files.*`]: role, [`${prefix}envs.*`]: role, [`${prefix}env`]: role };
}

/** Every field from which Kustomize loads something, but for those of `helmCharts`. */
const OF_KUSTOMIZATION: Fields = {
  'resources.*': 'resource',
  'bases.*': 'resource',
  'components.*': 'component',
  'generators.*': 'generator',
  'patchesStrategicMerge.*': 'patch',
  'patches.*.path': 'patch',
  'patchesJson6902.*.path': 'patch',
  'transformers.*': 'plugin',
  'validators.*': 'plugin',
  'replacements.*.path': 'other',
  'configurations.*': 'other',
  'crds.*': 'other',
  'openapi.path': 'other',
  ...dataFields('configMapGenerator.*.', 'data'),
  ...dataFields('secretGenerator.*.', 'secret'),
};

/** The same for the configuration of any built-in generator or transformer. */
const OF_PLUGIN: Fields = {
  path: 'patch',
  'paths.*': 'patch',
  'replacements.*.path': 'other',
  targetFilePath: 'other',
  ...dataFields('', 'secret'),
};

export function kustomizationIn(folder: string): string | undefined {
  return KUSTOMIZATION_FILES.find((name) => entryAt(join(folder, name)) === 'file');
}

/** Go takes a field's name in any letter case, and with `ſ` for `s`. */
export function isSameKey(one: string, other: string): boolean {
  return one.length === other.length && one.toUpperCase().toLowerCase() === other.toLowerCase();
}

export function fieldsAt(value: unknown, [step, ...rest]: readonly string[], field: Path = []): [Path, unknown][] {
  if (step === undefined) return [[field, value]];
  if (step === '*') return isList(value) ? value.flatMap((item, index) => fieldsAt(item, rest, [...field, index])) : [];
  const keys = isObject(value) ? Object.entries(value).filter(([key]) => isSameKey(key, step)) : [];
  return keys.flatMap(([key, inner]) => fieldsAt(inner, rest, [...field, key]));
}

export function referencesIn(value: unknown, of: 'kustomization' | 'plugin' = 'kustomization'): Reference[] {
  return Object.entries(of === 'plugin' ? OF_PLUGIN : OF_KUSTOMIZATION).flatMap(([pattern, role]) =>
    fieldsAt(value, pattern.split('.')).flatMap(([field, target]): Reference[] => {
      if (typeof target !== 'string' || target === '') return [];
      if (!pattern.endsWith('files.*')) return [{ field, role, target }];
      const [, key, path = target] = /^([^=]*)=(.*)$/s.exec(target) ?? [];
      return [{ field, role, target: path, key: key ?? path.split('/').at(-1) }];
    }),
  );
}

/** `podfit fn` only writes the flavors that a check finds anyway, so a build can do without it. */
export function isPodfitFunction(configuration: unknown): boolean {
  const text = peekText(configuration, 'metadata', 'annotations', 'config.kubernetes.io/function') ?? '';
  return /\bpath: *["']?(?:\S*\/)?podfit["']?[\s,}]/.test(text) && /\bargs:[\s["'-]*fn\b/.test(text);
}

export function isInline({ role, target }: Reference): boolean {
  return ['patch', 'plugin', 'generator'].includes(role) && !isRemote(target) && /\n|^\s*\{/.test(target);
}
