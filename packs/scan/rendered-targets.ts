import { realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Config } from '../../policies/settings/config';
import { Inventory, type PlacedWorkload } from '../../policies/workloads/inventory';
import { InputError } from '../../policies/util/input-error';
import { listSome } from '../../policies/util/words';
import { TARGET_SECTION } from '../settings/baseline-file';
import { SETTINGS_FILE } from '../settings/settings-file';
import { listAncestors, isWithin } from '../manifests/files/ancestors';
import { ADD_RENDER, WIDEN_RENDER } from './unrendered/advice';
import { readSources } from './files';
import { STDIN, type InputSource } from '../manifests/files/sources';
import { discoverRepository } from '../render';
import type { Discovery } from '../render/discovery';
import type { ConfiguredTarget } from '../render/discovery/configured';
import type { RenderedTarget } from '../render/discovery/targets';
import { findKustomizationFile } from '../kustomize/file';
import { flattenLists } from '../render/objects';
import type { Locate } from '../render/location';
import { listRemoteUrls, findRepositoryRoot } from '../git/repository';
import { RenderProblems } from '../render/problems';
import { toRunOptions } from './render-run';
import { HelmValueProbes, toRenderedPlace } from './rendered-place';
import { addFilesToInventory } from './scan';
import type { ReadTargetsOptions, TargetInventory } from './target-inventory';
import type { RunConfig } from '../settings/run-config';
import { toSearchOptions } from './options';
import { createChartTarget } from './chart-target';

const SAMPLE_PATH = /(?:^|[\\/])(?:examples?|samples?|tests|testdata)(?:[\\/]|$)/;

/** `readTargets` with `--render`. It is a file of its own so that a plain run loads none of it. */
export async function renderInventories(
  paths: readonly string[],
  config: RunConfig,
  options: ReadTargetsOptions,
): Promise<TargetInventory[]> {
  return (await discoverInventories(paths, config, options)).inventories;
}

