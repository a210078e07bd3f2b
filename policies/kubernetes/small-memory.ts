import type { Path } from '../basics/path';
import { MIB, type Quantity } from './quantity';

/** A memory figure on which no container starts, as it is written. */
export interface SmallMemory {
  readonly path: Path;
  readonly text: string;
  readonly amount: Quantity;
}

/** A request of a few MiB can be meant, since the container may use more. Zero stands for none. */
export function isTooSmall(amount: Quantity, list: unknown): boolean {
  return amount > 0n && amount < (list === 'limits' ? 4n * MIB : MIB);
}

/** The same number with the unit that was likely meant: `512m` and `512` give `512Mi`, and `2` gives `2Gi`. */
export function likelyMeant(text: string): string | undefined {
  const [, digits, unit] = /^\+?(\d+\.?\d*|\.\d+)(|m|k|Ki|M|Mi)$/.exec(text.trim()) ?? [];
  if (digits === undefined) return undefined;
  const figure = Number(digits);
  if (figure < (unit === '' ? 32 : 4)) return `${figure}Gi`;
  return figure < 100_000 ? `${figure}Mi` : unit === '' ? `${figure}Ki` : undefined;
}
