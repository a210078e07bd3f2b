import { realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { Config } from '../../policies/settings/config';
import { Inventory } from '../../policies/workloads/inventory';
import type { Place } from '../../policies/workloads/place';
import { SETTINGS_FILE } from '../settings/settings-file';
import { foldersAbove, isWithin } from '../manifests/files/ancestors';
import { ADD_RENDER, WIDEN_RENDER } from './unrendered/advice';
import { readSources } from './files';
import { STDIN, type Source } from '../manifests/files/sources';
import { renderTargets } from '../render';
import type { ConfiguredTarget } from '../render/discovery/configured';
import type { Target } from '../render/discovery/targets';
import { findKustomizationFile } from '../kustomize/file';
import { itemsOf } from '../render/objects';
import { TEMPLATED, type RenderedObject } from '../render/rendering';
import { remotesOf, rootOf } from '../git/repository';
import { Shortfalls } from '../render/shortfalls';
import type { Limits } from '../render/tools/runner';
import { readInto } from './scan';
import type { Reading, TargetInventory } from './target-inventory';
import type { RunConfig } from '../settings/run-config';
import { searchFor } from './options';

const LIMIT_VARIABLES = { seconds: 'PODFIT_RENDER_SECONDS', totalSeconds: 'PODFIT_RENDER_TOTAL_SECONDS' };

/** `readTargets` with `--render`. It is a file of its own so that a plain run loads none of it. */
export async function renderInventories(
  paths: readonly string[],
  config: RunConfig,
  options: Reading,
): Promise<TargetInventory[]> {
  const { root: copy, original, targetsFolder, allowsUnknown, onlookerFor, settingsFile, render, logger } = options;
  const search = searchFor(options, config);
  const base = realpathSync.native(search.base ?? '.');
  const files = paths.filter((path) => path !== STDIN);
  const root = copy === undefined ? rootOf(files, base) : realpathSync.native(copy);
  const checkout = original ?? (copy === undefined ? root : rootOf([], process.cwd()));
  const targets = await renderTargets({
    root,
    base,
    remotes: checkout === root ? undefined : remotesOf(checkout),
    paths,
    search,
    targets: configuredUnder(files, { base, root, targetsFolder }, settingsFile ?? SETTINGS_FILE, config),
    clusterObjects: config.givenObjects?.flatMap((value) => itemsOf(value).map((item) => item.value)),
    only: render?.targets,
    allowsUnknown,
    allowRemote: render?.allowRemote ?? [],
    namespace: config.namespace,
    kubernetesVersion: config.cluster.version,
    limits: limitsAskedFor(),
    onProgress: (done, known) => logger?.showProgress?.(() => `${done} of ${known} renders done`),
    onNotice: (text) => logger?.notice?.(text),
  }).finally(() => logger?.clearProgress?.());

  // The renders have shown what the kustomizations under the paths list, but not what one above them does.
  const given = files.map((path) => resolve(search.base ?? '.', path));
  const mayBeListed = (source: Source): boolean =>
    [...foldersAbove(source)].some(
      ({ path }) => !given.some((each) => isWithin(each, path)) && findKustomizationFile(path) !== undefined,
    );
  const shortfalls = new Shortfalls(targets);
  const read = (target: Target): TargetInventory => {
    const { name, objects, sources, uses, failures } = target;
    const onlooker = onlookerFor?.(name);
    const inventory = new Inventory(config);
    for (const object of objects) {
      const items = inventory.read(object.value, placeOf(object, name));
      onlooker?.onObject?.(object, items);
    }
    readInto(inventory, readSources(sources, paths, search, sources.filter(mayBeListed)), options, onlooker);
    // These were named without what renders them, so the flag is given already.
    for (const [index, each] of inventory.unrendered.entries())
      inventory.unrendered[index] = { ...each, advice: each.advice.replace(ADD_RENDER, WIDEN_RENDER) };
    shortfalls.addTo(inventory, target);
    return { name, inventory, uses, hasFailed: failures.length > 0 };
  };
  const all = targets.map(read);
  return all.filter(({ inventory }, index) => all.length === 1 || !targets[index]?.isRest || holdsAnything(inventory));
}

function placeOf({ locate }: RenderedObject, target: string): Place {
  return {
    // Most objects hold no pod, and are never asked.
    get file() {
      return locate([])?.file;
    },
    obstacleAt: (path) =>
      locate(path)?.field ? undefined : locate([])?.field ? 'it is not written as a plain value' : TEMPLATED,
    lineOf: (path) => locate(path)?.line,
    fileOf: (path) => locate(path)?.file,
    stream: `\0${target}`,
  };
}

function holdsAnything({ workloads, autoscalers, opaque, unrendered, errors }: Inventory): boolean {
  return [workloads, autoscalers, opaque, unrendered, errors].some(({ length }) => length > 0);
}

/** The entries of the setting `targets` whose path or values lie under the paths. */
function configuredUnder(
  paths: readonly string[],
  { base, root, targetsFolder }: { base: string; root: string; targetsFolder: string | undefined },
  file: string,
  { targets }: Config,
): ConfiguredTarget[] {
  if (targets.length === 0) return [];
  const own = targetsFolder ?? join(base, relative(realpathSync.native('.'), realpathSync.native(dirname(file))));
  // A copy of the settings that is kept elsewhere, such as the main branch's, speaks of the repository all the same.
  const folder = isWithin(root, own) ? own : root;
  const asked = paths.map((path) => resolve(base, path));
  const isAsked = (way: string): boolean => {
    const place = resolve(folder, way);
    // One that leaves the repository must be refused, not passed over.
    return asked.some((path) => isWithin(path, place) || (!isWithin(root, place) && isWithin(path, folder)));
  };
  return targets
    .filter(({ path, values = [] }) => [path, ...values.filter((each) => typeof each === 'string')].some(isAsked))
    .map((target) => ({ ...target, folder, spot: { file } }));
}

function limitsAskedFor(): Partial<Limits> {
  const limits = Object.entries(LIMIT_VARIABLES).flatMap(([limit, variable]) => {
    const text = process.env[variable];
    if (text === undefined || text === '') return [];
    const seconds = Number(text);
    if (seconds > 0 && seconds <= 86_400) return [[limit, seconds] as const];
    throw new InputError(`${variable} is "${text}", but must be a number of seconds, up to 86400.`);
  });
  return Object.fromEntries(limits);
}
