import type { WayOut } from '../../util/note';
import { isWithin, type Ceiling } from '../../platforms/ceiling';
import { describeFlavor } from '../../platforms/describe';
import type { NewFigures } from '../../platforms/platform';
import type { Sized } from '../../sizing/sizing';
import { sizeAfter } from '../../sizing/what-if';
import { describeChanges, editsOf } from './changes';

/** Suggests the quantities that a platform proposes, unless the pod would then be refused or be above the cap. */
export function setFigures(sizing: Sized, { verb, set, isExample }: NewFigures, cap: Ceiling): WayOut | undefined {
  if (set.length === 0) return undefined;
  const { fit } = sizeAfter(sizing, set);
  // If the pod is already refused, another finding deals with that, and only the flavor that it would get matters.
  const flavor = sizing.fit.granted === null ? fit?.intended : fit?.granted;
  if (!flavor || !isWithin(flavor, cap)) return undefined;
  const text = isExample
    ? `${verb} (for example ${describeChanges(set)})`
    : `${verb} to get ${describeFlavor(flavor)} (${describeChanges(set)})`;
  return { text, edits: editsOf(set) };
}
