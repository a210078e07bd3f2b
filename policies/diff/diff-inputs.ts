import type { Origin } from '../workloads/place';
import { matchByKeys, type Matching } from './matching';
import type { ComparedWorkload, DiffInput, DiffSide } from './side';

/** Something that the change touches and that podfit could not size, such as a chart that it may not fetch. */
export interface UnsizedChange extends Origin {
  /** The Application, the Flux object or the file. */
  readonly subject: string;
  readonly change: 'added' | 'removed' | 'changed';
  /** Completes the sentence "… is not sized: ". */
  readonly reason: string;
  /** The address prefix that the run would have to allow. */
  readonly prefix?: string;
  /** Only the old version could not be sized. */
  readonly isSizedNow?: true;
  /** Some of its workloads could be sized, and are compared. */
  readonly isPartlySized?: true;
}

export interface InputChanges {
  readonly unsizedChanges: readonly UnsizedChange[];
  /** Whether a workload comes from an input that the other side could not size, so that it has nothing to be compared with. */
  readonly hasNoCounterpart: (workload: ComparedWorkload) => boolean;
  /** Whether a workload was rendered from the working tree, in place of a revision that the change moves. */
  readonly isStandIn: (workload: ComparedWorkload) => boolean;
}

export function matchInputs(before: DiffSide, after: DiffSide): Matching<DiffInput> {
  return matchByKeys(
    before.inputs,
    after.inputs,
    ({ key, digest = '' }) => `${key}\n${digest}`,
    ({ key, subject }) => `${key}\n${subject}`,
    ({ key }) => key,
  );
}

/** Finds what changed among the inputs whose workloads podfit cannot see, by comparing what they are made from. */
export function diffInputs(before: DiffSide, after: DiffSide): InputChanges {
  const { pairs, onlyBefore, onlyAfter } = matchInputs(before, after);
  const withWorkloads = new Set([...before.workloads, ...after.workloads].map(({ input }) => input));
  const [unmatched, standIns] = [new Set<DiffInput | undefined>(), new Set<DiffInput | undefined>()];
  const changed = pairs.flatMap(([old, current]): UnsizedChange | [] => {
    const isMoved = old.revisions.join() !== current.revisions.join();
    const missing = isMoved ? (current.missingRevision ?? old.missingRevision) : undefined;
    if (missing !== undefined) {
      standIns.add(old).add(current);
      return toChange(current, 'changed', toRevisionGap(missing));
    }
    const gap = current.gap ?? old.gap;
    if (gap === undefined || (old.gap && current.gap && old.digest === current.digest)) return [];
    // The failure is reported as an error.
    if (current.hasFailed && !current.gap) return [];
    if (old.gap && !withWorkloads.has(old)) unmatched.add(current);
    if (current.gap && !withWorkloads.has(current)) unmatched.add(old);
    return {
      ...toChange(current, 'changed', gap),
      ...(current.gap === undefined && { isSizedNow: true }),
      ...(withWorkloads.has(current.gap ? current : old) && { isPartlySized: true }),
    };
  });
  const oneSided = (inputs: readonly DiffInput[], change: 'added' | 'removed'): UnsizedChange[] =>
    inputs.flatMap((input) => {
      // The working tree is the best guess at a missing revision, so its workloads are listed and checked all the same.
      const gap = input.gap ?? (input.missingRevision === undefined ? undefined : toRevisionGap(input.missingRevision));
      return gap
        ? { ...toChange(input, change, gap), ...(withWorkloads.has(input) && { isPartlySized: true as const }) }
        : [];
    });
  return {
    unsizedChanges: [...changed, ...oneSided(onlyAfter, 'added'), ...oneSided(onlyBefore, 'removed')],
    hasNoCounterpart: ({ input }) => unmatched.has(input),
    isStandIn: ({ input }) => standIns.has(input),
  };
}

function toRevisionGap(revision: string): NonNullable<DiffInput['gap']> {
  return { reason: `the checkout does not have the revision ${revision}. Fetch it, as with \`git fetch --tags\`.` };
}

function toChange(
  { subject, file, line }: DiffInput,
  change: UnsizedChange['change'],
  { reason, prefix }: NonNullable<DiffInput['gap']>,
): UnsizedChange {
  // A finding ends its reason with a command. A change has none, so the sentence that leads up to it is dropped.
  return { subject, change, file, line, reason: reason.replace(/(?<=\.) [^.]*with:$/, ''), prefix };
}
