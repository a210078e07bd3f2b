import { groupOf } from './kinds';
import { DEFAULT_NAMESPACE } from '../rules/cap';
import type { Identity } from './read-workload';

/** What the copies of one object in one file or stream have in common. */
export function copyKey(stream: string, { apiVersion, kind, namespace, name }: Identity): string {
  return `${stream}\n${groupOf(apiVersion)}/${kind}/${namespace ?? DEFAULT_NAMESPACE}/${name}`;
}

/** Those that a later copy overwrites, as they are applied in order. An item with no key is never a copy. */
export function replacedAmong<Item extends { readonly copyKey: string | undefined }>(
  items: readonly Item[],
): Set<Item> {
  const latest = new Map<string, Item>();
  const replaced = new Set<Item>();
  for (const item of items) {
    if (item.copyKey === undefined) continue;
    const earlier = latest.get(item.copyKey);
    if (earlier !== undefined) replaced.add(earlier);
    latest.set(item.copyKey, item);
  }
  return replaced;
}
