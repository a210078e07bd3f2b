import { formatPath } from '../util/path';
import { isWithinCeiling } from '../platforms/ceiling';
import { BUDGET_RULE, sumBudgets } from '../rules/budget';
import type { Finding } from '../rules/finding';
import type { RuleOptions } from '../rules/rule';
import type { ComparedWorkload, DiffSide } from './side';

/**
 * Tells whether something may have existed in the old revision, in a document that could not be read. If so, the diff
 * cannot call it new.
 */
export interface UnreadableContent {
  readonly hasWorkload: (member: ComparedWorkload) => boolean;
  /** Only for a finding that belongs to no single workload. */
  readonly hasFinding: (finding: Finding) => boolean;
}

/** Skips `- name:`, which names a list item such as a container and not the object. */
const NAME = /(?<!- ["']?)\b(?:name|generateName)\b[ \t"':=]+([\w.-]+)/g;
const KIND = /\bkind\b[ \t"':=]+(\w+)/g;

function captureAll(pattern: RegExp, text: string): Set<string> {
  return new Set([...text.matchAll(pattern)].map(([, value = '']) => value));
}

/**
 * Guesses what the old side's unreadable documents held, from the kinds and names in their text. A workload that they
 * do not mention still counts as new. A document with no name may have been any workload in its file.
 */
export function guessUnreadableContent(
  before: DiffSide,
  after: DiffSide,
  options: RuleOptions,
  wasNotSized: (member: ComparedWorkload) => boolean,
): UnreadableContent {
  // A document that is still there, as broken as before, cannot be the old version of anything else.
  const remaining = new Set(after.unreadable.map((each) => JSON.stringify(each)));
  const unreadable = before.unreadable.filter((each) => !remaining.has(JSON.stringify(each)));
  const traces = unreadable.map(({ localFile, text }) => ({
    localFile,
    names: captureAll(NAME, text),
    kinds: captureAll(KIND, text),
  }));
  const isMentioned = ({ entry, localFile }: ComparedWorkload): boolean =>
    traces.some(
      ({ names, kinds, ...trace }) =>
        (kinds.size === 0 || kinds.has(entry.kind) || kinds.has(`${entry.kind}List`)) &&
        (names.size === 0 ? trace.localFile === localFile : names.has(entry.name.replace(/\*$/, ''))),
    );
  const hasWorkload = (member: ComparedWorkload): boolean => wasNotSized(member) || isMentioned(member);
  const workloads = after.workloads.flatMap((member) => (hasWorkload(member) ? [] : member.entry));
  // If the other workloads alone exceed a budget, the unreadable documents cannot be the cause of that finding.
  const tallies =
    workloads.length < after.workloads.length
      ? sumBudgets({ workloads, opaque: [], unplaced: new Set() }, options)
      : [];
  const uncertainBudgets = tallies.flatMap(({ total, ceiling, path }) =>
    isWithinCeiling(total, ceiling) ? formatPath(path) : [],
  );
  return {
    hasWorkload,
    hasFinding: ({ rule, file, path = '' }) =>
      file === undefined
        ? rule === BUDGET_RULE && uncertainBudgets.includes(path)
        : unreadable.some(({ localFile }) => localFile === after.localName(file)),
  };
}
