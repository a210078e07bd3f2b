import { posix } from 'node:path';
import { ENVIRONMENT_NAME, ENVIRONMENTS_FOLDER } from '../../render/discovery/environments';
import { collectUsedFiles } from '../../render/discovery/render-candidates';
import type { TargetRoot } from '../../render/discovery/roots';
import type { ExcludedPath } from './globs';
import { toSettingsPath, type TrialRun } from './trial-run';

const SAMPLE_FOLDERS: readonly (readonly [RegExp, string])[] = [
  [/^_?(?:examples?|samples?|tutorials?)$/i, 'Examples, which nothing here deploys.'],
  [/^(?:_*tests?_*|test[-_]?data|e2e(?:[-_]tests?)?|_*fixtures_*|_*snapshots?_*)$/i, 'Tests and their data.'],
  [/^(?:docs?|documentation)$/i, 'Documentation.'],
];
/** Each folder in one of these is a service, even if it is called `docs` or `sample`. */
const SERVICES_FOLDER = /^(?:apps?|applications|services|workloads|namespaces|tenants|charts)$/i;
/** An "example" that brings this many kustomizations together is the way to install the project. */
const MIN_PARTS_OF_INSTALL = 20;

export const LACKS_VALUES = 'Does not render with its default values. If you deploy it, give it values under targets.';
const MAX_CAUSE_LENGTH = 160;

/** Finds the folders of examples, tests and documentation that hold something which podfit would report on. */
export function findSampleFolders(run: TrialRun): ExcludedPath[] {
  const reported = listReportedFiles(run);
  const allFiles = [...run.repository.files.keys()].map(toSettingsPath);
  const installs = run.roots.filter((root) => countKustomizations(root, run) >= MIN_PARTS_OF_INSTALL);
  const installFolders = installs.map(({ candidates: [first] }) => `${toSettingsPath(first?.folder ?? '.')}/`);
  const folders = new Map(reported.flatMap((file) => findSampleFolder(file, allFiles)));
  for (const folder of installFolders) folders.delete(folder);
  const kept = listDeclaredFiles(run);
  const found = [...folders].flatMap(([folder, reason]) =>
    coverFiles(folder, reported, kept).map((path) => ({ path, reason })),
  );
  // In a collection of examples, they are all that there is to check.
  return reported.every((file) => isExcluded(file, found)) ? [] : found;
}

/** Finds the inferred targets that fail, and the files outside any target that cannot be read. */
export function findFailingPaths(run: TrialRun): ExcludedPath[] {
  // A chart that lacks values fails no run. If nothing else is sized, its warning is the best report.
  const sizesAnything = run.inventories.some(({ inventory }) => inventory.workloads.length > 0);
  const describeFailure = (root: TargetRoot): string | undefined => {
    const failure = root.renders
      .flatMap(({ rendering }) => rendering.failures)
      .find(({ cause }) => !isOverLimit(cause));
    if (run.declaredRoots.has(root)) return undefined;
    if (failure) return `Nothing declares it, and it does not render: ${shorten(failure.cause)}`;
    return root.lacksValues && sizesAnything ? LACKS_VALUES : undefined;
  };
  const working = run.roots.filter((root) => describeFailure(root) === undefined);
  const kept = [...listDeclaredFiles(run), ...listRootFiles(working), ...listPlainFiles(run)];
  const ofRoots = run.roots.flatMap((root) => {
    const reason = describeFailure(root);
    if (reason === undefined) return [];
    const used = [...collectUsedFiles(root.renders)]
      .filter((file) => run.repository.files.has(file))
      .map(toSettingsPath);
    return root.candidates.flatMap(({ type, folder, file = folder }) => {
      const own = toSettingsPath(file);
      const paths = type === 'files' ? [] : coverFiles(posix.join(toSettingsPath(folder), '/'), used, kept);
      return (
        isExcluded(
          own,
          paths.map((path) => ({ path })),
        )
          ? paths
          : [own]
      ).map((path) => ({ path, reason }));
    });
  });
  const otherFiles = new Set(
    run.targets.flatMap(({ isOtherFiles, sources }) => (isOtherFiles ? sources.map(({ name }) => name) : [])),
  );
  const errors = run.inventories.flatMap(({ inventory }) => inventory.errors);
  const ofFiles = errors.flatMap(({ file = '', message }) =>
    otherFiles.has(file)
      ? { path: toSettingsPath(file), reason: `No target uses it, and it cannot be read: ${shorten(message)}` }
      : [],
  );
  return [...new Map([...ofRoots, ...ofFiles].map((each) => [each.path, each])).values()];
}

export function isExcluded(file: string, excluded: readonly Pick<ExcludedPath, 'path'>[]): boolean {
  return excluded.some(({ path }) => file === path || (path.endsWith('/') && file.startsWith(path)));
}

