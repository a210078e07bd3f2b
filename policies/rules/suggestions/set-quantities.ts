import type { Suggestion } from '../../util/problem';
import { isWithinCeiling, type Ceiling } from '../../platforms/ceiling';
import { describeFlavor } from '../../platforms/describe';
import type { QuantityGoal } from '../../platforms/platform';
import type { Sized } from '../../sizing/sizing';
import { sizeWithChanges } from '../../sizing/what-if';
import { describeChanges, changesToEdits } from './changes';

/** Suggests the quantities that a platform proposes, unless the pod would then be refused or be above the cap. */
export function suggestQuantities(
  sizing: Sized,
  { verb, set, isExample }: QuantityGoal,
  cap: Ceiling,
): Suggestion | undefined {
  if (set.length === 0) return undefined;
  const { fit } = sizeWithChanges(sizing, set);
  // If the pod is already refused, another finding deals with that, and only the flavor that it would get matters.
  const flavor = sizing.fit.granted === null ? fit?.intended : fit?.granted;
  if (!flavor || !isWithinCeiling(flavor, cap)) return undefined;
  const text = isExample
    ? `${verb} (for example ${describeChanges(set)})`
    : `${verb} to get ${describeFlavor(flavor)} (${describeChanges(set)})`;
  return { text, edits: changesToEdits(set) };
}
