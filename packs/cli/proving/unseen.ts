import { basename, dirname, resolve } from 'node:path';
import { isWithin, textOf, valuesIn } from '../input/ancestors';
import { kustomizationIn } from '../input/kustomization';
import type { Overlays } from '../input/overlays';
import type { Ground, Picture } from './picture';

/** Why no render can show what an edit of a file does. The picture is one of the checkout itself. */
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
      const gaps = inventory.gaps.flatMap(({ subjects }) =>
        subjects.map(({ origin }) => resolve(base, origin.file ?? '')),
      );
      const isInSight = objects.some(({ target, items }) => target === name && items.length > 0);
      if (!isInSight || onTheWay().some((step) => gaps.includes(step) && uses.has(step)))
        return `${name} uses it, and is not rendered whole`;
    }
    return undefined;
  };
  const reasons = new Map<string, string | undefined>();
  return (file) => (reasons.has(file) ? reasons : reasons.set(file, reasonFor(file))).get(file);
}

/** It does not show what it lists. */
function isBrokenKustomization(path: string): boolean {
  const isKustomization = kustomizationIn({ name: '.', path: dirname(path) })?.name === basename(path);
  return isKustomization && valuesIn(textOf({ name: path, path })) === undefined;
}
