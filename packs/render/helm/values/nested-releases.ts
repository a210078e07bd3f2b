import { isList, isObject, type JsonObject } from '../../../../policies/util/json';
import type { Path } from '../../../../policies/util/path';
import { tryParseValues } from '../../../manifests/files/ancestors';
import { peekKind } from '../../fields';

// A chart may write Applications or HelmReleases, and fill their values from its own ("app of apps"). A quantity is
// then traced twice: to a key of the inner release, and from that field to a key of the outer one.

export function isRelease(object: JsonObject): boolean {
  return /^(?:Application|ApplicationSet|HelmRelease)$/.test(peekKind(object));
}

/** Whether a path of such an object leads into the values that it gives to its chart. */
export function isInValues(path: Path): boolean {
  return path.slice(0, -1).some((step) => step === 'values' || step === 'valuesObject' || step === 'parameters');
}

/** Replaces the text in an Application's `helm.values` by the map that it holds, so that a path can lead into it. */
export function withParsedValues(object: JsonObject): JsonObject {
  const visit = (node: unknown, key?: string): unknown => {
    if (typeof node === 'string') return (key === 'values' && tryParseValues(node)?.find(isObject)) || node;
    if (isList(node)) return node.map((item) => visit(item));
    return isObject(node)
      ? Object.fromEntries(Object.entries(node).map(([name, each]) => [name, visit(each, name)]))
      : node;
  };
  return isRelease(object) ? (visit(object) as JsonObject) : object;
}
