import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { allFindings, type Origin, type Report } from '../../../policies/report/report';
import { RULES } from '../../../policies/rules';
import { printable } from '../../../policies/text/printable';
import { ownPackage } from '../installation';

const LEVELS = { error: 'error', warning: 'warning', info: 'note' };

/** Code scanning matches a relative URI to the repository. */
function uriOf(file: string): string {
  const path = relative('.', file);
  if (isAbsolute(file) && path.startsWith('..')) return pathToFileURL(file).href;
  return path.split(sep).map(encodeURIComponent).join('/');
}

function locationsOf({ file, line }: Origin): object[] {
  if (file === undefined) return [];
  return [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region: { startLine: line ?? 1 } } }];
}

/** SARIF reads `[text](target)` in a message as a link. */
function messageOf(text: string): object {
  return { text: printable(text).replaceAll('](', '\\](') };
}

/** Code scanning needs a place for each result, so one that has none, such as a budget's, goes to the settings. */
export function formatSarif(report: Report, settingsFile: string | undefined): string[] {
  const rules = RULES.map(({ id, level, description, details }) => ({
    id,
    shortDescription: { text: description },
    help: { text: details, markdown: details },
    defaultConfiguration: { level: LEVELS[level] },
  }));
  const results = allFindings(report).map((finding) => ({
    ruleId: finding.rule,
    level: LEVELS[finding.level],
    message: messageOf(finding.message),
    locations: locationsOf({ file: finding.file ?? settingsFile, line: finding.line }),
    suppressions: finding.exemption && [{ kind: 'external', justification: finding.exemption.reason }],
  }));
  const toolExecutionNotifications = report.errors.map((error) => ({
    level: 'error',
    message: messageOf(error.message),
    locations: locationsOf(error),
  }));
  const run = {
    tool: { driver: { name: 'podfit', version: ownPackage().version, rules } },
    invocations: [{ executionSuccessful: report.errors.length === 0, toolExecutionNotifications }],
    results,
  };
  return [
    JSON.stringify(
      { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] },
      null,
      2,
    ),
  ];
}
