import { printable } from '../../policies/util/printable';
import { allFindings, type Report } from '../../policies/report/report';
import { messageWithTargets, type OfTargets } from '../../policies/report/shared';
import { describeTotals } from '../../policies/report/table';
import type { Origin } from '../../policies/workloads/place';
import { isStored, repositoryPath } from './repository-path';
import { tally } from './text';

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' };

function escapeData(text: string): string {
  return printable(text).replaceAll('%', '%25');
}

function escapeProperty(text: string): string {
  return text.replace(/[%:,\r\n]/g, (character) => encodeURIComponent(character));
}

function annotation(command: string, title: string, item: Origin & OfTargets & { message: string }): string {
  const { file, line } = item;
  const place = isStored(file)
    ? [`file=${printable(escapeProperty(repositoryPath(file) ?? file))}`, line === undefined ? [] : `line=${line}`]
    : [];
  return `::${command} ${[...place.flat(), `title=${escapeProperty(title)}`].join(',')}::${escapeData(messageWithTargets(item))}`;
}

/** Formats a report as workflow commands, which GitHub Actions shows as annotations on a pull request. */
export function formatGithub(report: Report): string[] {
  const findings = allFindings(report);
  return [
    ...findings.map((finding) => annotation(COMMANDS[finding.level], `podfit ${finding.rule}`, finding)),
    ...report.errors.map((error) => annotation('error', 'podfit', error)),
    // The Actions runner treats `##[` anywhere in a line as a command, so it is broken up.
    ...(report.targets ?? []).map(
      ({ name, totals }) => `Target ${printable(name).replaceAll('##[', '# #[')}: ${describeTotals(totals)}`,
    ),
    tally(report, findings),
  ];
}
