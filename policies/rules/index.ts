import { admissionInflation } from './admission-inflation';
import { belowMinimum } from './below-minimum';
import { billedLimits } from './billed-limits';
import { budget } from './budget';
import { daemonSet } from './daemon-set';
import { defaultSize } from './default-size';
import { finishedPodBilled } from './finished-pod-billed';
import { flavorCap } from './flavor-cap';
import { flavorUpgrade } from './flavor-upgrade';
import { flavorWaste } from './flavor-waste';
import { ignoredResources } from './ignored-resources';
import { invalidAnnotation } from './invalid-annotation';
import { invalidResources } from './invalid-resources';
import { largeInstanceOptIn } from './large-instance-opt-in';
import { limitMismatch } from './limit-mismatch';
import { limitOnlyInflation } from './limit-only-inflation';
import { limitRange } from './limit-range';
import { memoryOverhead } from './memory-overhead';
import { missingResources } from './missing-resources';
import { needsApproval } from './needs-approval';
import { noFlavorFits } from './no-flavor-fits';
import { notSized } from './not-sized';
import { oversized } from './oversized';
import { partialResources } from './partial-resources';
import { pinnedFlavor } from './pinned-flavor';
import { quotaHeadroom } from './quota-headroom';
import { reservedMemory } from './reserved-memory';
import { resourceQuota } from './resource-quota';
import { restrictedFeature } from './restricted-feature';
import type { BuiltInRule, Rule } from './rule';
import { sizeMismatch } from './size-mismatch';
import { suspectAnnotation } from './suspect-annotation';
import { suspectQuantity } from './suspect-quantity';
import { tooManyContainers } from './too-many-containers';
import { unknownSidecar } from './unknown-sidecar';
import { unsupportedFeature } from './unsupported-feature';
import { verticalAutoscaler } from './vertical-autoscaler';
import { unusedExemption } from './unused-exemption';

/** The built-in rules, in the order in which their findings are listed. */
export const RULES: readonly BuiltInRule[] = [
  invalidResources,
  invalidAnnotation,
  limitRange,
  resourceQuota,
  missingResources,
  tooManyContainers,
  pinnedFlavor,
  largeInstanceOptIn,
  noFlavorFits,
  belowMinimum,
  unsupportedFeature,
  flavorCap,
  budget,
  limitOnlyInflation,
  admissionInflation,
  suspectAnnotation,
  suspectQuantity,
  ignoredResources,
  daemonSet,
  needsApproval,
  restrictedFeature,
  limitMismatch,
  defaultSize,
  partialResources,
  flavorWaste,
  quotaHeadroom,
  notSized,
  unknownSidecar,
  verticalAutoscaler,
  finishedPodBilled,
  sizeMismatch,
  reservedMemory,
  memoryOverhead,
  billedLimits,
  oversized,
  flavorUpgrade,
  unusedExemption,
];

/**
 * The rule ids of the first release, which a custom rule may not use. The list never grows: if podfit later adds a rule
 * with the same id as a custom one, the custom rule keeps running.
 */
export const FIRST_RULE_IDS: readonly string[] = [
  'budget',
  'flavor-cap',
  'flavor-upgrade',
  'flavor-waste',
  'ignored-resources',
  'invalid-annotation',
  'invalid-resources',
  'large-instance-opt-in',
  'limit-only-inflation',
  'missing-resources',
  'no-flavor-fits',
  'not-sized',
  'partial-resources',
  'pinned-flavor',
  'reserved-memory',
  'suspect-annotation',
  'too-many-containers',
];

/** The rules that only the Pulumi pack has. Every host accepts them in the settings, which the hosts may share. */
export const PULUMI_RULE_IDS = ['stack-flavor', 'dropped-edit'] as const;

/** The built-in rules followed by the custom ones. A custom rule replaces a built-in rule that has its id. */
export function withBuiltInRules<Custom extends Pick<Rule, 'id'>>(custom: readonly Custom[]): (BuiltInRule | Custom)[] {
  return [...RULES.filter(({ id }) => !custom.some((rule) => rule.id === id)), ...custom];
}
