import type { Finding, Report } from '../../../policies/report/report';
import { printable } from '../../../policies/text/printable';
import { titleOf } from '../../../policies/workload';
import { placeOf } from './text';

function escapeXml(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]|\p{Cs}/gu, '\ufffd')
    .replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

interface Case {
  readonly name: string;
  readonly file: string | undefined;
  readonly findings: readonly Finding[];
  readonly error?: string;
}

/** A test case for each workload. One that could not be sized is skipped, not passed. */
export function formatJunit(report: Report, isFailing: (finding: Finding) => boolean): string[] {
  const cases: Case[] = [
    ...report.workloads.map((workload) => ({
      name: titleOf(workload),
      file: workload.file,
      findings: workload.findings,
    })),
    ...report.findings.map((finding) => ({ name: finding.rule, file: finding.file, findings: [finding] })),
    ...report.errors.map((error) => ({
      name: 'input',
      file: error.file,
      findings: [],
      error: `${placeOf(error)}: ${error.message}`,
    })),
  ];
  const elements = cases.map((each) => formatCase(each, isFailing));
  const countOf = (tag: string): number => elements.filter((element) => element.includes(`<${tag} `)).length;
  const counts = `name="podfit" tests="${cases.length}" failures="${countOf('failure')}" errors="${countOf('error')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts} skipped="${countOf('skipped')}">`,
    ...elements,
    '  </testsuite>',
    '</testsuites>',
  ];
}

function formatCase({ name, file, findings, error }: Case, isFailing: (finding: Finding) => boolean): string {
  const describe = (list: readonly Finding[]): string =>
    list
      .map(({ line, level, rule, message }) => escapeXml(`${placeOf({ file, line })}: ${level} ${rule}: ${message}`))
      .join('\n');
  const failing = findings.filter(isFailing);
  const others = findings.filter((finding) => !isFailing(finding));
  const unsized = others.find(({ rule }) => rule === 'not-sized');
  let body = '';
  if (error !== undefined) body = `<error message="${escapeXml(error)}"/>`;
  else if (failing[0])
    body = `<failure type="${failing[0].rule}" message="${escapeXml(failing[0].message)}">${describe(failing)}</failure>`;
  else if (unsized) body = `<skipped message="${escapeXml(unsized.message)}"/>`;
  if (others.length > 0) body += `<system-out>${describe(others)}</system-out>`;
  return `    <testcase classname="${escapeXml(file ?? 'podfit')}" name="${escapeXml(name)}">${body}</testcase>`;
}
