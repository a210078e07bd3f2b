import { printable } from '../../policies/util/printable';
import { listAllFindings, type Report } from '../../policies/report/report';
import { messageWithTargets, type WithTargets } from '../../policies/report/shared-findings';
import { describeTotals } from '../../policies/report/table';
import type { Origin } from '../../policies/workloads/place';
import { describeCoverage } from '../../policies/report/coverage';
import { isStoredFile, toRepositoryPath } from './repository-path';
import { formatCounts } from './text';

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' };

function escapeData(text: string): string {
  return printable(text).replaceAll('%', '%25');
}

function escapeProperty(text: string): string {
  return text.replace(/[%:,\r\n]/g, (character) => encodeURIComponent(character));
}

function formatAnnotation(command: string, title: string, item: Origin & WithTargets & { message: string }): string {
  const { file, line } = item;
  const place = isStoredFile(file)
    ? [`file=${printable(escapeProperty(toRepositoryPath(file) ?? file))}`, line === undefined ? [] : `line=${line}`]
    : [];
  return `::${command} ${[...place.flat(), `title=${escapeProperty(title)}`].join(',')}::${escapeData(messageWithTargets(item))}`;
}

/** Formats a report as workflow commands, which GitHub Actions shows as annotations on a pull request. */
export function formatGithub(report: Report): string[] {
  const findings = listAllFindings(report);
  return [
    ...findings.map((finding) => formatAnnotation(COMMANDS[finding.level], `podfit ${finding.rule}`, finding)),
    ...report.errors.map((error) => formatAnnotation('error', 'podfit', error)),
    ...(report.targets ?? []).map(({ name, totals }) => `Target ${printable(name)}: ${describeTotals(totals)}`),
    [formatCounts(report, findings), describeCoverage(report) ?? []].flat().join(' '),
  ];
}
