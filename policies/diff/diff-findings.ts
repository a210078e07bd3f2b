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
  /** What is not sized on the new side, and was not before either: changes there cannot be seen. */
  readonly stillNotSized: readonly Finding[];
  /** Findings that a document which is broken on the old side may have had already. */
  readonly notComparable: readonly Finding[];
}

/** These report each field at fault. The other rules speak of the pod, and point at whatever adds most to it. */
const BY_FIELD = [
  'invalid-resources',
  'invalid-annotation',
  'suspect-annotation',
  'suspect-quantity',
  'ignored-resources',
];

const IN_CONTAINER = /^([\w.]+\.(?:containers|initContainers))\[(\d+)\]/;

/**
 * A finding is the same one when its figures change, or its container moves or is renamed, so that an old fault never
 * fails a change. The same fault in a container that was there before is a new one.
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

/** Of findings with one key, those at the same path pair up first. */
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
