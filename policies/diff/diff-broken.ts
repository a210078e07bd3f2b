import { formatPath } from '../util/path';
import { isWithin } from '../platforms/ceiling';
import { BUDGET_RULE, talliesOf } from '../rules/budget';
import type { Finding } from '../rules/finding';
import type { RuleOptions } from '../rules/rule';
import type { Compared, Side } from './side';

/** What the old side may have had without anyone being able to tell. */
export interface Unknown {
  readonly hasWorkload: (member: Compared) => boolean;
  /** For a finding that belongs to no one workload. */
  readonly hasFinding: (finding: Finding) => boolean;
}

/** After a dash, a name is that of a container or the like. */
const NAME = /(?<!- ["']?)\b(?:name|generateName)\b[ \t"':=]+([\w.-]+)/g;
const KIND = /\bkind\b[ \t"':=]+(\w+)/g;

function valuesOf(pattern: RegExp, text: string): Set<string> {
  return new Set([...text.matchAll(pattern)].map(([, value = '']) => value));
}

/**
 * A broken document still shows what it is about, so a workload that is new beside it stays new. Where it shows no
 * name, it may have been anything in its file.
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
  // A budget that the other workloads exceed by themselves owes nothing to the broken documents.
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
