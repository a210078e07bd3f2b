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

/** A finding is the same one when its figures change or its container moves, so that an old fault never fails a change. */
function keyOf({ rule, level, path = '' }: Finding): string {
  return `${rule} ${level} ${BY_FIELD.includes(rule) ? path.replace(/\[\d+\]/g, '') : ''}`;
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
    ...members.pairs
      .filter((pair) => pair.some(({ entry }) => entry.findings.some(isCompared)))
      .map(([old, current]) =>
        match(findingsOf(old), findingsOf(current), (finding) => keyOf(finding) + (finding.path ?? ''), keyOf),
      ),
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
