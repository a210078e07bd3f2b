import { nearest } from '../../../util/nearest';
import type { Note } from '../../../util/note';
import { noteAbout } from '../../../kubernetes/field-reader';
import { allAbout, annotationPath, type Metadata } from '../../../workloads/workload';
import { smallestCovering, type Catalog } from '../../catalog';
import { isWithin, type Ceiling } from '../../ceiling';
import { describeAmounts, describeFlavor } from '../../describe';
import { setPin } from '../../pin';
import { noteOnStrayKey, type KeyPlace } from '../../stray-key';
import type { CciOptions, OnCci } from '../arrival';
import { BURST_LABELS, BURST_VALUES, PIN, PIN_FORM, SIZING_KEYS } from '../keys';
import { meantKey } from '../near-miss';

const MAPS = ['annotations', 'labels'] as const;

/** Annotations and labels for CCI that are misplaced, misspelt or in an unusual form. */
export function notesOnMarkers(placement: OnCci, { catalog }: CciOptions, cap: Ceiling): readonly Note[] {
  if (placement.skip === 'daemon-set' || placement.skip === 'labelled-off') return [];
  const notes = [...checkLabelValue(placement), ...checkPin(placement, catalog, cap)];
  const [template] = placement.workload.metadata;
  for (const owner of placement.workload.metadata) {
    for (const map of MAPS) {
      for (const key in owner[map]) {
        const note = checkKey(key, map, owner, template);
        if (note !== undefined) notes.push(note);
      }
    }
  }
  return allAbout(placement, notes);
}

function checkKey(key: string, map: (typeof MAPS)[number], owner: Metadata, template: Metadata): Note | undefined {
  const meant = meantKey(key) ?? key;
  const isLabel = BURST_LABELS.includes(meant);
  if (!isLabel && !SIZING_KEYS.includes(meant)) return undefined;
  const home: KeyPlace = isLabel
    ? { owner, map: 'labels', key: meant }
    : { owner: template, map: 'annotations', key: meant };
  // A boolean may have been typed as `off`, which is a value of the label.
  const value = owner[map][key];
  return noteOnStrayKey({ owner, map, key }, home, typeof value === 'string' ? value : undefined, 'CCI');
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
