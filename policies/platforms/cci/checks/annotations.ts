import { findNearest } from '../../../util/nearest';
import type { Problem } from '../../../util/problem';
import { createFieldProblem } from '../../../kubernetes/field-reader';
import { withWorkloadTitle, annotationPath } from '../../../workloads/workload';
import { findSmallestCovering, type Catalog } from '../../catalog';
import { isWithinCeiling, type Ceiling } from '../../ceiling';
import { describeAmounts, describeFlavor } from '../../describe';
import { suggestPin } from '../../pin';
import { createKeyCheck } from '../../misplaced-keys';
import type { CciOptions, CciPlacement } from '../input';
import { BURST_VALUES, KEYS, PIN, PIN_FORM } from '../keys';

const checkKeys = createKeyCheck(KEYS, 'CCI');

/** Reports CCI's annotations and labels that are misplaced, misspelt or in an undocumented form. */
export function checkCciAnnotations(
  placement: CciPlacement,
  { catalog }: CciOptions,
  cap: Ceiling,
): readonly Problem[] {
  if (placement.skip === 'daemon-set' || placement.skip === 'labelled-off') return [];
  const problems = [...checkLabelValue(placement), ...checkPin(placement, catalog, cap)];
  return [...problems.map((problem) => withWorkloadTitle(placement, problem)), ...checkKeys(placement)];
}

function checkLabelValue({ input: { annotations, quote } }: CciPlacement): Problem[] {
  if (annotations.burst === undefined || BURST_VALUES.includes(annotations.burst.value)) return [];
  const { path, value } = annotations.burst;
  const meant = findNearest(value, BURST_VALUES)?.name;
  const complaint = `is ${quote(value)}, but CCI knows only ${BURST_VALUES.join(', ')}.`;
  const suggestions =
    meant === undefined ? [] : [{ text: `write one of them, such as "${meant}"`, edits: [{ path, value: meant }] }];
  return [createFieldProblem(path, complaint, suggestions)];
}

function checkPin(placement: CciPlacement, catalog: Catalog, cap: Ceiling): Problem[] {
  const {
    fit,
    need,
    workload,
    input: { quote },
  } = placement;
  const pin = fit?.userPin;
  if (!pin?.flavor || pin.verdict === 'too-small' || need === null) return [];
  const path = annotationPath(workload, PIN);
  if (pin.verdict === 'lacks-reservation') {
    const covering = findSmallestCovering(catalog, need);
    const complaint =
      `pins ${describeFlavor(pin.flavor)}, but memory-reservation makes the need ${describeAmounts(need)}. ` +
      'CCI does not document how the two combine.';
    return [
      createFieldProblem(path, complaint, [
        covering && isWithinCeiling(covering, cap) ? suggestPin(workload, PIN_FORM, covering) : undefined,
      ]),
    ];
  }
  if (pin.text === pin.flavor.pin) return [];
  return [
    createFieldProblem(path, `is ${quote(pin.text)}, a form that CCI does not document.`, [
      suggestPin(workload, PIN_FORM, pin.flavor),
    ]),
  ];
}
