export interface Matching<Item> {
  readonly pairs: [before: Item, after: Item][];
  readonly onlyBefore: readonly Item[];
  readonly onlyAfter: readonly Item[];
}

/**
 * Pairs items by the first key, then the remaining items by the next key. Items with equal keys are paired in order.
 */
export function matchByKeys<Item>(
  before: readonly Item[],
  after: readonly Item[],
  ...keys: ((item: Item) => string)[]
): Matching<Item> {
  const pairs: [Item, Item][] = [];
  let [onlyBefore, onlyAfter] = [before, after];
  for (const keyOf of keys) {
    const waiting = new Map<string, Item[]>();
    for (const item of onlyBefore.toReversed()) {
      const key = keyOf(item);
      if (!waiting.get(key)?.push(item)) waiting.set(key, [item]);
    }
    const taken = new Set<Item>();
    onlyAfter = onlyAfter.filter((item) => {
      const partner = waiting.get(keyOf(item))?.pop();
      if (partner === undefined) return true;
      taken.add(partner);
      pairs.push([partner, item]);
      return false;
    });
    onlyBefore = onlyBefore.filter((item) => !taken.has(item));
  }
  return { pairs, onlyBefore, onlyAfter };
}
