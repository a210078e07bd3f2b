import { isList, valueAt } from '../util/json';
import { peek } from '../kubernetes/field-reader';
import type { Finding } from '../rules/finding';
import { notSized } from '../rules/not-sized';
import type { Unknown } from './diff-broken';
import { match, type Matching } from './matching';
import type { Compared, Side } from './side';

export interface FindingChanges {
  readonly newFindings: readonly Finding[];
  readonly clearedFindings: readonly Finding[];
  /** `not-sized` findings that both sides have. The diff cannot see changes to what they cover. */
  readonly stillNotSized: readonly Finding[];
  /** Findings that may not be new, because the old side has an unreadable document that may have had them. */
  readonly notComparable: readonly Finding[];
}

/**
 * These rules report each bad field. The others report on the whole pod, and their path is just its largest
 * contributor.
 */
const BY_FIELD = [
  'invalid-resources',
  'invalid-annotation',
  'suspect-annotation',
  'suspect-quantity',
  'ignored-resources',
];

const IN_CONTAINER = /^([\w.]+\.(?:containers|initContainers))\[(\d+)\]/;

/**
 * Identifies a finding across the two sides. The key survives changed quantities and a moved or renamed container, so
 * that an old error never fails a change. The same error in another container that already existed counts as new.
 */
function keyOf({ rule, level, path = '' }: Finding, own: Compared, other: Compared): string {
  if (!BY_FIELD.includes(rule)) return `${rule} ${level}`;
  const [, list = '', index] = IN_CONTAINER.exec(path) ?? [];
  const namesIn = ({ object }: Compared): unknown[] => {
    const containers = valueAt(object, list.split('.'));
    return isList(containers) ? containers.map((container) => peek(container, 'name')) : [];
  };
  const name = namesIn(own)[Number(index)];
  const container = typeof name === 'string' && namesIn(other).includes(name) ? name : '';
  return `${rule} ${level} ${container} ${path.replace(/\[\d+\]/g, '')}`;
}

interface Keyed {
  readonly finding: Finding;
  readonly key: string;
}

/** Among findings with the same key, those with the same path are paired first. */
function matchKeyed(before: readonly Keyed[], after: readonly Keyed[]): Matching<Finding> {
  const { pairs, onlyBefore, onlyAfter } = match(
    before,
    after,
    ({ key, finding }) => key + (finding.path ?? ''),
    ({ key }) => key,
  );
  return {
    pairs: pairs.map(([old, current]) => [old.finding, current.finding]),
    onlyBefore: onlyBefore.map(({ finding }) => finding),
    onlyAfter: onlyAfter.map(({ finding }) => finding),
  };
}

function isCompared({ level, exemption }: Finding): boolean {
  return level !== 'info' || exemption !== undefined;
}

function findingsOf({ entry }: Compared): Finding[] {
  return entry.findings.filter(isCompared).map((finding) => ({ ...finding, file: finding.file ?? entry.file }));
}

/** Sorts the findings of two sides into new, cleared, still not sized and not comparable. */
export function diffFindings(before: Side, after: Side, members: Matching<Compared>, unknown: Unknown): FindingChanges {
  const loose = (side: Side): Keyed[] =>
    side.report.findings.filter(isCompared).map((finding) => ({
      finding,
      key: `${finding.rule} ${finding.level} ${finding.path ?? ''} ${side.localName(finding.file)}`,
    }));
  const keyed = (own: Compared, other: Compared): Keyed[] =>
    findingsOf(own).map((finding) => ({ finding, key: keyOf(finding, own, other) }));
  const looseOnes = matchKeyed(loose(before), loose(after));
  const added = members.onlyAfter.filter((member) => !unknown.hasWorkload(member));
  const matchings: Matching<Finding>[] = [
    ...members.pairs
      .filter((pair) => pair.some(({ entry }) => entry.findings.some(isCompared)))
      .map(([old, current]) => matchKeyed(keyed(old, current), keyed(current, old))),
    { pairs: [], onlyBefore: members.onlyBefore.flatMap(findingsOf), onlyAfter: added.flatMap(findingsOf) },
    { ...looseOnes, onlyAfter: looseOnes.onlyAfter.filter((finding) => !unknown.hasFinding(finding)) },
  ];
  return {
    newFindings: matchings.flatMap(({ onlyAfter }) => onlyAfter),
    clearedFindings: matchings.flatMap(({ onlyBefore }) => onlyBefore),
    stillNotSized: matchings
      .flatMap(({ pairs }) => pairs.map(([, current]) => current))
      .filter(({ rule }) => rule === notSized.id),
    notComparable: [
      ...members.onlyAfter.filter(unknown.hasWorkload).flatMap(findingsOf),
      ...looseOnes.onlyAfter.filter(unknown.hasFinding),
    ],
  };
}
