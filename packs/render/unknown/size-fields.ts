import { PROFILES } from '../../../policies/platforms';
import { affectsSize } from '../../../policies/platforms/platform';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { peekKind } from '../fields';

const SIZE_FIELD =
  /^(?:resources|overhead|hard|limits|parallelism|completions|suspend|restartPolicy|runtimeClassName|hostNetwork|\w*[rR]eplica(?:s|Count))$/;
/** The labels and annotations that turn a sidecar injector on, or set the resources of its container. */
const INJECTOR_KEY = /^istio-injection$|\/.*(?:cpu|mem)|\/(?:(?:agent-)?inject|enabled|volumes)$/i;

/** The keys of every platform count, because one render is used for all platforms. */
function isSizeKey(key: string, value: unknown): boolean {
  // RBAC rules and others have a list under `resources`.
  if (SIZE_FIELD.test(key)) return !(key === 'resources' && isList(value));
  return INJECTOR_KEY.test(key) || (key.includes('/') && PROFILES.some((profile) => affectsSize(profile, key)));
}

/**
 * Lists the fields of an object that can change the size or the number of pods, as `path=value`. It goes by the names
 * of the fields, so it works for any kind. The list is empty for an object that has nothing to do with sizes.
 */
export function listSizeFields(object: JsonObject): string[] {
  const fields: string[] = [];
  const visit = (value: unknown, path: string, counts: boolean): void => {
    if (isList(value) || isObject(value)) {
      if (isList(value) && /\.(?:initC|c)ontainers$/.test(path)) fields.push(`${path}=${value.length}`);
      for (const [key, inner] of Object.entries(value))
        if (key !== 'storage') visit(inner, `${path}.${key}`, counts || isSizeKey(key, inner));
    } else if (counts) fields.push(`${path}=${JSON.stringify(value)}`);
  };
  if (!/^(?:ConfigMap|Secret|CustomResourceDefinition)$/.test(peekKind(object))) visit(object, '', false);
  return fields;
}
