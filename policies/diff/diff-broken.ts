import { formatPath } from '../util/path';
import { isWithin } from '../platforms/ceiling';
import { BUDGET_RULE, talliesOf } from '../rules/budget';
import type { Finding } from '../rules/finding';
import type { RuleOptions } from '../rules/rule';
import type { Compared, Side } from './side';

/**
 * Tells whether something may have existed in the old revision, in a document that could not be read. If so, the diff
 * cannot call it new.
 */
export interface Unknown {
  readonly hasWorkload: (member: Compared) => boolean;
  /** Only for a finding that belongs to no single workload. */
  readonly hasFinding: (finding: Finding) => boolean;
}

/** Skips `- name:`, which names a list item such as a container and not the object. */
const NAME = /(?<!- ["']?)\b(?:name|generateName)\b[ \t"':=]+([\w.-]+)/g;
const KIND = /\bkind\b[ \t"':=]+(\w+)/g;

function valuesOf(pattern: RegExp, text: string): Set<string> {
  return new Set([...text.matchAll(pattern)].map(([, value = '']) => value));
}

/**
 * Guesses what the old side's unreadable documents held, from the kinds and names in their text. A workload that they
 * do not mention still counts as new. A document with no name may have been any workload in its file.
 */
export function unknownIn({ broken }: Side, after: Side, options: RuleOptions): Unknown {
  const traces = broken.map(({ localFile, text }) => ({
    localFile,
    names: valuesOf(NAME, text),
    kinds: valuesOf(KIND, text),
  }));
  const hasWorkload = ({ entry, localFile }: Compared): boolean =>
    traces.some(
      ({ names, kinds, ...trace }) =>
        (kinds.size === 0 || kinds.has(entry.kind) || kinds.has(`${entry.kind}List`)) &&
        (names.size === 0 ? trace.localFile === localFile : names.has(entry.name.replace(/\*$/, ''))),
    );
  const workloads = after.members.flatMap((member) => (hasWorkload(member) ? [] : member.entry));
  // If the other workloads alone exceed a budget, the unreadable documents cannot be the cause of that finding.
  const tallies =
    workloads.length < after.members.length ? talliesOf({ workloads, opaque: [], unplaced: new Set() }, options) : [];
  const inDoubt = tallies.flatMap(({ total, ceiling, path }) => (isWithin(total, ceiling) ? formatPath(path) : []));
  return {
    hasWorkload,
    hasFinding: ({ rule, file, path = '' }) =>
      file === undefined
        ? rule === BUDGET_RULE && inDoubt.includes(path)
        : broken.some(({ localFile }) => localFile === after.localName(file)),
  };
}
