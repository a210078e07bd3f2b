export const EMPTY_LIST: readonly never[] = [];

/** Concatenates two lists. Usually one is empty, and then the other is returned without a copy. */
export function concatLists<Item>(first: readonly Item[], second: readonly Item[] = EMPTY_LIST): readonly Item[] {
  if (second.length === 0) return first;
  return first.length === 0 ? second : [...first, ...second];
}

/**
 * Returns a copy that takes less memory, for lists that are stored for every workload. V8 leaves 16 spare slots in an
 * array that grew by `push`, and most of these lists are empty.
 */
export function compactList<Item>(list: readonly Item[]): readonly Item[] {
  return list.length === 0 ? EMPTY_LIST : list.slice();
}

/** Returns the value if it is a list, and otherwise an empty list. */
export function toList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : EMPTY_LIST;
}
