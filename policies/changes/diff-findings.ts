import { isList, valueAt } from '../json';
import { peek } from '../kubernetes/field-reader';
import type { Finding } from '../report/report';
import { notSized } from '../rules/not-sized';
import type { Member, Side } from './diff';
import { match, type Matching } from './matching';

export interface FindingChanges {
  readonly newFindings: readonly Finding[];
  readonly clearedFindings: readonly Finding[];
  /** What is not sized on the new side, and was not before either: changes there cannot be seen. */
  readonly stillNotSized: readonly Finding[];
}

/** These report each field at fault. The other rules speak of the pod, and point at whatever adds most to it. */
const BY_FIELD = ['invalid-resources', 'invalid-annotation', 'suspect-annotation', 'ignored-resources'];

const IN_CONTAINER = /^([\w.]+\.(?:containers|initContainers))\[(\d+)\]/;

/**
 * A finding is the same one when its figures change, or its container moves or is renamed, so that an old fault never
 * fails a change. The same fault in a container that was there before is a new one.
 */
function keyOf({ rule, level, path = '' }: Finding, own: Member, other: Member): string {
  if (!BY_FIELD.includes(rule)) return `${rule} ${level}`;
  const [, list = '', index] = IN_CONTAINER.exec(path) ?? [];
  const namesIn = ({ object }: Member): unknown[] => {
    const containers = valueAt(object, list.split('.'));
    return isList(containers) ? containers.map((container) => peek(container, 'name')) : [];
  };
  const name = namesIn(own)[Number(index)];
  const container = typeof name === 'string' && namesIn(other).includes(name) ? name : '';
  return `${rule} ${level} ${container} ${path.replace(/\[\d+\]/g, '')}`;
}

function matchFindings([old, current]: readonly [Member, Member]): Matching<Finding> {
  const [before, after] = [findingsOf(old), findingsOf(current)];
  const key = (finding: Finding): string =>
    before.includes(finding) ? keyOf(finding, old, current) : keyOf(finding, current, old);
  return match(before, after, (finding) => key(finding) + (finding.path ?? ''), key);
}

function isCompared({ level, exemption }: Finding): boolean {
  return level !== 'info' || exemption !== undefined;
}

function findingsOf({ entry }: Member): Finding[] {
  return entry.findings.filter(isCompared).map((finding) => ({ ...finding, file: entry.file }));
}

export function diffFindings(before: Side, after: Side, members: Matching<Member>): FindingChanges {
  const loose = (side: Side): { finding: Finding; key: string }[] =>
    side.report.findings.filter(isCompared).map((finding) => ({
      finding,
      key: `${finding.rule} ${finding.level} ${finding.path ?? ''} ${side.localName(finding.file)}`,
    }));
  const shared = match(loose(before), loose(after), ({ key }) => key);
  const matchings: Matching<Finding>[] = [
    ...members.pairs.filter((pair) => pair.some(({ entry }) => entry.findings.some(isCompared))).map(matchFindings),
    { pairs: [], onlyBefore: members.onlyBefore.flatMap(findingsOf), onlyAfter: members.onlyAfter.flatMap(findingsOf) },
    {
      pairs: shared.pairs.map(([old, current]) => [old.finding, current.finding]),
      onlyBefore: shared.onlyBefore.map(({ finding }) => finding),
      onlyAfter: shared.onlyAfter.map(({ finding }) => finding),
    },
  ];
  return {
    newFindings: matchings.flatMap(({ onlyAfter }) => onlyAfter),
    clearedFindings: matchings.flatMap(({ onlyBefore }) => onlyBefore),
    stillNotSized: matchings
      .flatMap(({ pairs }) => pairs.map(([, current]) => current))
      .filter(({ rule }) => rule === notSized.id),
  };
}