/** Returns the outermost folder of examples or tests above the file, with the reason to exclude it. */
function findSampleFolder(file: string, allFiles: readonly string[]): [folder: string, reason: string][] {
  const steps = file.split('/').slice(0, -1);
  for (const [index, step] of steps.entries()) {
    const [, reason] = SAMPLE_FOLDERS.find(([pattern]) => pattern.test(step)) ?? [];
    if (reason === undefined || steps.slice(0, index).some((above) => ENVIRONMENTS_FOLDER.test(above))) continue;
    if (SERVICES_FOLDER.test(steps[index - 1] ?? '') && /^(?:doc.*|sample|tutorials?)$/i.test(step)) continue;
    const parent = steps
      .slice(0, index)
      .map((above) => `${above}/`)
      .join('');
    // Beside prod/ or staging/, test/ is an environment.
    const isOtherEnvironment = (path: string): boolean => {
      const [sibling = '', below] = path.startsWith(parent) ? path.slice(parent.length).split('/') : [];
      return below !== undefined && sibling !== step && ENVIRONMENT_NAME.test(sibling);
    };
    if (!ENVIRONMENT_NAME.test(step) || !allFiles.some(isOtherEnvironment)) return [[`${parent}${step}/`, reason]];
  }
  return [];
}

/** Returns the folder itself. If it holds a kept file, returns the fewest paths that cover the `files` in it but none of those. */
function coverFiles(folder: string, files: readonly string[], kept: readonly string[]): string[] {
  const prefix = folder === './' ? '' : folder;
  const keptInside = kept.filter((file) => file.startsWith(prefix));
  if (keptInside.length === 0 && prefix !== '') return [folder];
  const entries = files.flatMap((file) =>
    file.startsWith(prefix) ? (/^[^/]*\/?/.exec(file.slice(prefix.length)) ?? []) : [],
  );
  return [...new Set(entries)].flatMap((entry) => {
    const path = prefix + entry;
    return entry.endsWith('/') ? coverFiles(path, files, keptInside) : keptInside.includes(path) ? [] : path;
  });
}

/** The files that declare a target or go into one. A chart's own examples and tests do neither. */
function listDeclaredFiles({ declaredRoots, repository }: TrialRun): string[] {
  const roots = [...declaredRoots];
  const charts = [...repository.charts.keys()].map((folder) =>
    posix.join(toSettingsPath(folder), '/').replace(/^\.\/$/, ''),
  );
  const isChartSample = (file: string): boolean =>
    /(?:^|\/)values[^/]*$|\/tests\//.test(file) &&
    charts.some((chart) => file.startsWith(chart) && /^(?:examples?|tests)\//.test(file.slice(chart.length)));
  const used = [...collectUsedFiles(roots.flatMap(({ renders }) => renders))].map(toSettingsPath);
  return [...listRootFiles(roots), ...used.filter((file) => !isChartSample(file))];
}

function listRootFiles(roots: readonly TargetRoot[]): string[] {
  return roots.flatMap(({ candidates, renders }) =>
    candidates.flatMap(({ type, file, location }, index) => {
      const isSilent = type === 'unused' && renders[index]?.rendering.isComplete === true;
      const path = type === 'configured' || isSilent ? undefined : (file ?? location?.file);
      return path === undefined ? [] : toSettingsPath(path);
    }),
  );
}

/** The files that are checked as they are written, and that give a workload, a finding or an error. */
function listPlainFiles({ targets, inventories }: TrialRun): string[] {
  const plain = new Set(targets.flatMap(({ sources }) => sources.map(({ name }) => name)));
  const origins = inventories.flatMap(({ inventory }) => [
    ...[...inventory.workloads, ...inventory.opaque].map(({ place }) => place),
    ...inventory.unsizedInputs.flatMap(({ subjects }) => subjects.map(({ origin }) => origin)),
    ...inventory.unrendered,
    ...inventory.errors,
  ]);
  return origins.flatMap(({ file }) => (file !== undefined && plain.has(file) ? toSettingsPath(file) : []));
}

function listReportedFiles(run: TrialRun): string[] {
  return [...new Set([...listRootFiles(run.roots), ...listPlainFiles(run)])];
}

function countKustomizations({ candidates: [first] }: TargetRoot, { repository }: TrialRun): number {
  const listed = repository.listings.listFiles(first?.folder ?? '');
  return [...repository.kustomizations.values()].filter((file) => listed.has(file)).length;
}

/** A tool that ran out of time may succeed on another machine, so that is no reason to leave a target out for good. */
export function isOverLimit(cause: string): boolean {
  return cause.includes(' than the limit of ');
}

export function shorten(cause: string): string {
  return cause.length > MAX_CAUSE_LENGTH ? `${cause.slice(0, MAX_CAUSE_LENGTH)}…` : cause;
}
