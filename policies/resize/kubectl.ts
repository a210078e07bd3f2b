import type { JsonObject } from '../util/json';
import { quoteForShell } from '../util/shell';
import type { ResourceBlock } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { Cluster } from '../kubernetes/versions';
import { diffQuantities, type Resize } from './resize';

/**
 * Builds a strategic merge patch with every request and limit that changes, including defaulted ones. Returns undefined
 * if nothing changes.
 */
export function buildResizePatch({ before, after, pairs }: Resize): JsonObject | undefined {
  const spec: JsonObject = {};
  for (const [old, wanted] of pairs) {
    const resources = buildResourcesPatch(old, wanted);
    const changesPolicy = JSON.stringify(old.resizePolicy) !== JSON.stringify(wanted.resizePolicy);
    if (resources === undefined && !changesPolicy) continue;
    const list = (spec[old.role === 'regular' ? 'containers' : 'initContainers'] ??= []) as JsonObject[];
    list.push({
      name: old.name,
      ...(resources && { resources }),
      ...(changesPolicy && { resizePolicy: wanted.resizePolicy }),
    });
  }
  const resources = buildResourcesPatch(before.podLevel, after.podLevel);
  if (resources !== undefined) spec.resources = resources;
  return Object.keys(spec).length === 0 ? undefined : { spec };
}

function buildResourcesPatch(
  before: ResourceBlock | undefined,
  after: ResourceBlock | undefined,
): JsonObject | undefined {
  const patch: Record<string, JsonObject> = {};
  for (const { list, resource, to } of diffQuantities(before, after)) {
    (patch[list] ??= {})[resource] = to === undefined ? null : formatQuantity(to, resource);
  }
  return Object.keys(patch).length === 0 ? undefined : patch;
}

export function formatKubectlCommand(
  patch: JsonObject,
  pod: string,
  namespace: string | null,
  cluster: Cluster,
): string {
  const words = [
    ['kubectl', 'patch', 'pod', pod],
    namespace === null ? [] : [`--namespace=${namespace}`],
    cluster.can.resizeSubresource ? ['--subresource', 'resize'] : [],
    ['--patch', JSON.stringify(patch)],
  ];
  return words.flat().map(quoteForShell).join(' ');
}
