import { nearest } from '../../../util/nearest';
import type { Note } from '../../../util/note';
import { noteAbout } from '../../../kubernetes/field-reader';
import { about, annotationPath } from '../../../workloads/workload';
import { smallestCovering, type Catalog } from '../../catalog';
import { isWithin, type Ceiling } from '../../ceiling';
import { describeAmounts, describeFlavor } from '../../describe';
import { setPin } from '../../pin';
import { createKeyCheck } from '../../misplaced-keys';
import type { CciOptions, OnCci } from '../arrival';
import { BURST_VALUES, KEYS, PIN, PIN_FORM } from '../keys';

const checkKeys = createKeyCheck(KEYS, 'CCI');

/** Reports CCI's annotations and labels that are misplaced, misspelt or in an undocumented form. */
export function notesOnMarkers(placement: OnCci, { catalog }: CciOptions, cap: Ceiling): readonly Note[] {
  if (placement.skip === 'daemon-set' || placement.skip === 'labelled-off') return [];
  const problems = [...checkLabelValue(placement), ...checkPin(placement, catalog, cap)];
  return [...problems.map((problem) => about(placement, problem)), ...checkKeys(placement)];
}

function checkLabelValue({ arrival: { markers, quote } }: OnCci): Note[] {
  if (markers.burst === undefined || BURST_VALUES.includes(markers.burst.value)) return [];
  const { path, value } = markers.burst;
  const meant = nearest(value, BURST_VALUES)?.name;
  const complaint = `is ${quote(value)}, but CCI knows only ${BURST_VALUES.join(', ')}.`;
  const waysOut =
    meant === undefined ? [] : [{ text: `write one of them, such as "${meant}"`, edits: [{ path, value: meant }] }];
  return [noteAbout(path, complaint, waysOut)];
}

function checkPin(placement: OnCci, catalog: Catalog, cap: Ceiling): Note[] {
  const {
    fit,
    need,
    workload,
    arrival: { quote },
  } = placement;
  const pin = fit?.userPin;
  if (!pin?.flavor || pin.verdict === 'too-small' || need === null) return [];
  const path = annotationPath(workload, PIN);
  if (pin.verdict === 'lacks-reservation') {
    const covering = smallestCovering(catalog, need);
    const complaint =
      `pins ${describeFlavor(pin.flavor)}, but memory-reservation makes the need ${describeAmounts(need)}. ` +
      'CCI does not document how the two combine.';
    return [
      noteAbout(path, complaint, [
        covering && isWithin(covering, cap) ? setPin(workload, PIN_FORM, covering) : undefined,
      ]),
    ];
  }
  if (pin.text === pin.flavor.pin) return [];
  return [
    noteAbout(path, `is ${quote(pin.text)}, a form that CCI does not document.`, [
      setPin(workload, PIN_FORM, pin.flavor),
    ]),
  ];
}
