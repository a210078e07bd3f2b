import { noteAbout } from '../../kubernetes/field-reader';
import { countedContainers } from '../../kubernetes/pod';
import { RESOURCES } from '../../kubernetes/quantity';
import { about, annotationPath } from '../../workloads/workload';
import { isPinnedLow } from '../alibaba/platform';
import { smallestCovering, type Catalog } from '../catalog';
import { isWithin, type Ceiling } from '../ceiling';
import { describeFlavor, describeNeed } from '../describe';
import { setPin } from '../pin';
import { isFitted, type Placement, type PlatformNote } from '../platform';
import type { EciArrival } from './arrival';
import { isChoice } from './choices';
import { MOST_CONTAINERS, PIN, PIN_FORM } from './profile';

const MOST_CHOICES = 5;

export function notesOnContainers({ hasTooManyContainers, workload, pod }: Placement): PlatformNote[] {
  if (!hasTooManyContainers || pod === null) return [];
  const { length } = countedContainers(pod);
  const message = `${workload.title} has ${length} containers, and ECI takes ${MOST_CONTAINERS}. Move ${length - MOST_CONTAINERS} to another pod.`;
  return [{ message, path: [...pod.path, 'containers'] }];
}

/** Warns about a pin below the need. ECI accepts it, and the containers then have less than they ask for. */
export function notesOnLowPin(placement: Placement<EciArrival>, catalog: Catalog, cap: Ceiling): PlatformNote[] {
  if (!isFitted(placement) || !isPinnedLow(placement) || placement.fit.intended === null) return [];
  const { workload, need } = placement;
  const pinned = placement.fit.intended;
  const short = RESOURCES.filter((resource) => need[resource] > pinned.amounts[resource]);
  const covering = smallestCovering(
    catalog.filter((flavor) => isWithin(flavor, cap)),
    need,
  );
  const message =
    `${workload.title} is pinned below its need. ` +
    `It ${describeNeed(need, short)}, and its containers share ${describeFlavor(pinned)}.`;
  return [
    {
      message,
      path: annotationPath(workload, PIN),
      waysOut: [covering && setPin(workload, PIN_FORM, covering), { cutToward: [pinned] }],
    },
  ];
}

/** Checks the fallbacks in a pin. The first choice decides the size, so the rule `pinned-flavor` checks that one. */
export function notesOnChoices(placement: Placement<EciArrival>): PlatformNote[] {
  const { choices, quote } = placement.arrival;
  const isSound = (choice: string, index: number): boolean => index === 0 || isChoice(choice);
  const odd = choices.find((choice, index) => !isSound(choice, index));
  if (placement.skip !== undefined || (odd === undefined && choices.length <= MOST_CHOICES)) return [];
  const path = annotationPath(placement.workload, PIN);
  const value = choices.filter(isSound).slice(0, MOST_CHOICES).join(',');
  const [complaint, text] =
    odd === undefined
      ? [`lists ${choices.length} choices, and ECI takes ${MOST_CHOICES}.`, `keep the first ${MOST_CHOICES}`]
      : [
          `lists ${quote(odd)}, which is neither a size such as "${PIN_FORM.sample}" nor an ECS type.`,
          'keep only the valid choices',
        ];
  return [about(placement, noteAbout(path, complaint, [{ text, edits: [{ path, value }] }]))];
}
