import { isList, getValueAt } from '../util/json';
import { peek } from '../kubernetes/field-reader';
import { withSkipReason, type Finding } from '../rules/finding';
import { notSized } from '../rules/not-sized';
import type { UnreadableContent } from './unreadable';
import { matchByKeys, type Matching } from './matching';
import type { ComparedWorkload, DiffSide } from './side';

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
const PER_FIELD_RULES = [
  'invalid-resources',
  'invalid-annotation',
  'suspect-annotation',
  'suspect-quantity',
  'ignored-resources',
];

const NOT_SIZED_CAUSE = / (?:is|are) not sized[^:]*: (.*)/s;

const CONTAINER_PATH = /^([\w.]+\.(?:containers|initContainers))\[(\d+)\]/;

/**
 * Identifies a finding across the two sides. The key survives changed quantities and a moved or renamed container, so
 * that an old error never fails a change. The same error in another container that already existed counts as new.
 */
function findingKey({ rule, level, path = '' }: Finding, own: ComparedWorkload, other: ComparedWorkload): string {
  if (!PER_FIELD_RULES.includes(rule)) return `${rule} ${level}`;
  const [, list = '', index] = CONTAINER_PATH.exec(path) ?? [];
  const containerNames = ({ object }: ComparedWorkload): unknown[] => {
    const containers = getValueAt(object, list.split('.'));
    return isList(containers) ? containers.map((container) => peek(container, 'name')) : [];
  };
  const name = containerNames(own)[Number(index)];
  const container = typeof name === 'string' && containerNames(other).includes(name) ? name : '';
  return `${rule} ${level} ${container} ${path.replace(/\[\d+\]/g, '')}`;
}

interface KeyedFinding {
  readonly finding: Finding;
  readonly key: string;
  /** Why inputs are not sized. Their finding is located at the first of them, so its file may change. */
  readonly cause?: string;
}

/** Among findings with the same key, those with the same message or path are paired first. */
function matchKeyed(before: readonly KeyedFinding[], after: readonly KeyedFinding[]): Matching<Finding> {
  const { pairs, onlyBefore, onlyAfter } = matchByKeys(
    before,
    after,
    ({ key, finding }) => key + finding.message,
    ({ key, finding, cause }) => cause ?? key + (finding.path ?? ''),
    ({ key, finding }) => key + (finding.path ?? ''),
    ({ key }) => key,
  );
  return {
    pairs: pairs.map(([old, current]) => [old.finding, current.finding]),
    onlyBefore: onlyBefore.map(({ finding }) => finding),
    onlyAfter: onlyAfter.map(({ finding }) => finding),
  };
}

function isCompared({ level, exemption, baselined }: Finding): boolean {
  return level !== 'info' || exemption !== undefined || baselined === true;
}

/** A finding that has outgrown the baseline is new, but its old self was not cleared. */
function withoutOutgrown(matching: Matching<Finding>): Matching<Finding> {
  const isOutgrown = ({ rule, baselined }: Finding): boolean =>
    baselined === true && matching.onlyAfter.some((current) => current.rule === rule && !current.baselined);
  return { ...matching, onlyBefore: matching.onlyBefore.filter((finding) => !isOutgrown(finding)) };
}

function comparedFindings({ entry, input }: ComparedWorkload): Finding[] {
  const findings = entry.findings
    .filter(isCompared)
    .map((finding) => ({ ...finding, file: finding.file ?? entry.file }));
  if (input?.exportedRevision === undefined) return findings;
  const skipReason = `it is deployed from the revision ${input.exportedRevision}, and fix reads the working tree`;
  return findings.map((finding) => withSkipReason(finding, skipReason));
}

/** Sorts the findings of two sides into new, cleared, still not sized and not comparable. */
export function diffFindings(
  before: DiffSide,
  after: DiffSide,
  members: Matching<ComparedWorkload>,
  unreadable: UnreadableContent,
): FindingChanges {
  const runFindings = (side: DiffSide): KeyedFinding[] =>
    side.report.findings.filter(isCompared).map((finding) => ({
      finding,
      key: `${finding.rule} ${finding.level} ${finding.path ?? ''} ${side.localName(finding.file)}`,
      cause:
        finding.rule === notSized.id ? NOT_SIZED_CAUSE.exec(finding.message)?.[1]?.concat(finding.level) : undefined,
    }));
  const keyed = (own: ComparedWorkload, other: ComparedWorkload): KeyedFinding[] =>
    comparedFindings(own).map((finding) => ({ finding, key: findingKey(finding, own, other) }));
  const runMatching = withoutOutgrown(matchKeyed(runFindings(before), runFindings(after)));
  const added = members.onlyAfter.filter((member) => !unreadable.hasWorkload(member));
  const matchings: Matching<Finding>[] = [
    ...members.pairs
      .filter((pair) => pair.some(({ entry }) => entry.findings.some(isCompared)))
      .map(([old, current]) => withoutOutgrown(matchKeyed(keyed(old, current), keyed(current, old)))),
    { pairs: [], onlyBefore: members.onlyBefore.flatMap(comparedFindings), onlyAfter: added.flatMap(comparedFindings) },
    { ...runMatching, onlyAfter: runMatching.onlyAfter.filter((finding) => !unreadable.hasFinding(finding)) },
  ];
  return {
    newFindings: matchings.flatMap(({ onlyAfter }) => onlyAfter),
    clearedFindings: matchings.flatMap(({ onlyBefore }) => onlyBefore),
    stillNotSized: matchings
      .flatMap(({ pairs }) => pairs.map(([, current]) => current))
      .filter(({ rule }) => rule === notSized.id),
    notComparable: [
      ...members.onlyAfter.filter(unreadable.hasWorkload).flatMap(comparedFindings),
      ...runMatching.onlyAfter.filter(unreadable.hasFinding),
    ],
  };
}
