import { budget } from './budget';
import { flavorCap } from './flavor-cap';
import { flavorUpgrade } from './flavor-upgrade';
import { flavorWaste } from './flavor-waste';
import { ignoredResources } from './ignored-resources';
import { invalidAnnotation } from './invalid-annotation';
import { invalidResources } from './invalid-resources';
import { largeInstanceOptIn } from './large-instance-opt-in';
import { limitOnlyInflation } from './limit-only-inflation';
import { missingResources } from './missing-resources';
import { noFlavorFits } from './no-flavor-fits';
import { notSized } from './not-sized';
import { partialResources } from './partial-resources';
import { pinnedFlavor } from './pinned-flavor';
import { reservedMemory } from './reserved-memory';
import { suspectAnnotation } from './suspect-annotation';
import { tooManyContainers } from './too-many-containers';
import type { BuiltInRule } from './rule';

/** In the order in which findings are listed. */
export const RULES: readonly BuiltInRule[] = [
  invalidResources,
  invalidAnnotation,
  missingResources,
  tooManyContainers,
  pinnedFlavor,
  largeInstanceOptIn,
  noFlavorFits,
  flavorCap,
  budget,
  limitOnlyInflation,
  suspectAnnotation,
  ignoredResources,
  partialResources,
  flavorWaste,
  notSized,
  reservedMemory,
  flavorUpgrade,
];
