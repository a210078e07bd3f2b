import { notSized } from '../../policies/rules/not-sized';
import type { Finding } from '../../policies/rules/finding';
import { groupBy } from '../../policies/util/group-by';

/** About two screens. A shorter list is shown whole. */
const MAX_UNFOLDED = 12;
const IN_FULL_PER_RULE = 2;
/** Each `not-sized` finding may have a cause of its own, so more of them are shown. */
const NOT_SIZED_IN_FULL = 6;
const HEADLINES_PER_RULE = 10;
const LEVELS = ['error', 'warning', 'info'];

/** The findings of one rule at one level, by how much is shown of them. */
export interface FoldedFindings {
  readonly inFull: readonly Finding[];
  readonly asHeadlines: readonly Finding[];
  readonly omitted: readonly Finding[];
}

/**
 * Shortens the findings of a whole repository, where one rule often has dozens that read alike. Errors come first and
 * keep their headlines.
 */
export function foldFindings(findings: readonly Finding[]): FoldedFindings[] {
  if (findings.length <= MAX_UNFOLDED) return [{ inFull: findings, asHeadlines: [], omitted: [] }];
  const sorted = findings.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return [...groupBy(sorted, ({ level, rule }) => `${level} ${rule}`).values()].map((group) => {
    const [{ level, rule }] = group;
    const full = rule === notSized.id ? NOT_SIZED_IN_FULL : IN_FULL_PER_RULE;
    const shown = full + (level === 'error' ? HEADLINES_PER_RULE : 0);
    return { inFull: group.slice(0, full), asHeadlines: group.slice(full, shown), omitted: group.slice(shown) };
  });
}
