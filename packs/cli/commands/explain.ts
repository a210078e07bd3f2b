import { existsSync } from 'node:fs';
import { createSizer } from '../../../policies';
import { InputError } from '../../../policies/util/input-error';
import { findNearest, suggestName } from '../../../policies/util/nearest';
import { listSome } from '../../../policies/util/words';
import { DEFAULT_PLATFORM, findPlatform } from '../../../policies/platforms';
import type { PlatformProfile } from '../../../policies/platforms/platform';
import { listQuantitySources } from '../../../policies/report/origins';
import type { WorkloadReport } from '../../../policies/report/report';
import { RULES } from '../../../policies/rules';
import { formatRulePage } from '../../../policies/rules/page';
import { listDecisions } from '../../../policies/sizing/sizing';
import { loadSettings } from '../../settings/settings-file';
import { EXIT, formatFlag, type ParsedArguments, type Command, type ExitCode } from '../command';
import { print } from '../output';
import { STDIN } from '../../manifests/files/sources';
import { createTextStyle } from '../../formatters/text-style';
import { formatExplanation } from '../../formatters/explanation';
import { formatJson } from '../../formatters/json';
import { formatRuleJson } from '../../formatters/rule-json';
import { formatError, formatFinding, joinParagraphs } from '../../formatters/text';
import { loadConfig, SETTINGS_FLAGS, resolveSettingsFile } from '../settings';
import { checkTargets, readTargets } from '../../scan/targets';
import { getExitCode } from '../exit-code';
import { RENDER_FLAGS, buildScanOptions, SEARCH_FLAGS } from '../input-flags';

export const command: Command = {
  usage: ['explain FILE [NAME]', 'explain RULE'],
  about:
    "Shows each step from one workload's requests and limits to its flavor. Given the id of a rule, it describes " +
    "that rule.\nNAME is a workload's name, NAMESPACE/NAME, KIND/NAME or KIND/NAMESPACE/NAME, and can be left out if " +
    'the file has one workload. If an object has several pod templates, add :PART to choose one, as in ' +
    'analytics:head.',
  flags: { ...formatFlag('text', 'json'), ...SETTINGS_FLAGS, ...SEARCH_FLAGS, ...RENDER_FLAGS },
  examples: [
    'podfit explain shop.yaml checkout',
    'podfit explain . checkout --render --target overlays/prod',
    'podfit explain limit-only-inflation',
  ],
  run(args) {
    const [target, name, extra] = args.positionals;
    if (target === undefined || extra !== undefined)
      throw new InputError('Give a file and at most one name, or a rule.');
    const rule = RULES.find(({ id }) => id === target);
    if (rule !== undefined && name === undefined) {
      const profile = resolvePlatformProfile(args);
      print(args.get('format') === 'json' ? formatRuleJson(rule, profile) : [formatRulePage(rule, profile)]);
      return EXIT.pass;
    }
    if (target !== STDIN && !existsSync(target) && !/[./]/.test(target)) {
      throw new InputError(
        `"${target}" is neither a file nor a rule. ${suggestName(
          target,
          RULES.map(({ id }) => id),
        )}`,
      );
    }
    return explainWorkload(target, name, args);
  },
};

/** A rule's page is also how one learns to mend the settings, so bad ones do not stop it. */
function resolvePlatformProfile(args: ParsedArguments): PlatformProfile {
  const file = args.has('platform') ? undefined : resolveSettingsFile(args);
  try {
    return findPlatform(file === undefined ? args.get('platform') : loadSettings(file).platform).profile;
  } catch (error) {
    if (error instanceof InputError) return DEFAULT_PLATFORM.profile;
    throw error;
  }
}

async function explainWorkload(path: string, name: string | undefined, args: ParsedArguments): Promise<ExitCode> {
  const config = loadConfig(args);
  const targets = await readTargets([path], config, buildScanOptions(args, config));
  const report = checkTargets(targets, config);
  const paint = createTextStyle(process.stderr);
  const unsized = report.workloads.length === 0 ? report.findings : [];
  print(
    [
      ...report.errors.map((error) => formatError(error, paint)),
      ...unsized.map((finding) => formatFinding(finding, paint)),
    ],
    process.stderr,
  );
  if (report.workloads.length === 0 && report.errors.length > 0) return EXIT.badInput;

  const entries = selectWorkloadRows(report.workloads, name, path);
  const rows = entries.map((entry) => {
    const inventory = targets.find((target) => target.name === entry.target)?.inventory;
    const item = inventory?.workloads[report.workloads.filter(({ target }) => target === entry.target).indexOf(entry)];
    if (inventory === undefined || item === undefined) throw new RangeError('a row has no workload');
    return { entry, sizing: createSizer(inventory, config)(item) };
  });
  if (args.get('format') === 'json') {
    const all = rows.map(({ entry, sizing }) => ({
      ...entry,
      origins: listQuantitySources(sizing),
      decisions: listDecisions(sizing),
    }));
    print(formatJson({ version: 1, platform: report.platform, ...(all.length === 1 ? all[0] : { workloads: all }) }));
  } else
    print(
      joinParagraphs(
        ...rows.map(({ entry, sizing }) => formatExplanation(sizing, entry, createTextStyle(process.stdout))),
      ),
    );
  return getExitCode({ ...report, workloads: entries, findings: [] }, args);
}

/** From the shortest way to name a workload to the fullest. */
function listWorkloadNames({ kind, namespace, name }: WorkloadReport): string[] {
  const names = namespace === null ? [name] : [name, `${namespace}/${name}`];
  return [...names, ...names.map((each) => `${kind}/${each}`)];
}

function isNamed(workload: WorkloadReport, name: string): boolean {
  const endings = workload.part === undefined ? [''] : ['', `:${workload.part}`];
  return listWorkloadNames(workload).some((each) =>
    endings.some((end) => (each + end).toLowerCase() === name.toLowerCase()),
  );
}

/** The rows of one object. */
function selectWorkloadRows(
  workloads: readonly WorkloadReport[],
  name: string | undefined,
  path: string,
): WorkloadReport[] {
  const rows = workloads.filter((workload) => !workload.replaced && (name === undefined || isNamed(workload, name)));
  const getObjectKey = (row: WorkloadReport): unknown =>
    row.part === undefined ? row : JSON.stringify([row.target, row.file, row.line, listWorkloadNames(row)]);
  const matches = [...new Map(rows.map((row) => [getObjectKey(row), row])).values()];
  const list = (some: readonly WorkloadReport[]): string =>
    listSome([...new Set(some.map((each) => listWorkloadNames(each).at(-1) ?? ''))], 20);
  const targets = [...new Set(matches.flatMap(({ target }) => target ?? []))];
  if (targets.length > 1 && (name !== undefined || targets.length === matches.length))
    throw new InputError(
      `${targets.length} targets have such a workload. Add --target with one of: ${listSome(targets, 20)}.`,
    );
  if (matches.length > 1)
    throw new InputError(`${path} has ${matches.length} such workloads. Name one of: ${list(matches)}.`);
  if (rows.length > 0) return rows;
  if (name === undefined || workloads.length === 0) throw new InputError(`${path} has no workload to explain.`);
  const closest = findNearest(name, workloads.flatMap(listWorkloadNames))?.name ?? '';
  throw new InputError(`${path} has no workload "${name}". The nearest is "${closest}", of: ${list(workloads)}.`);
}
