import { excessOver } from '../../catalog';
import { describeCeiling, isWithin, type Ceiling } from '../../ceiling';
import { describeNeed, largestFigurePath } from '../../describe';
import { annotate, setPin } from '../../pin';
import { isFitted, lacksPin, type PlatformNote } from '../../platform';
import type { CciOptions, OnCci } from '../arrival';
import { fitOf } from '../fit';
import { OPT_IN, PIN_FORM } from '../keys';
import { GATE_CPU } from '../upgrade';

/** Reports a pod that CCI would have to round up past 32 vCPU, which it does only with the opt-in annotation. */
export function notesOnOptIn(placement: OnCci, { catalog }: CciOptions, cap: Ceiling): PlatformNote[] {
  if (!isFitted(placement) || placement.fit.refusal !== 'gated' || placement.fit.upgrade.outcome !== 'gated') return [];
  const { workload, need, pod, arrival, apply } = placement;
  const withinGate = catalog.filter(({ cpu }) => cpu <= GATE_CPU);
  const causes = excessOver(withinGate, need);
  const { withOptIn } = placement.fit.upgrade;
  const optedIn = fitOf(need, pod.containers, { ...arrival.markers, hasOptIn: true }, catalog);
  const goLarge = lacksPin({ fit: optedIn, apply })
    ? setPin(workload, PIN_FORM, withOptIn)
    : annotate(workload, OPT_IN, 'true', withOptIn);
  const isCapped = !isWithin(withOptIn, cap);
  const capped = isCapped ? `, and maxFlavor caps this pod at ${describeCeiling(cap)}` : '';
  return [
    {
      message: `${workload.title} ${describeNeed(need, causes)}. CCI does not upgrade past ${GATE_CPU} vCPU on its own${capped}.`,
      path: largestFigurePath(need, causes[0]),
      waysOut: [{ cutToward: withinGate }, isCapped ? undefined : goLarge],
    },
  ];
}
