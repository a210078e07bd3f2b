import type { ReadError } from '../workloads/inventory';
import type { DiffSide, SideError } from './side';

export interface DiffError extends ReadError {
  /** `both` means that the old revision has it too, and that the change touches nothing that it comes from. */
  readonly side: 'before' | 'after' | 'both';
}

/** The digests of what is broken in a revision. The same digest in the other revision marks an untouched error. */
export function listErrorDigests(sides: readonly DiffSide[]): Set<string> {
  return new Set(sides.flatMap(({ report }) => report.errors.flatMap(({ digest }) => digest ?? [])));
}

/** Lists the errors of both sides. One that both have is listed once, at its new location. */
export function diffErrors(
  before: DiffSide,
  after: DiffSide,
  oldDigests: ReadonlySet<string> = listErrorDigests([before]),
): DiffError[] {
  const toDiffError = ({ digest, ...error }: SideError, side: DiffError['side']): DiffError => ({
    ...error,
    side: side === 'after' && digest !== undefined && oldDigests.has(digest) ? 'both' : side,
  });
  const remaining = new Set(after.report.errors.flatMap(({ message, digest }) => [message, digest ?? message]));
  const gone = before.report.errors.filter(
    ({ message, digest = message }) => !remaining.has(message) && !remaining.has(digest),
  );
  return [
    ...gone.map((error) => toDiffError(error, 'before')),
    ...after.report.errors.map((error) => toDiffError(error, 'after')),
  ];
}
