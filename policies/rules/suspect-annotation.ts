import { smallestCovering } from '../platforms/cci/catalog';
import { describeAmounts, describeFlavor } from '../platforms/describe';
import { BURST_LABELS, BURST_VALUES, PIN, SIZING_KEYS } from '../platforms/cci/keys';
import type { Metadata } from '../platforms/cci/markers';
import { meantKey } from '../platforms/cci/near-miss';
import { noteAbout } from '../kubernetes/field-reader';
import type { Note } from '../basics/note';
import { formatPath } from '../basics/path';
import { annotationPath } from '../platforms/cci/plan';
import type { Sizing } from '../sizing/sizing';
import { nearest } from '../basics/nearest';
import { pinTo } from './ways-out/changes';
import { permits } from './ways-out/permitted';
import { pod, requesting } from './examples';
import { about, type BuiltInRule } from './rule';

const MAPS = ['annotations', 'labels'] as const;

export const suspectAnnotation: BuiltInRule = {
  id: 'suspect-annotation',
  level: 'warning',
  description: 'An annotation or label for CCI is misplaced, misspelt or in an unusual form.',
  details:
    "Sizing annotations count only on the pod, so for a workload only on its template's annotations. The rule also " +
    'reports a near miss of a known key, a scheduling label with an unknown value, a pin that is not in the form ' +
    '`2.00_4.0`, and a pin that lacks only the 1 GiB of `memory-reservation`.',
  example: {
    wrong: pod([requesting('2', '4Gi')], { 'resource.cci.io/pod-size-spec': '2.00_4.0' }),
    right: pod([requesting('2', '4Gi')], { [PIN]: '2.00_4.0' }),
  },
  mendsFields: true,
  check(sizing) {
    if (sizing.skip === 'daemon-set' || sizing.skip === 'labelled-off') return [];
    const notes = [...checkLabelValue(sizing), ...checkPin(sizing)];
    const [template] = sizing.workload.metadata;
    for (const owner of sizing.workload.metadata) {
      for (const map of MAPS) {
        for (const key of Object.keys(owner[map])) {
          const note = checkKey(key, map, owner, template);
          if (note !== undefined) notes.push(note);
        }
      }
    }
    return notes.map((note) => about(sizing, note));
  },
};

function checkKey(key: string, map: (typeof MAPS)[number], owner: Metadata, template: Metadata): Note | undefined {
  const meant = meantKey(key) ?? key;
  const isLabel = BURST_LABELS.includes(meant);
  if (!isLabel && !SIZING_KEYS.includes(meant)) return undefined;
  const [home, homeMap] = isLabel ? ([owner, 'labels'] as const) : ([template, 'annotations'] as const);
  const value = owner[map][key];
  // Tools such as Kustomize copy an annotation to both places.
  if (value === undefined || (meant === key && home[homeMap][key] === value)) return undefined;

  const path = [...owner.path, map, key];
  const place = formatPath([...home.path, homeMap]);
  const steps = [
    meant === key ? [] : `rename it to ${meant}`,
    home === owner && homeMap === map ? [] : `move it to ${place}`,
  ];
  const moved = typeof value === 'string' ? [{ path: [...home.path, homeMap, meant], value }] : [];
  return noteAbout(path, meant === key ? 'has no effect there.' : 'is not a key that CCI reads.', [
    { text: steps.flat().join(' and '), edits: [{ path, value: null }, ...moved] },
  ]);
}

function checkLabelValue({ workload: { markers }, config }: Sizing): Note[] {
  if (markers.burst === undefined || BURST_VALUES.includes(markers.burst.value)) return [];
  const { path, value } = markers.burst;
  const meant = nearest(value, BURST_VALUES)?.name;
  const complaint = `is ${config.quote(value)}, but CCI knows only ${BURST_VALUES.join(', ')}.`;
  const waysOut =
    meant === undefined ? [] : [{ text: `write one of them, such as "${meant}"`, edits: [{ path, value: meant }] }];
  return [noteAbout(path, complaint, waysOut)];
}

function checkPin(sizing: Sizing): Note[] {
  const { fit, need, workload, config } = sizing;
  const pin = fit?.userPin;
  if (!pin?.flavor || pin.verdict === 'too-small' || need === null) return [];
  const path = annotationPath(workload, PIN);
  if (pin.verdict === 'lacks-reservation') {
    const covering = smallestCovering(config.catalog, need);
    const complaint =
      `pins ${describeFlavor(pin.flavor)}, but memory-reservation makes the need ${describeAmounts(need)}. ` +
      'CCI does not document how the two combine.';
    return [noteAbout(path, complaint, [covering && permits(sizing)(covering) ? pinTo(sizing, covering) : undefined])];
  }
  if (pin.text === pin.flavor.pin) return [];
  return [
    noteAbout(path, `is ${config.quote(pin.text)}, a form that CCI does not document.`, [pinTo(sizing, pin.flavor)]),
  ];
}
