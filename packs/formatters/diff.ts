import type { Diff } from '../../policies/diff/diff';
import type { TargetsDiff } from '../../policies/diff/diff-targets';
import type { PlatformProfile } from '../../policies/platforms/platform';
import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';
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
  type TargetDiffTable,
} from './diff-targets';
import {
  describeUnsizedChanges,
  listChangePrefixes,
  listErrors,
  summarizeOldErrors,
  summarizeOldWarnings,
  UNSIZED_HEADING,
} from './diff-unchecked';
import { formatMissingPrefixes } from './missing-prefixes';
import { createSourceLineReader } from './source-lines';
import { alignTargetTable } from './target-tables';
import { formatError, formatFinding, formatSection, indentStyle, joinParagraphs } from './text';
import type { TextStyle } from './text-style';

function formatSameBill({ sameBill }: TargetDiffTable): string[] {
  return sameBill.length === 0 ? [] : [`Reached, with the same bill: ${sameBill.join(', ')}`];
}

function formatTargetsText(diff: TargetsDiff, { width }: TextStyle): string[] {
  const view = buildTargetDiffTable(diff);
  const remarks = [...formatSameBill(view), ...formatCostMethod(view)].map(printable);
  return [...alignTargetTable(view.table, [], width), ...remarks.flatMap((remark) => wrap(remark, width, '', '  '))];
}

/** Formats the result of `podfit diff` for a terminal. */
export function formatDiffText(diff: Diff, platform: PlatformProfile, style: TextStyle): string[] {
  const groups = groupChanges(diff.workloads);
  // Only new findings get a source line, because the old revision's files may have changed or gone.
  const [fresh, readSourceLine] = [new Set(diff.newFindings), createSourceLineReader()];
  const oldProblems = [...summarizeOldErrors(diff), ...summarizeOldWarnings(diff)];
  return joinParagraphs(
    alignColumns(buildChangeTable(diff, groups), [], style.width),
    hasTargets(diff) ? formatTargetsText(diff, style) : formatDiffTotals(diff),
    formatSection(
      UNSIZED_HEADING,
      describeUnsizedChanges(diff).flatMap((line) => wrap(line, indentStyle(style).width, '', '  ')),
      style,
    ),
    formatSection('In place', formatInPlaceNotes(diff, groups, platform).map(printable), style),
    ...listFindingSections(diff).map(([heading, findings]) =>
      formatSection(
        heading,
        collapseSimilarFindings(findings).flatMap(({ finding, likewise }) => [
          formatFinding(finding, indentStyle(style), fresh.has(finding) ? readSourceLine(finding) : undefined),
          ...(likewise === undefined ? [] : wrap(printable(likewise), indentStyle(style).width, '  ')),
        ]),
        style,
      ),
    ),
    formatSection(
      OLD_SIDE_HEADING,
      listErrors(diff, 'before').map((error) => formatError(error, indentStyle(style))),
      style,
    ),
    listErrors(diff, 'after').map((error) => formatError(error, style)),
    oldProblems.length === 0 ? [] : wrap([...oldProblems, 'Run podfit check for the details.'].join(' '), style.width),
    formatMissingPrefixes(listChangePrefixes(diff), style.width),
    [...(hasTargets(diff) ? wrap(describeAffectedTargets(diff), style.width) : []), formatDiffCounts(diff)],
  );
}
