import { findExcessResources } from '../../catalog';
import { describeCeiling, isWithinCeiling, type Ceiling } from '../../ceiling';
import { describeNeed, findLargestQuantityPath } from '../../describe';
import { suggestAnnotation, suggestPin } from '../../pin';
import { isFitted, lacksPin, type PlatformProblem } from '../../platform';
import type { CciOptions, CciPlacement } from '../input';
import { fitCciNeed } from '../fit';
import { OPT_IN, PIN_FORM } from '../keys';
import { GATE_CPU } from '../upgrade';

/** Reports a pod that CCI would have to round up past 32 vCPU, which it does only with the opt-in annotation. */
export function checkOptIn(placement: CciPlacement, { catalog }: CciOptions, cap: Ceiling): PlatformProblem[] {
  if (!isFitted(placement) || placement.fit.refusal !== 'gated' || placement.fit.upgrade.outcome !== 'gated') return [];
  const { workload, need, pod, input, apply } = placement;
  const withinGate = catalog.filter(({ cpu }) => cpu <= GATE_CPU);
  const causes = findExcessResources(withinGate, need);
  const { withOptIn } = placement.fit.upgrade;
  const optedIn = fitCciNeed(need, pod.containers, { ...input.annotations, hasOptIn: true }, catalog);
  const optInSuggestion = lacksPin({ fit: optedIn, apply })
    ? suggestPin(workload, PIN_FORM, withOptIn)
    : suggestAnnotation(workload, OPT_IN, 'true', withOptIn);
  const isCapped = !isWithinCeiling(withOptIn, cap);
  const capped = isCapped ? `, and maxFlavor caps this pod at ${describeCeiling(cap)}` : '';
  return [
    {
      message: `${workload.title} ${describeNeed(need, causes)}. CCI does not upgrade past ${GATE_CPU} vCPU on its own${capped}.`,
      path: findLargestQuantityPath(need, causes[0]),
      suggestions: [{ cutToward: withinGate }, isCapped ? undefined : optInSuggestion],
    },
  ];
}
