import type { Path } from '../util/path';
import { MIB, type Quantity } from './quantity';

/** A memory figure on which no container starts, as it is written. */
export interface SmallMemory {
  readonly path: Path;
  readonly text: string;
  readonly amount: Quantity;
}

/** By the list that holds the figure, in a pod, a LimitRange or a quota. */
const LEAST = new Map<unknown, Quantity>([
  ...['requests', 'defaultRequest'].map((list) => [list, MIB] as const),
  ...['limits', 'default', 'max', 'hard'].map((list) => [list, 4n * MIB] as const),
]);

/** A request of a few MiB can be meant, since the container may use more. Zero stands for none. */
export function isTooSmall(amount: Quantity, list: unknown, key: string): boolean {
  if (amount <= 0n || amount >= 4n * MIB || !/^(requests\.|limits\.)?memory$/.test(key)) return false;
  return amount < (LEAST.get(list) ?? 0n);
}

/** The same number with the unit that was likely meant: `512m` and `512` give `512Mi`, and `2` gives `2Gi`. */
export function likelyMeant(text: string): string | undefined {
  const [, digits, unit] = /^\+?(\d+\.?\d*|\.\d+)(|m|k|Ki|M|Mi)$/.exec(text.trim()) ?? [];
  if (digits === undefined) return undefined;
  const figure = Number(digits);
  if (figure < (unit === '' ? 32 : 4)) return `${figure}Gi`;
  return figure < 100_000 ? `${figure}Mi` : unit === '' ? `${figure}Ki` : undefined;
}
