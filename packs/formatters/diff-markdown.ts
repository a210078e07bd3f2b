import type { Diff } from '../../policies/diff/diff';
import type { DiffError } from '../../policies/diff/diff-errors';
import type { TargetsDiff } from '../../policies/diff/diff-targets';
import type { PlatformProfile } from '../../policies/platforms/platform';
import type { Finding } from '../../policies/rules/finding';
import { count } from '../../policies/util/words';
import { groupChanges } from './diff-rows';
import {
  buildChangeTable,
  formatCostMethod,
  formatDiffCounts,
  formatDiffTotals,
  formatInPlaceNotes,
  hasTargets,
  listFindingSections,
  OLD_SIDE_HEADING,
} from './diff-sections';
import {
  buildTargetDiffTable,
  collapseSimilarFindings,
  describeAffectedTargets,
  mergeIdenticalRows,
} from './diff-targets';
import {
  describeUnsizedChanges,
  listErrors,
  summarizeOldErrors,
  summarizeOldWarnings,
  UNSIZED_HEADING,
} from './diff-unchecked';
import { escapeMarkdown, formatMarkdownItem, formatMarkdownTable } from './markdown';
import { formatMissingPrefixesAsMarkdown } from './missing-prefixes';
import { joinParagraphs, type FixCommand } from './text';

/** A GitHub comment holds at most 65,536 characters, so each list gets a share of them. */
const MAX_LIST_CHARACTERS = 9000;
const MAX_COMMENT_CHARACTERS = 63_000;
/** A longer table of targets is collapsed, and only its first rows stay visible. */
const MAX_OPEN_ROWS = 10;
const ROWS_ABOVE_FOLD = 5;
/** A longer list is collapsed, unless it holds what the author has to act on. */
const MAX_OPEN_ITEMS = 3;

function truncateLines(lines: readonly string[], maxCharacters: number): readonly string[] {
  let characters = 0;
  const cut = lines.findIndex((line) => (characters += line.length + 1) > maxCharacters);
  return cut < 0 ? lines : [...lines.slice(0, cut), '', `… and ${lines.length - cut} more.`];
}

function formatDetails(summary: string, lines: readonly string[]): string[] {
  // A summary is HTML, and may name the user's files.
  const text = summary.replace(/[&<>@]/g, (character) => `&#${character.charCodeAt(0)};`);
  return [`<details><summary>${text}</summary>`, '', ...lines, '', '</details>'];
}

function formatTargetsMarkdown(diff: TargetsDiff, maxCharacters: number): string[] {
  const view = buildTargetDiffTable(diff);
  const [headings = [], ...rows] = view.table;
  const isLong = rows.length > MAX_OPEN_ROWS;
  const joined = isLong ? mergeIdenticalRows(rows) : rows;
  const open = joined.length > MAX_OPEN_ROWS ? joined.slice(0, ROWS_ABOVE_FOLD) : joined;
  const summary = `${open.length < joined.length ? 'Those are the largest. ' : ''}All ${rows.length} targets`;
  const same = truncateLines(formatBullets(view.sameBill), maxCharacters / 2);
  const lines = joinParagraphs(
    truncateLines(formatMarkdownTable(headings, open), maxCharacters / 2),
    isLong ? formatDetails(summary, truncateLines(formatMarkdownTable(headings, rows), maxCharacters)) : [],
    same.length === 0 ? [] : formatDetails(`${count(view.sameBill.length, 'target')} with the same bill`, same),
    formatCostMethod(view).map(escapeMarkdown),
  );
  return lines.length === 0 ? [] : ['### Targets', '', ...lines];
}

function formatFindingItems(findings: readonly Finding[], fixCommand: FixCommand): string[] {
  return collapseSimilarFindings(findings).map(
    ({ finding, likewise }) =>
      formatMarkdownItem(finding, fixCommand) + (likewise === undefined ? '' : `\n  - ${escapeMarkdown(likewise)}`),
  );
}

function formatBullets(lines: readonly string[]): string[] {
  return lines.map((line) => `- ${escapeMarkdown(line)}`);
}

/** Formats the result of `podfit diff` as a pull request comment. */
export function formatDiffMarkdown(diff: Diff, platform: PlatformProfile, fixCommand: FixCommand): string[] {
  const groups = groupChanges(diff.workloads);
  const [headings = [], ...rows] = buildChangeTable(diff, groups);
  const formatErrorItems = (side: DiffError['side']): string[] =>
    listErrors(diff, side).map((error) => formatMarkdownItem(error));
  const [fresh, ...others] = [
    ...listFindingSections(diff).map(([heading, findings]) => ({
      heading,
      items: formatFindingItems(findings, fixCommand),
    })),
    { heading: 'In place', items: formatBullets(formatInPlaceNotes(diff, groups, platform)) },
    { heading: OLD_SIDE_HEADING, items: formatErrorItems('before') },
  ];
  const [errors, unsized] = [
    { heading: 'Bad input', items: formatErrorItems('after') },
    { heading: UNSIZED_HEADING, items: formatBullets(describeUnsizedChanges(diff)) },
  ];
  const folded = [
    { summaries: summarizeOldErrors(diff), items: formatErrorItems('both') },
    { summaries: summarizeOldWarnings(diff), items: formatFindingItems(diff.stillNotSized, fixCommand) },
  ];
  const prefixes = hasTargets(diff) ? (diff.missingPrefixes ?? []) : [];
  const sections = [fresh, errors, unsized, ...others, ...folded, { items: prefixes }];
  const lists = sections.filter(({ items }) => items.length > 0).length + (hasTargets(diff) ? 3 : 1);
  const maxCharacters = Math.min(MAX_LIST_CHARACTERS, MAX_COMMENT_CHARACTERS / lists);
  const part = ({ heading, items }: (typeof others)[number]): string[] =>
    items.length === 0 ? [] : [`### ${heading}`, '', ...truncateLines(items, maxCharacters)];
  return joinParagraphs(
    ['## podfit diff'],
    hasTargets(diff) ? [`**${escapeMarkdown(describeAffectedTargets(diff))}**`] : [],
    [formatDiffCounts(diff)],
    truncateLines(formatMarkdownTable(headings, rows), maxCharacters),
    hasTargets(diff) ? [] : formatBullets(formatDiffTotals(diff)),
    ...[errors, fresh, unsized].map(part),
    hasTargets(diff) ? formatTargetsMarkdown(diff, maxCharacters) : [],
    ...others.map(({ heading, items }) =>
      items.length > MAX_OPEN_ITEMS
        ? formatDetails(`${heading} (${items.length})`, truncateLines(items, maxCharacters))
        : part({ heading, items }),
    ),
    ...folded.flatMap(({ summaries, items }) =>
      summaries.map((summary) => formatDetails(summary, truncateLines(items, maxCharacters))),
    ),
    prefixes.length === 0
      ? []
      : formatDetails(
          `${prefixes.length === 1 ? '1 address is' : `${prefixes.length} addresses are`} not allowed.`,
          truncateLines(formatMissingPrefixesAsMarkdown(prefixes), maxCharacters),
        ),
  );
}
