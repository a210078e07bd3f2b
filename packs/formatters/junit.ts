import { printable } from '../../policies/util/printable';
import type { Report } from '../../policies/report/report';
import { messageWithTargets } from '../../policies/report/shared-findings';
import type { Finding } from '../../policies/rules/finding';
import { formatTitle } from '../../policies/workloads/identity';
import { describeCoverage } from '../../policies/report/coverage';
import { formatLocation } from './text';

function escapeXml(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]|\p{Cs}/gu, '\ufffd')
    .replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

interface TestCase {
  readonly name: string;
  readonly file: string | undefined;
  readonly findings: readonly Finding[];
  readonly error?: string;
}

/**
 * GitLab shows only one test case per name. A duplicate first gets its file, which is stable between runs, and then a
 * number.
 */
function withDistinctNames(cases: readonly TestCase[]): TestCase[] {
  const uses = new Map<string, number>();
  for (const { name } of cases) uses.set(name, (uses.get(name) ?? 0) + 1);
  const lastNumbers = new Map<string, number>();
  return cases.map((each) => {
    const stem = uses.get(each.name) === 1 || each.file === undefined ? each.name : `${each.name} (${each.file})`;
    let name = stem;
    while (lastNumbers.has(escapeXml(name))) {
      const number = (lastNumbers.get(escapeXml(stem)) ?? 1) + 1;
      lastNumbers.set(escapeXml(stem), number);
      name = `${stem} #${number}`;
    }
    lastNumbers.set(escapeXml(name), 1);
    return { ...each, name };
  });
}

/** Formats a report as JUnit XML, with a test case for each workload. A not-sized workload is skipped, not passed. */
export function formatJunit(report: Report, isFailing: (finding: Finding) => boolean): string[] {
  const cases: TestCase[] = [
    ...report.workloads.map((workload) => ({
      name: workload.target === undefined ? formatTitle(workload) : `${formatTitle(workload)} in ${workload.target}`,
      file: workload.file,
      findings: workload.findings,
    })),
    ...report.findings.map((finding) => ({
      name: finding.rule,
      file: finding.file,
      findings: [{ ...finding, message: messageWithTargets(finding) }],
    })),
    ...report.errors.map((error) => ({
      name: 'input',
      file: error.file,
      findings: [],
      error: `${formatLocation(error)}: ${messageWithTargets(error)}`,
    })),
  ];
  const elements = withDistinctNames(cases).map((each) => formatCase(each, isFailing));
  const coverage = describeCoverage(report);
  if (coverage !== undefined)
    elements.push(`    <testcase classname="podfit" name="coverage"><skipped message="${coverage}"/></testcase>`);
  const countElements = (tag: string): number => elements.filter((element) => element.includes(`<${tag} `)).length;
  const counts = `name="podfit" tests="${elements.length}" failures="${countElements('failure')}" errors="${countElements('error')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts} skipped="${countElements('skipped')}">`,
    ...elements,
    '  </testsuite>',
    '</testsuites>',
  ];
}

function formatCase({ name, file, findings, error }: TestCase, isFailing: (finding: Finding) => boolean): string {
  const describe = (list: readonly Finding[]): string =>
    list
      .map((each) => escapeXml(`${formatLocation({ file, ...each })}: ${each.level} ${each.rule}: ${each.message}`))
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
