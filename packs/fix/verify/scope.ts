import { relative, resolve } from 'node:path';
import { isWithin } from '../../manifests/files/ancestors';
import { createFlagExclusion } from '../../manifests/files/exclusions';
import type { TargetInventory } from '../../scan/target-inventory';
import type { IsRequested } from './plan';
import { findRelease, type Checkout, type DeployedObject, type RenderScope, type RenderSnapshot } from './snapshot';

// PATH, --target and --exclude choose what `fix --render` edits. But every target that uses an edited file has a say,
// so the whole repository is rendered.

/** Returns a scope that covers the whole repository. It is the same object if the requested scope already does. */
export function widenToRepository(requested: RenderScope, { root, base }: Checkout): RenderScope {
  const { paths, options } = requested;
  const { render, exclude = [] } = options;
  const isNarrowed = exclude.length > 0 || Boolean(render?.targets.length);
  if (paths.some((path) => isWithin(resolve(base, path), root)) && !isNarrowed) return requested;
  return {
    paths: [relative(base, root) || '.', ...paths],
    options: { ...options, exclude: [], render: render && { ...render, targets: [] } },
  };
}

/**
 * Returns a test for the targets that only --exclude has left out. One that renders is still protected from an edit.
 * One that does not would block every edit of its base, and excluding it is how the user says to go ahead.
 */
export function matchExcludedTargets(
  own: RenderSnapshot,
  { options }: RenderScope,
): (target: TargetInventory) => boolean {
  const { exclude = [] } = options;
  if (exclude.length === 0) return () => false;
  const isExcluded = createFlagExclusion(exclude);
  const isExcludedFile = (name: string): boolean => isExcluded({ name, isFolder: false, named: '.' });
  return ({ name, inventory: { errors, unsizedInputs } }) => {
    if (own.targets.some((target) => target.name === name && target.hasFailed)) return false;
    const origins = [...errors, ...unsizedInputs.flatMap(({ subjects }) => subjects.map(({ origin }) => origin))];
    const isFolderExcluded = isExcluded({ name: name ?? '.', isFolder: true, named: '.' });
    return isFolderExcluded || (origins.length > 0 && origins.every(({ file = '.' }) => isExcludedFile(file)));
  };
}

/**
 * Adds the requested targets that the whole repository has only as parts of others, such as a base or a shared chart.
 * `check` shows their findings, so their suggestions are planned and verified too.
 */
export function withOwnTargets(all: RenderSnapshot, own: RenderSnapshot): RenderSnapshot {
  const isExtra = (name = ''): boolean => all.targets.every((target) => (target.name ?? '') !== name);
  const targets = own.targets.filter(({ name, hasFailed }) => isExtra(name) && !hasFailed);
  const objects = own.objects.filter(({ target }) => targets.some(({ name }) => name === target));
  return { targets: [...all.targets, ...targets], objects: [...all.objects, ...objects] };
}

/**
 * Finds the requested workloads in the render of the whole repository, where a requested path may not be a target of
 * its own: a base is part of its overlays there, a chart of its releases, and an overlay of the cluster that deploys it.
 */
export function matchRequestedObjects(own: RenderSnapshot, all: RenderSnapshot): IsRequested {
  const sourcesByTarget = new Map<string, Set<string | undefined>>();
  const charts = new Set<string>();
  for (const { name = '', usedFiles } of own.targets) {
    const workloads = own.objects.filter(({ target, items }) => target === name && items.length > 0);
    const same = all.targets.filter((target) => target.name === name);
    const enclosing = all.targets.filter((target) => [...usedFiles].every((path) => target.usedFiles.has(path)));
    for (const { name: other = '' } of same.length > 0 && usedFiles.size > 0 ? same : enclosing)
      sourcesByTarget.set(other, new Set([...(sourcesByTarget.get(other) ?? []), ...workloads.map(getSourceName)]));
    for (const release of workloads.map(findRelease)) {
      const file = release?.locateRelease()?.file ?? '';
      if (release?.defaultFiles.includes(file)) charts.add(file);
    }
  }
  const ownObjects = new Set(own.objects);
  return (object) =>
    object.items.length > 0 &&
    (ownObjects.has(object) ||
      sourcesByTarget.get(object.target)?.has(getSourceName(object)) === true ||
      findRelease(object)?.defaultFiles.some((file) => charts.has(file)) === true);
}

/** The releases of a chart share its templates, so they are told apart by their values. */
function getSourceName(object: DeployedObject): string | undefined {
  const release = findRelease(object)?.locateRelease();
  return release ? `${release.file}:${release.line ?? ''}` : object.locate([])?.file;
}
