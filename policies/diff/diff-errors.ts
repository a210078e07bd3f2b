import type { ReadError } from '../workloads/inventory';
import type { DiffSide, SideError } from './side';

export interface DiffError extends ReadError {
  /** `both` means that the old revision has it too, and that the change touches nothing that it comes from. */
  readonly side: 'before' | 'after' | 'both';
  /** The old revision has it too, but the change touches what it comes from. */
  readonly isOld?: true;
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
  const oldMessages = new Set(before.report.errors.map(({ message }) => message));
  const toDiffError = ({ digest, ...error }: SideError, side: DiffError['side']): DiffError => {
    if (side === 'before' || digest === undefined) return { ...error, side };
    if (oldDigests.has(digest)) return { ...error, side: 'both' };
    return { ...error, side, ...(oldMessages.has(error.message) && { isOld: true }) };
  };
  const remaining = new Set(after.report.errors.flatMap(({ message, digest }) => [message, digest ?? message]));
  const gone = before.report.errors.filter(
    ({ message, digest = message }) => !remaining.has(message) && !remaining.has(digest),
  );
  return [
    ...gone.map((error) => toDiffError(error, 'before')),
    ...after.report.errors.map((error) => toDiffError(error, 'after')),
  ];
}
