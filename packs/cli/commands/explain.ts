import { existsSync } from 'node:fs';
import { sizerFor } from '../../../policies';
import { InputError } from '../../../policies/util/input-error';
import { nearest, suggest } from '../../../policies/util/nearest';
import { listSome } from '../../../policies/util/words';
import { DEFAULT_PLATFORM, listingOf } from '../../../policies/platforms';
import type { Profile } from '../../../policies/platforms/platform';
import { originsOf } from '../../../policies/report/origins';
import type { WorkloadReport } from '../../../policies/report/report';
import { RULES } from '../../../policies/rules';
import { pageOn } from '../../../policies/rules/by-platform';
import { rulePage } from '../../../policies/rules/page';
import { decisionsOf } from '../../../policies/sizing/sizing';
import { loadSettings } from '../../settings/settings-file';
import { EXIT, formatFlag, print, type Arguments, type Command, type ExitCode } from '../command';
import { STDIN } from '../../manifests/files/sources';
import { paintFor } from '../../formatters/colour';
import { formatExplanation } from '../../formatters/explanation';
import { formatJson } from '../../formatters/json';
import { errorLine, findingLine, paragraphs } from '../../formatters/text';
import { configFor, SETTINGS_FLAGS, settingsFileFor } from '../settings';
import { checkTargets, readTargets } from '../../scan/targets';
import { exitCodeFor } from '../exit-code';
import { RENDER_FLAGS, scanOptionsFor, SEARCH_FLAGS } from '../input-flags';

export const command: Command = {
  usage: ['explain FILE [NAME]', 'explain RULE'],
  about:
    'Shows how one workload comes to its flavor, or prints the page of a rule.\n' +
    'NAME is a name, NAMESPACE/NAME, KIND/NAME or KIND/NAMESPACE/NAME. A file with one workload needs none.\n' +
    'Add :PART for one template of an object that has several.',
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
      const profile = profileFor(args);
      const page = { version: 1, ...rule, byPlatform: undefined, example: undefined, ...pageOn(rule, profile) };
      print(args.get('format') === 'json' ? formatJson(page) : [rulePage(rule, profile)]);
      return EXIT.pass;
    }
    if (target !== STDIN && !existsSync(target) && !/[./]/.test(target)) {
      throw new InputError(
        `"${target}" is neither a file nor a rule. ${suggest(
          target,
          RULES.map(({ id }) => id),
        )}`,
      );
    }
    return explainWorkload(target, name, args);
  },
};

/** A rule's page is also how one learns to mend the settings, so bad ones do not stop it. */
function profileFor(args: Arguments): Profile {
  const file = args.has('platform') ? undefined : settingsFileFor(args);
  try {
    return listingOf(file === undefined ? args.get('platform') : loadSettings(file).platform).profile;
  } catch (error) {
    if (error instanceof InputError) return DEFAULT_PLATFORM.profile;
    throw error;
  }
}

async function explainWorkload(path: string, name: string | undefined, args: Arguments): Promise<ExitCode> {
  const config = configFor(args);
  const targets = await readTargets([path], config, scanOptionsFor(args, config));
  const report = checkTargets(targets, config);
  const paint = paintFor(process.stderr);
  const unsized = report.workloads.length === 0 ? report.findings : [];
  print(
    [
      ...report.errors.map((error) => errorLine(error, paint)),
      ...unsized.map((finding) => findingLine(finding, paint)),
    ],
    process.stderr,
  );
  if (report.workloads.length === 0 && report.errors.length > 0) return EXIT.badInput;

  const entries = choose(report.workloads, name, path);
  const rows = entries.map((entry) => {
    const inventory = targets.find((target) => target.name === entry.target)?.inventory;
    const item = inventory?.workloads[report.workloads.filter(({ target }) => target === entry.target).indexOf(entry)];
    if (inventory === undefined || item === undefined) throw new RangeError('a row has no workload');
    return { entry, sizing: sizerFor(inventory, config)(item) };
  });
  if (args.get('format') === 'json') {
    const all = rows.map(({ entry, sizing }) => ({
      ...entry,
      origins: originsOf(sizing),
      decisions: decisionsOf(sizing),
    }));
    print(formatJson({ version: 1, platform: report.platform, ...(all.length === 1 ? all[0] : { workloads: all }) }));
  } else
    print(paragraphs(...rows.map(({ entry, sizing }) => formatExplanation(sizing, entry, paintFor(process.stdout)))));
  return exitCodeFor({ ...report, workloads: entries, findings: [] }, args);
}

/** From the shortest way to name a workload to the fullest. */
function namesOf({ kind, namespace, name }: WorkloadReport): string[] {
  const names = namespace === null ? [name] : [name, `${namespace}/${name}`];
  return [...names, ...names.map((each) => `${kind}/${each}`)];
}

function isNamed(workload: WorkloadReport, name: string): boolean {
  const endings = workload.part === undefined ? [''] : ['', `:${workload.part}`];
  return namesOf(workload).some((each) => endings.some((end) => (each + end).toLowerCase() === name.toLowerCase()));
}

/** The rows of one object. */
function choose(workloads: readonly WorkloadReport[], name: string | undefined, path: string): WorkloadReport[] {
  const rows = workloads.filter((workload) => !workload.replaced && (name === undefined || isNamed(workload, name)));
  const objectOf = (row: WorkloadReport): unknown =>
    row.part === undefined ? row : JSON.stringify([row.target, row.file, row.line, namesOf(row)]);
  const meant = [...new Map(rows.map((row) => [objectOf(row), row])).values()];
  const list = (some: readonly WorkloadReport[]): string =>
    listSome([...new Set(some.map((each) => namesOf(each).at(-1) ?? ''))], 20);
  const targets = [...new Set(meant.flatMap(({ target }) => target ?? []))];
  if (targets.length > 1 && (name !== undefined || targets.length === meant.length))
    throw new InputError(
      `${targets.length} targets have such a workload. Add --target with one of: ${listSome(targets, 20)}.`,
    );
  if (meant.length > 1)
    throw new InputError(`${path} has ${meant.length} such workloads. Name one of: ${list(meant)}.`);
  if (rows.length > 0) return rows;
  if (name === undefined || workloads.length === 0) throw new InputError(`${path} has no workload to explain.`);
  const closest = nearest(name, workloads.flatMap(namesOf))?.name ?? '';
  throw new InputError(`${path} has no workload "${name}". The nearest is "${closest}", of: ${list(workloads)}.`);
}
