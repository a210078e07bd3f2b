import { pathToFileURL } from 'node:url';
import { printable } from '../../policies/util/printable';
import { capitalise } from '../../policies/util/words';
import { listAllFindings, getReportProfile, type LocatedFinding, type Report } from '../../policies/report/report';
import { messageWithTargets } from '../../policies/report/shared-findings';
import { RULES } from '../../policies/rules';
import { buildPlatformPage, runsOnPlatform } from '../../policies/rules/by-platform';
import type { FindingSuggestion } from '../../policies/rules/finding';
import type { Origin } from '../../policies/workloads/place';
import { describeCoverage } from '../../policies/report/coverage';
import type { ReplacementCollector, TextReplacement } from '../fix/replacements';
import { readOwnPackage } from '../util/installation';
import { isStoredFile, toRepositoryPath, getWorkflowPath } from './repository-path';

const LEVELS = { error: 'error', warning: 'warning', info: 'note' };

function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** GitHub code scanning resolves a relative URI against the repository's root. */
function toUri(file: string): string {
  const path = toRepositoryPath(file);
  return path === undefined ? pathToFileURL(file).href : encodePath(path);
}

/** A result without a file, such as a budget's finding or one from standard input, is located at `fallbackUri`. */
function buildLocations({ file, line }: Origin, fallbackUri?: string): object[] {
  const [uri, startLine = 1] = isStoredFile(file) ? [toUri(file), line] : [fallbackUri];
  return uri === undefined ? [] : [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }];
}

/** Code scanning needs a location for every result. The fallback is the settings file, or else the running workflow. */
function findFallbackUri(settingsFile: string | undefined): string | undefined {
  if (isStoredFile(settingsFile)) return toUri(settingsFile);
  const workflow = getWorkflowPath();
  return workflow && encodePath(workflow);
}

/** SARIF reads `[text](target)` in a message as a link, so that is escaped. */
function buildMessage(text: string): object {
  return { text: printable(text).replaceAll('](', '\\](') };
}

/** A result's fixes are alternatives. The first is the one that `podfit fix --rule` applies. */
function buildFixes(
  { waysOut = [], workload }: LocatedFinding,
  replacementsBySuggestion: ReadonlyMap<FindingSuggestion, TextReplacement[]>,
): object[] | undefined {
  const fixes = waysOut.flatMap((suggestion) => {
    const replacements = replacementsBySuggestion
      .get(suggestion)
      ?.map(({ region, text }) => ({ deletedRegion: region, insertedContent: { text } }));
    if (replacements === undefined || workload?.file === undefined) return [];
    const artifactChanges = [{ artifactLocation: { uri: toUri(workload.file) }, replacements }];
    return { description: buildMessage(`${capitalise(suggestion.message)}.`), artifactChanges };
  });
  return fixes.length === 0 ? undefined : fixes;
}

/** Formats a report as SARIF 2.1.0, for GitHub code scanning and for editors. */
export function formatSarif(
  report: Report,
  settingsFile: string | undefined,
  fixCollector?: ReplacementCollector,
): string[] {
  const replacementsBySuggestion =
    fixCollector?.computeReplacements(report) ?? new Map<FindingSuggestion, TextReplacement[]>();
  const profile = getReportProfile(report);
  const rules = RULES.filter((rule) => runsOnPlatform(rule, profile)).map((rule) => {
    const { details } = buildPlatformPage(rule, profile);
    return {
      id: rule.id,
      shortDescription: { text: rule.description },
      help: { text: details, markdown: details },
      defaultConfiguration: { level: LEVELS[rule.level] },
    };
  });
  const fallbackUri = findFallbackUri(settingsFile);
  const results = listAllFindings(report).map((finding) => ({
    ruleId: finding.rule,
    level: LEVELS[finding.level],
    message: buildMessage(messageWithTargets(finding)),
    locations: buildLocations(finding, fallbackUri),
    fixes: buildFixes(finding, replacementsBySuggestion),
    properties: finding.targets && { targets: finding.targets },
    suppressions: (finding.exemption ?? finding.baselined) && [
      { kind: 'external', justification: finding.exemption?.reason ?? 'The baseline covers it.' },
    ],
  }));
  const toolExecutionNotifications = [
    ...report.errors.map((error) => ({
      level: 'error',
      message: buildMessage(messageWithTargets(error)),
      locations: buildLocations(error),
    })),
    ...[describeCoverage(report) ?? []].flat().map((text) => ({ level: 'warning', message: buildMessage(text) })),
  ];
  const run = {
    tool: { driver: { name: 'podfit', version: readOwnPackage().version, rules } },
    columnKind: 'utf16CodeUnits',
    invocations: [{ executionSuccessful: report.errors.length === 0, toolExecutionNotifications }],
    // GitHub ignores `suppressions`, and would open an alert for each exempt result.
    results: results.filter(({ suppressions }) => suppressions === undefined),
    properties: {
      exemptResults: results.filter(({ suppressions }) => suppressions !== undefined),
      targets: report.targets,
      coverage: report.coverage,
    },
  };
  return JSON.stringify(
    { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] },
    null,
    2,
  )
    .split('\n')
    .map(printable);
}
