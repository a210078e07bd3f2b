import { resolve } from 'node:path';
import { isList, isObject, type JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import { isFile } from '../manifests/files/ancestors';
import { isRemote } from '../util/is-remote';
import { REFERENCE_FIELDS, type KustomizeConfigKind, type ReferenceRole } from './fields';

/** A field of a kustomization, or of a plugin's configuration, that makes Kustomize load something. */
export interface KustomizeReference {
  readonly field: Path;
  readonly role: ReferenceRole;
  /** A path or a URL. For a patch or a plugin it may be the YAML itself. */
  readonly target: string;
  /** The key of the ConfigMap or Secret that gets the file's content. */
  readonly key?: string;
}

/** Lists everything that Kustomize would load. The fields must have gone through `normalizeFields`. */
export function findReferences(fields: JsonObject, kind: KustomizeConfigKind): KustomizeReference[] {
  return Object.entries(REFERENCE_FIELDS[kind]).flatMap(([pattern, role]) =>
    findValues(fields, pattern.split('.')).flatMap(([field, target]): KustomizeReference[] => {
      if (typeof target !== 'string' || target === '') return [];
      if (!pattern.endsWith('files.*')) return [{ field, role, target }];
      const [, key, path = target] = /^([^=]*)=(.*)$/s.exec(target) ?? [];
      return [{ field, role, target: path, key: key ?? path.split('/').at(-1) }];
    }),
  );
}

function findValues(value: unknown, [step, ...rest]: readonly string[], field: Path = []): [Path, unknown][] {
  if (step === undefined) return [[field, value]];
  if (step !== '*') return isObject(value) ? findValues(value[step], rest, [...field, step]) : [];
  return isList(value) ? value.flatMap((item, index) => findValues(item, rest, [...field, index])) : [];
}

/** Whether the entry is the YAML of a patch or a plugin, rather than the path to it. */
export function isInline({ role, target }: Pick<KustomizeReference, 'role' | 'target'>): boolean {
  return ['patch', 'plugin', 'generator'].includes(role) && !isRemote(target) && /\n|^\s*\{/.test(target);
}

/** Whether Kustomize would fetch it. It tries a local file before git, so `worker@2.yaml` need not be a repository. */
export function isRemoteReference(folder: string, target: string): boolean {
  return isRemote(target) && (/^https?:/i.test(target) || !isFile(resolve(folder, target)));
}
