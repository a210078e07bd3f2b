import type { Diff } from '../../policies/diff/diff';
import type { DiffError } from '../../policies/diff/diff-errors';
import type { UnsizedChange } from '../../policies/diff/diff-inputs';
import { listMissingPrefixes } from '../../policies/report/missing-prefixes';
import { describeTargets, type WithTargets } from '../../policies/report/shared-findings';
import { groupBy } from '../../policies/util/group-by';
import { printable } from '../../policies/util/printable';
import { count, listSome } from '../../policies/util/words';

// The parts of a diff's report on what podfit could not size or read. What the change touches is shown in full, and
// what it leaves alone takes one line.

const MAX_NAMES = 5;
const TOUCHED_NOTE = '(This is an old error, in something that the change touches.)';

export const UNSIZED_HEADING = 'Changed, but not sized';

/** One sentence for each cause. An added input that a new finding already explains is left out. */
export function describeUnsizedChanges({ unsizedChanges, newFindings }: Diff): string[] {
  const isExplained = ({ change, subject, reason }: UnsizedChange): boolean =>
    change === 'added' && newFindings.some(({ message }) => message.includes(subject) && message.includes(reason));
  const changes: (UnsizedChange & WithTargets)[] = unsizedChanges.filter((each) => !isExplained(each));
  const groups = groupBy(changes, ({ change, reason, isSizedNow, isPartlySized }) =>
    JSON.stringify([change, reason, isSizedNow, isPartlySized]),
  );
  return [...groups.values()].map((group) => {
    const [{ change, reason, isSizedNow, isPartlySized }] = group;
    const subjects = [...new Set(group.map(({ subject }) => subject))];
    const names = [...new Set(group.flatMap(({ targets = [] }) => targets))];
    const where = names.length === 0 ? '' : `${describeTargets({ targets: names }) ?? ''}: `;
    const what = `${listSome(subjects, MAX_NAMES)} ${subjects.length === 1 ? 'is' : 'are'} ${change}`;
    if (change === 'removed')
      return printable(
        `${where}${what}, but ${subjects.length === 1 ? 'was' : 'were'} not ${isPartlySized ? 'fully ' : ''}sized.`,
      );
    return printable(
      `${where}${what}, and ${isSizedNow ? 'the old version' : 'the result'} is not ${isPartlySized ? 'fully ' : ''}sized: ${reason}`,
    );
  });
}

/** The prefixes that would let podfit size what the change touches. */
export function listChangePrefixes({ unsizedChanges }: Diff): string[] | undefined {
  return listMissingPrefixes(unsizedChanges.filter(({ change }) => change !== 'removed'));
}

export function listErrors({ errors }: Diff, side: DiffError['side']): (DiffError & WithTargets)[] {
  return errors
    .filter((error) => error.side === side)
    .map((error) => (error.isOld ? { ...error, message: `${error.message} ${TOUCHED_NOTE}` } : error));
}

/** For example "Broken before this change, and not touched by it: charts/tool/templates/secret.yaml." */
export function summarizeOldErrors(diff: Diff): string[] {
  const files = [...new Set(listErrors(diff, 'both').flatMap(({ file }) => file ?? []))];
  return files.length === 0 ? [] : [printable(`Already broken, and not touched by the change: ${listSome(files, 3)}.`)];
}

export function summarizeOldWarnings({ stillNotSized: { length } }: Diff): string[] {
  return length === 0
    ? []
    : [`${count(length, 'not-sized finding')} ${length === 1 ? 'is' : 'are'} older than the change.`];
}
