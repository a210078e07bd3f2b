import type { UnsizedInput } from '../workloads/unsized-input';

/** Lists the address prefixes that a run would need in order to fetch these inputs. One that another covers is left out. */
export function listMissingPrefixes(inputs: readonly Pick<UnsizedInput, 'prefix'>[]): string[] | undefined {
  const prefixes = new Set(inputs.flatMap(({ prefix }) => prefix ?? []));
  const isCovered = (prefix: string): boolean =>
    [...prefix.matchAll(/(?<=[^/:])\//g)].some(({ index }) => prefixes.has(prefix.slice(0, index)));
  return prefixes.size === 0 ? undefined : [...prefixes].filter((prefix) => !isCovered(prefix)).sort();
}