export async function discoverInventories(
  paths: readonly string[],
  config: RunConfig,
  options: ReadTargetsOptions,
): Promise<Discovery & { inventories: TargetInventory[] }> {
  const { root: copy, original, targetsFolder, allowsUnknown, createListener, settingsFile, render, logger } = options;
  const search = toSearchOptions(options, config);
  const base = realpathSync.native(search.base ?? '.');
  const files = paths.filter((path) => path !== STDIN);
  const root = copy === undefined ? findRepositoryRoot(files, base) : realpathSync.native(copy);
  const checkout = original ?? (copy === undefined ? root : findRepositoryRoot([], process.cwd()));
  // On one side of a diff, the chart may not exist yet.
  const chartValues = paths.length > 0 ? render?.chartValues : undefined;
  const isChartAlone = chartValues !== undefined && paths.length === 1;
  const entries = [
    ...(isChartAlone
      ? []
      : selectConfiguredTargets(files, { base, root, targetsFolder }, settingsFile ?? SETTINGS_FILE, config)),
    ...(chartValues ? [createChartTarget(paths, chartValues, { checkout, base })] : []),
  ];
  if (!config.discover && entries.length === 0 && files.length > 0 && !allowsUnknown)
    throw new InputError(`The settings say discover: false, and no entry of targets lies under ${listSome(files, 3)}.`);
  const discovery = await discoverRepository({
    root,
    base,
    remotes: checkout === root ? undefined : listRemoteUrls(checkout),
    paths,
    search,
    targets: entries,
    discover: config.discover && !isChartAlone,
    original: checkout,
    clusterObjects: config.givenObjects?.flatMap((value) => flattenLists(value).map((item) => item.value)),
    only: render?.targets,
    allowsUnknown,
    allowRemote: render?.allowRemote ?? [],
    namespace: config.namespace,
    kubernetesVersion: config.kubernetesVersion ?? config.cluster.version,
    apiVersions: config.apiVersions,
    localSources: config.localSources,
    argoPlugins: config.argoPlugins,
    run: render?.run,
    ...toRunOptions(options),
    onNotice: (text) => logger?.notice?.(text),
  }).finally(() => logger?.clearProgress?.());

  // The renders have shown what the kustomizations under the paths list, but not what one above them does.
  const given = files.map((path) => resolve(search.base ?? '.', path));
  const mayBeListed = (source: InputSource): boolean =>
    [...listAncestors(source)].some(
      ({ path }) => !given.some((each) => isWithin(each, path)) && findKustomizationFile(path) !== undefined,
    );
  const { targets, roots } = discovery;
  const unsettled = new Set(
    roots.flatMap((each) => (each.lacksValues || each.unusedValues?.length ? each.renders : [])),
  );
  const problems = new RenderProblems(targets);
  const probes = new HelmValueProbes(config);
  const read = (target: RenderedTarget): TargetInventory => {
    const { name, objects, sources, usedFiles, failures, isDeclared, coverage, renders } = target;
    const listener = createListener?.(name);
    const inventory = new Inventory(config);
    inventory.baselineSection = TARGET_SECTION + name;
    const locators = new Map<PlacedWorkload, Locate>();
    for (const object of objects) {
      const items = inventory.read(object.value, toRenderedPlace(object.locate, name));
      for (const item of items) locators.set(item, object.locate);
      listener?.onObject?.(object, items);
    }
    addFilesToInventory(
      inventory,
      readSources(sources, paths, { ...search, confinedTo: root }, sources.filter(mayBeListed)),
      options,
      listener,
    );
    // What renders these lies above the given paths, and the advice to add --render would be useless.
    for (const [index, each] of inventory.unrendered.entries())
      inventory.unrendered[index] = { ...each, advice: each.advice.replace(ADD_RENDER, WIDEN_RENDER) };
    problems.addTo(inventory, target);
    probes.addTarget(inventory, locators);
    const isSample = [name, ...sources.map((source) => source.name)].some((path) => SAMPLE_PATH.test(path));
    const needsSettings =
      !isDeclared &&
      (failures.length > 0 ||
        (isSample && inventory.workloads.length > 0) ||
        renders.some((each) => unsettled.has(each)));
    return {
      name,
      inventory,
      usedFiles,
      hasFailed: failures.length > 0,
      isDeclared,
      coverage,
      needsSettings,
      renders: target.renders,
    };
  };
  const all = targets.map(read);
  await probes.run().finally(() => logger?.clearProgress?.());
  const inventories = all.filter(
    ({ inventory }, index) => all.length === 1 || !targets[index]?.isOtherFiles || holdsAnything(inventory),
  );
  return { ...discovery, inventories };
}

function holdsAnything({ workloads, autoscalers, opaque, unrendered, unsizedInputs, errors }: Inventory): boolean {
  return [workloads, autoscalers, opaque, unrendered, unsizedInputs, errors].some(({ length }) => length > 0);
}

/** The entries of the setting `targets` whose path or values lie under the paths. */
function selectConfiguredTargets(
  paths: readonly string[],
  { base, root, targetsFolder }: { base: string; root: string; targetsFolder: string | undefined },
  file: string,
  { targets }: Config,
): ConfiguredTarget[] {
  if (targets.length === 0) return [];
  const own = targetsFolder ?? join(base, relative(realpathSync.native('.'), realpathSync.native(dirname(file))));
  // A copy of the settings that is kept elsewhere, such as the main branch's, still describes the repository.
  const folder = isWithin(root, own) ? own : root;
  const requested = paths.map((path) => resolve(base, path));
  const isRequested = (relativePath: string): boolean => {
    const place = resolve(folder, relativePath);
    // One that leaves the repository must be refused, not passed over.
    return requested.some((path) => isWithin(path, place) || (!isWithin(root, place) && isWithin(path, folder)));
  };
  return targets
    .filter(({ path, values = [] }) => [path, ...values.filter((each) => typeof each === 'string')].some(isRequested))
    .map((target) => ({ ...target, folder, location: { file } }));
}
