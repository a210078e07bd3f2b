import { pathToFileURL } from 'node:url';
import { printable } from '../../policies/util/printable';
import { capitalised } from '../../policies/util/words';
import { allFindings, profileOf, type PlacedFinding, type Report } from '../../policies/report/report';
import { messageWithTargets } from '../../policies/report/shared';
import { RULES } from '../../policies/rules';
import { pageOn, speaksOn } from '../../policies/rules/by-platform';
import type { FindingWayOut } from '../../policies/rules/finding';
import type { Origin } from '../../policies/workloads/place';
import type { Offers, Replacement } from '../fix/offers';
import { ownPackage } from '../util/installation';
import { isStored, repositoryPath, workflowPath } from './repository-path';

const LEVELS = { error: 'error', warning: 'warning', info: 'note' };

function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** GitHub code scanning resolves a relative URI against the repository's root. */
function uriOf(file: string): string {
  const path = repositoryPath(file);
  return path === undefined ? pathToFileURL(file).href : encodePath(path);
}

/** A result without a file, such as a budget's finding or one from standard input, is located at `fallbackUri`. */
function locationsOf({ file, line }: Origin, fallbackUri?: string): object[] {
  const [uri, startLine = 1] = isStored(file) ? [uriOf(file), line] : [fallbackUri];
  return uri === undefined ? [] : [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }];
}

/** Code scanning needs a location for every result. The fallback is the settings file, or else the running workflow. */
function fallbackUriFor(settingsFile: string | undefined): string | undefined {
  if (isStored(settingsFile)) return uriOf(settingsFile);
  const workflow = workflowPath();
  return workflow && encodePath(workflow);
}

/** SARIF reads `[text](target)` in a message as a link, so that is escaped. */
function messageOf(text: string): object {
  return { text: printable(text).replaceAll('](', '\\](') };
}

/** A result's fixes are alternatives. The first is the one that `podfit fix --rule` applies. */
function fixesOf(
  { waysOut = [], workload }: PlacedFinding,
  offered: ReadonlyMap<FindingWayOut, Replacement[]>,
): object[] | undefined {
  const fixes = waysOut.flatMap((way) => {
    const replacements = offered
      .get(way)
      ?.map(({ region, text }) => ({ deletedRegion: region, insertedContent: { text } }));
    if (replacements === undefined || workload?.file === undefined) return [];
    const artifactChanges = [{ artifactLocation: { uri: uriOf(workload.file) }, replacements }];
    return { description: messageOf(`${capitalised(way.message)}.`), artifactChanges };
  });
  return fixes.length === 0 ? undefined : fixes;
}

/** Formats a report as SARIF 2.1.0, for GitHub code scanning and for editors. */
export function formatSarif(report: Report, settingsFile: string | undefined, offers?: Offers): string[] {
  const offered = offers?.replacementsIn(report) ?? new Map<FindingWayOut, Replacement[]>();
  const profile = profileOf(report);
  const rules = RULES.filter((rule) => speaksOn(rule, profile)).map((rule) => {
    const { details } = pageOn(rule, profile);
    return {
      id: rule.id,
      shortDescription: { text: rule.description },
      help: { text: details, markdown: details },
      defaultConfiguration: { level: LEVELS[rule.level] },
    };
  });
  const fallbackUri = fallbackUriFor(settingsFile);
  const results = allFindings(report).map((finding) => ({
    ruleId: finding.rule,
    level: LEVELS[finding.level],
    message: messageOf(messageWithTargets(finding)),
    locations: locationsOf(finding, fallbackUri),
    fixes: fixesOf(finding, offered),
    properties: finding.targets && { targets: finding.targets },
    suppressions: finding.exemption && [{ kind: 'external', justification: finding.exemption.reason }],
  }));
  const toolExecutionNotifications = report.errors.map((error) => ({
    level: 'error',
    message: messageOf(messageWithTargets(error)),
    locations: locationsOf(error),
  }));
  const run = {
    tool: { driver: { name: 'podfit', version: ownPackage().version, rules } },
    columnKind: 'utf16CodeUnits',
    invocations: [{ executionSuccessful: report.errors.length === 0, toolExecutionNotifications }],
    // GitHub ignores `suppressions`, and would open an alert for each exempt result.
    results: results.filter(({ suppressions }) => suppressions === undefined),
    properties: {
      exemptResults: results.filter(({ suppressions }) => suppressions !== undefined),
      targets: report.targets,
    },
  };
  return [
    JSON.stringify(
      { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] },
      null,
      2,
    ),
  ];
}
