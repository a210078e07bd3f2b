import { isList, isObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';

/** Lists the path of each container's `resources` in an object of any kind, whether or not the container has one. */
export function listContainerResources(node: unknown, path: Path = []): Path[] {
  if (isList(node)) return node.flatMap((item, index) => listContainerResources(item, [...path, index]));
  if (!isObject(node)) return [];
  return Object.entries(node).flatMap(([key, inner]) =>
    isList(inner) && /containers$/i.test(key)
      ? inner.map((_, index) => [...path, key, index, 'resources'])
      : listContainerResources(inner, [...path, key]),
  );
}
