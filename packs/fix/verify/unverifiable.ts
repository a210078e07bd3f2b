import { resolve } from 'node:path';
import { createSizer } from '../../../policies';
import { findResizingOverlay } from '../../../policies/rules/unrendered/resizing-overlay';
import type { Config } from '../../../policies/settings/config';
import { getOrCreate } from '../../../policies/util/group-by';
import type { Inventory } from '../../../policies/workloads/inventory';
import type { OverlayChange } from '../../../policies/workloads/unrendered';
import { isWithin } from '../../manifests/files/ancestors';
import { isBrokenKustomization } from '../../kustomize/file';
import type { OverlayFinder } from '../../scan/unrendered/overlays';
import type { Checkout, RenderSnapshot } from './snapshot';
import type { RenderedFix } from './rendered-fix';

/**
 * Returns a function that says why no render could verify an edit of a file: for example, a target that uses the file
 * does not render. The snapshot must be of the real checkout, not of a copy.
 */
export function createUnverifiableFileCheck(
  { targets, objects }: RenderSnapshot,
  { root, base }: Checkout,
  overlays: OverlayFinder,
): (file: string) => string | undefined {
  const incomplete = targets.filter(({ hasFailed, inventory }) => hasFailed || inventory.unsizedInputs.length > 0);
  const broken = new Set(
    incomplete.filter(({ hasFailed, usedFiles }) => hasFailed && [...usedFiles].some(isBrokenKustomization)),
  );
  const withWorkloads = new Set(objects.flatMap(({ target, items }) => (items.length > 0 ? target : [])));
  const explain = (file: string): string | undefined => {
    const path = resolve(base, file);
    if (!isWithin(root, path)) return 'it lies outside the repository';
    const listOverlayFiles = (): string[] =>
      overlays
        .findChains({ name: file, path, isNamed: false })
        .flatMap((chain) => chain.map((step) => resolve(step.file)));
    for (const target of incomplete) {
      const { name = '', usedFiles, hasFailed, inventory, renders = [] } = target;
      if ((hasFailed && usedFiles.has(path)) || (broken.has(target) && listOverlayFiles().length > 0))
        return `${name} may use it, and does not render`;
      if (!usedFiles.has(path) || inventory.unsizedInputs.length === 0) continue;
      const gaps = listFilesWithGaps(inventory, base);
      // For example, a values file may also serve a release whose chart was not fetched.
      const isUnseen = renders.some(
        ({ rendering }) => rendering.gaps.length > 0 && rendering.objects.length === 0 && rendering.usedFiles.has(path),
      );
      if (
        isUnseen ||
        !withWorkloads.has(name) ||
        listOverlayFiles().some((step) => gaps.includes(step) && usedFiles.has(step))
      )
        return `${name} uses it, and is not rendered whole`;
    }
    return undefined;
  };
  const reasons = new Map<string, string | undefined>();
  return (file) => getOrCreate(reasons, file, () => explain(file));
}

/**
 * Returns a function that says why a fix cannot be verified because of a patch that was not rendered. An Argo CD
 * Application or a Flux object that podfit could not render, such as one generated for each cluster, may resize the
 * workload.
 */
export function createUnrenderedPatchCheck(
  { targets }: RenderSnapshot,
  { base }: Checkout,
  overlays: OverlayFinder,
  config: Config,
): (fix: RenderedFix) => string | undefined {
  const unrendered = new Set(targets.flatMap(({ inventory }) => listFilesWithGaps(inventory, base)));
  return ({ object, item }) => {
    const name = object.locate(item.root)?.file;
    if (unrendered.size === 0 || name === undefined) return undefined;
    // This target may have added a prefix or a suffix to the name, so a patch for any part of the name counts.
    const matchAnyName = (change: OverlayChange): OverlayChange =>
      item.workload.name.includes(change.target?.name ?? '')
        ? { ...change, target: { ...change.target, name: undefined } }
        : change;
    const steps = new Set(overlays.findChains({ name, path: resolve(base, name), isNamed: false }).flat());
    const chains = [...steps]
      .filter(({ file }) => unrendered.has(resolve(file)))
      .map((step) => [{ ...step, changes: step.changes.map(matchAnyName) }]);
    const inventory = targets.find((target) => target.name === object.target)?.inventory;
    if (chains.length === 0 || inventory === undefined) return undefined;
    const getSizing = createSizer(inventory, config);
    const patcher = findResizingOverlay(item.workload, chains, (workload) => getSizing({ ...item, workload }));
    return patcher && `${patcher} may change its size, and is not rendered whole`;
  };
}

function listFilesWithGaps({ unsizedInputs }: Inventory, base: string): string[] {
  return unsizedInputs.flatMap(({ subjects }) => subjects.map(({ origin }) => resolve(base, origin.file ?? '')));
}
