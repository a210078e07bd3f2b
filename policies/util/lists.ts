export const NONE: readonly never[] = [];

/** Both lists in order. Mostly one is empty, and then no third is made. */
export function joined<Item>(first: readonly Item[], second: readonly Item[] = NONE): readonly Item[] {
  if (second.length === 0) return first;
  return first.length === 0 ? second : [...first, ...second];
}

/** For a list that a run keeps for each workload. One that grew by `push` has room for 16 more, and most are empty. */
export function kept<Item>(list: readonly Item[]): readonly Item[] {
  return list.length === 0 ? NONE : list.slice();
}
