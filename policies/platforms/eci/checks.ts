import { createFieldProblem } from '../../kubernetes/field-reader';
import { listLongRunningContainers } from '../../kubernetes/pod';
import { RESOURCES } from '../../kubernetes/quantity';
import { withWorkloadTitle, annotationPath } from '../../workloads/workload';
import { isPinnedLow } from '../alibaba/platform';
import { findSmallestCovering, type Catalog } from '../catalog';
import { isWithinCeiling, type Ceiling } from '../ceiling';
import { describeFlavor, describeNeed } from '../describe';
import { suggestPin } from '../pin';
import { isFitted, type Placement, type PlatformProblem } from '../platform';
import type { EciInput } from './input';
import { isValidChoice } from './choices';
import { MAX_ECI_CONTAINERS, PIN, PIN_FORM } from './profile';

const MAX_CHOICES = 5;

export function checkEciContainerCount({ hasTooManyContainers, workload, pod }: Placement): PlatformProblem[] {
  if (!hasTooManyContainers || pod === null) return [];
  const { length } = listLongRunningContainers(pod);
  const message = `${workload.title} has ${length} containers, and ECI takes ${MAX_ECI_CONTAINERS}. Move ${length - MAX_ECI_CONTAINERS} to another pod.`;
  return [{ message, path: [...pod.path, 'containers'] }];
}

/** Warns about a pin below the need. ECI accepts it, and the containers then have less than they ask for. */
export function checkLowPin(placement: Placement<EciInput>, catalog: Catalog, cap: Ceiling): PlatformProblem[] {
  if (!isFitted(placement) || !isPinnedLow(placement) || placement.fit.intended === null) return [];
  const { workload, need } = placement;
  const pinned = placement.fit.intended;
  const short = RESOURCES.filter((resource) => need[resource] > pinned.amounts[resource]);
  const covering = findSmallestCovering(
    catalog.filter((flavor) => isWithinCeiling(flavor, cap)),
    need,
  );
  const message =
    `${workload.title} is pinned below its need. ` +
    `It ${describeNeed(need, short)}, and its containers share ${describeFlavor(pinned)}.`;
  return [
    {
      message,
      path: annotationPath(workload, PIN),
      suggestions: [covering && suggestPin(workload, PIN_FORM, covering), { cutToward: [pinned] }],
    },
  ];
}

/** Checks the fallbacks in a pin. The first choice decides the size, so the rule `pinned-flavor` checks that one. */
export function checkPinChoices(placement: Placement<EciInput>): PlatformProblem[] {
  const { choices, quote } = placement.input;
  const isValid = (choice: string, index: number): boolean => index === 0 || isValidChoice(choice);
  const invalidChoice = choices.find((choice, index) => !isValid(choice, index));
  if (placement.skip !== undefined || (invalidChoice === undefined && choices.length <= MAX_CHOICES)) return [];
  const path = annotationPath(placement.workload, PIN);
  const value = choices.filter(isValid).slice(0, MAX_CHOICES).join(',');
  const [complaint, text] =
    invalidChoice === undefined
      ? [`lists ${choices.length} choices, and ECI takes ${MAX_CHOICES}.`, `keep the first ${MAX_CHOICES}`]
      : [
          `lists ${quote(invalidChoice)}, which is neither a size such as "${PIN_FORM.sample}" nor an ECS type.`,
          'keep only the valid choices',
        ];
  return [withWorkloadTitle(placement, createFieldProblem(path, complaint, [{ text, edits: [{ path, value }] }]))];
}
