import { printable } from '../../../policies/basics/printable';
import { allFindings, type Report } from '../../../policies/report/report';
import type { Origin } from '../../../policies/workloads/place';
import { isStored, repositoryPath } from './repository';
import { tally } from './text';

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' };

function escapeData(text: string): string {
  return printable(text).replaceAll('%', '%25');
}

function escapeProperty(text: string): string {
  return text.replace(/[%:,\r\n]/g, (character) => encodeURIComponent(character));
}

function annotation(command: string, title: string, { file, line, message }: Origin & { message: string }): string {
  const place = isStored(file)
    ? [`file=${printable(escapeProperty(repositoryPath(file) ?? file))}`, line === undefined ? [] : `line=${line}`]
    : [];
  return `::${command} ${[...place.flat(), `title=${escapeProperty(title)}`].join(',')}::${escapeData(message)}`;
}

/** Workflow commands, which GitHub Actions shows on the lines of a pull request. */
export function formatGithub(report: Report): string[] {
  const findings = allFindings(report);
  return [
    ...findings.map((finding) => annotation(COMMANDS[finding.level], `podfit ${finding.rule}`, finding)),
    ...report.errors.map((error) => annotation('error', 'podfit', error)),
    tally(report, findings),
  ];
}
