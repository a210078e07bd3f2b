export const NONE: readonly never[] = [];

/** For a list that a run keeps for each workload. One that grew by `push` has room for 16 more, and most are empty. */
export function kept<Item>(list: readonly Item[]): readonly Item[] {
  return list.length === 0 ? NONE : list.slice();
}
