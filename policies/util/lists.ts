export const NONE: readonly never[] = [];

/** Concatenates two lists. Usually one is empty, and then the other is returned without a copy. */
export function joined<Item>(first: readonly Item[], second: readonly Item[] = NONE): readonly Item[] {
  if (second.length === 0) return first;
  return first.length === 0 ? second : [...first, ...second];
}

/**
 * Returns a copy that takes less memory, for lists that are stored for every workload. V8 leaves 16 spare slots in an
 * array that grew by `push`, and most of these lists are empty.
 */
export function kept<Item>(list: readonly Item[]): readonly Item[] {
  return list.length === 0 ? NONE : list.slice();
}
