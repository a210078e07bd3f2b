import { realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Config } from '../../policies/settings/config';
import { Inventory } from '../../policies/workloads/inventory';
import type { Place } from '../../policies/workloads/place';
import { TARGET_SECTION } from '../settings/baseline-file';
import { SETTINGS_FILE } from '../settings/settings-file';
import { listAncestors, isWithin } from '../manifests/files/ancestors';
import { ADD_RENDER, WIDEN_RENDER } from './unrendered/advice';
import { readSources } from './files';
import { STDIN, type InputSource } from '../manifests/files/sources';
import { renderTargets } from '../render';
import type { ConfiguredTarget } from '../render/discovery/configured';
import type { RenderedTarget } from '../render/discovery/targets';
import { findKustomizationFile } from '../kustomize/file';
import { flattenLists } from '../render/objects';
import { TEMPLATED, type RenderedObject } from '../render/rendering';
import { listRemoteUrls, findRepositoryRoot } from '../git/repository';
import { RenderProblems } from '../render/problems';
import { toRunOptions } from './render-run';
import { addFilesToInventory } from './scan';
import type { ReadTargetsOptions, TargetInventory } from './target-inventory';
import type { RunConfig } from '../settings/run-config';
import { toSearchOptions } from './options';

/** `readTargets` with `--render`. It is a file of its own so that a plain run loads none of it. */
export async function renderInventories(
  paths: readonly string[],
  config: RunConfig,
  options: ReadTargetsOptions,
): Promise<TargetInventory[]> {
  const { root: copy, original, targetsFolder, allowsUnknown, createListener, settingsFile, render, logger } = options;
  const search = toSearchOptions(options, config);
  const base = realpathSync.native(search.base ?? '.');
  const files = paths.filter((path) => path !== STDIN);
  const root = copy === undefined ? findRepositoryRoot(files, base) : realpathSync.native(copy);
  const checkout = original ?? (copy === undefined ? root : findRepositoryRoot([], process.cwd()));
  const targets = await renderTargets({
    root,
    base,
    remotes: checkout === root ? undefined : listRemoteUrls(checkout),
    paths,
    search,
    targets: selectConfiguredTargets(files, { base, root, targetsFolder }, settingsFile ?? SETTINGS_FILE, config),
    clusterObjects: config.givenObjects?.flatMap((value) => flattenLists(value).map((item) => item.value)),
    only: render?.targets,
    allowsUnknown,
    allowRemote: render?.allowRemote ?? [],
    namespace: config.namespace,
    kubernetesVersion: config.cluster.version,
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
  const problems = new RenderProblems(targets);
  const read = (target: RenderedTarget): TargetInventory => {
    const { name, objects, sources, usedFiles, failures } = target;
    const listener = createListener?.(name);
    const inventory = new Inventory(config);
    inventory.baselineSection = TARGET_SECTION + name;
    for (const object of objects) {
      const items = inventory.read(object.value, toPlace(object, name));
      listener?.onObject?.(object, items);
    }
    addFilesToInventory(inventory, readSources(sources, paths, search, sources.filter(mayBeListed)), options, listener);
    // These were named without what renders them, so the flag is given already.
    for (const [index, each] of inventory.unrendered.entries())
      inventory.unrendered[index] = { ...each, advice: each.advice.replace(ADD_RENDER, WIDEN_RENDER) };
    problems.addTo(inventory, target);
    return { name, inventory, usedFiles, hasFailed: failures.length > 0 };
  };
  const all = targets.map(read);
  return all.filter(
    ({ inventory }, index) => all.length === 1 || !targets[index]?.isOtherFiles || holdsAnything(inventory),
  );
}

function toPlace({ locate }: RenderedObject, target: string): Place {
  return {
    // Most objects hold no pod, and are never asked.
    get file() {
      return locate([])?.file;
    },
    findSkipReason: (path) =>
      locate(path)?.field ? undefined : locate([])?.field ? 'it is not written as a plain value' : TEMPLATED,
    getLine: (path) => locate(path)?.line,
    getFile: (path) => locate(path)?.file,
    stream: `\0${target}`,
  };
}

function holdsAnything({ workloads, autoscalers, opaque, unrendered, errors }: Inventory): boolean {
  return [workloads, autoscalers, opaque, unrendered, errors].some(({ length }) => length > 0);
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
  // A copy of the settings that is kept elsewhere, such as the main branch's, speaks of the repository all the same.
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
