import type { Path } from '../util/path';
import { MIB, type Quantity } from './quantity';

/** A memory quantity that is too small for any container to start, usually because of a wrong unit such as `512m`. */
export interface SmallMemory {
  readonly path: Path;
  readonly text: string;
  readonly amount: Quantity;
}

/** The smallest plausible amount, by the name of the list that holds it in a pod, a LimitRange or a quota. */
const MIN_PLAUSIBLE = new Map<unknown, Quantity>([
  ...['requests', 'defaultRequest'].map((list) => [list, MIB] as const),
  ...['limits', 'default', 'max', 'hard'].map((list) => [list, 4n * MIB] as const),
]);

/** A request of a few MiB can be intended, since the container may use more than it requests. Zero means unset. */
export function isTooSmall(amount: Quantity, list: unknown, key: string): boolean {
  if (amount <= 0n || amount >= 4n * MIB || !/^(requests\.|limits\.)?memory$/.test(key)) return false;
  return amount < (MIN_PLAUSIBLE.get(list) ?? 0n);
}

/**
 * Returns the same number with the unit that was probably meant: `512m` and `512` give `512Mi`, and `2` gives `2Gi`.
 */
export function guessIntendedMemory(text: string): string | undefined {
  const [, digits, unit] = /^\+?(\d+\.?\d*|\.\d+)(|m|k|Ki|M|Mi)$/.exec(text.trim()) ?? [];
  if (digits === undefined) return undefined;
  const value = Number(digits);
  if (value < (unit === '' ? 32 : 4)) return `${value}Gi`;
  return value < 100_000 ? `${value}Mi` : unit === '' ? `${value}Ki` : undefined;
}
