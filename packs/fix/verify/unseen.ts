import { resolve } from 'node:path';
import { sizerFor } from '../../../policies';
import { reshaperOf } from '../../../policies/rules/unrendered/reshape';
import type { Config } from '../../../policies/settings/config';
import type { Inventory } from '../../../policies/workloads/inventory';
import type { Change } from '../../../policies/workloads/unrendered';
import { isWithin } from '../../manifests/files/ancestors';
import { isBrokenKustomization } from '../../kustomize/file';
import type { Overlays } from '../../scan/unrendered/overlays';
import type { Ground, Picture } from './picture';
import type { RenderedFix } from './rendered-fix';

/**
 * Returns a function that says why no render could verify an edit of a file: for example, a target that uses the file
 * does not render. The snapshot must be of the real checkout, not of a copy.
 */
export function blindSpotsIn(
  { targets, objects }: Picture,
  { root, base }: Ground,
  overlays: Overlays,
): (file: string) => string | undefined {
  const reasonFor = (file: string): string | undefined => {
    const path = resolve(base, file);
    if (!isWithin(root, path)) return 'it lies outside the repository';
    const onTheWay = (): string[] =>
      overlays
        .passagesOf({ name: file, path, isNamed: false })
        .flatMap((passage) => passage.map((step) => resolve(step.file)));
    for (const { name = '', uses, hasFailed, inventory } of targets) {
      if (hasFailed && (uses.has(path) || ([...uses].some(isBrokenKustomization) && onTheWay().length > 0)))
        return `${name} may use it, and does not render`;
      if (!uses.has(path) || inventory.gaps.length === 0) continue;
      const gaps = filesOfGaps(inventory, base);
      const isInSight = objects.some(({ target, items }) => target === name && items.length > 0);
      if (!isInSight || onTheWay().some((step) => gaps.includes(step) && uses.has(step)))
        return `${name} uses it, and is not rendered whole`;
    }
    return undefined;
  };
  const reasons = new Map<string, string | undefined>();
  return (file) => (reasons.has(file) ? reasons : reasons.set(file, reasonFor(file))).get(file);
}

/**
 * Returns a function that says why a fix cannot be verified because of a patch that was not rendered. An Argo CD
 * Application or a Flux object that podfit could not render, such as one generated for each cluster, may resize the
 * workload.
 */
export function unseenPatchesIn(
  { targets }: Picture,
  { base }: Ground,
  overlays: Overlays,
  config: Config,
): (fix: RenderedFix) => string | undefined {
  const unrendered = new Set(targets.flatMap(({ inventory }) => filesOfGaps(inventory, base)));
  return ({ object, item }) => {
    const name = object.locate(item.root)?.file;
    if (unrendered.size === 0 || name === undefined) return undefined;
    // This target may have added a prefix or a suffix to the name, so a patch for any part of the name counts.
    const widened = (change: Change): Change =>
      item.workload.name.includes(change.aim?.name ?? '')
        ? { ...change, aim: { ...change.aim, name: undefined } }
        : change;
    const steps = new Set(overlays.passagesOf({ name, path: resolve(base, name), isNamed: false }).flat());
    const passages = [...steps]
      .filter(({ file }) => unrendered.has(resolve(file)))
      .map((step) => [{ ...step, changes: step.changes.map(widened) }]);
    const inventory = targets.find((target) => target.name === object.target)?.inventory;
    if (passages.length === 0 || inventory === undefined) return undefined;
    const sizingOf = sizerFor(inventory, config);
    const patcher = reshaperOf(item.workload, passages, (workload) => sizingOf({ ...item, workload }));
    return patcher && `${patcher} may change its size, and is not rendered whole`;
  };
}

function filesOfGaps({ gaps }: Inventory, base: string): string[] {
  return gaps.flatMap(({ subjects }) => subjects.map(({ origin }) => resolve(base, origin.file ?? '')));
}
