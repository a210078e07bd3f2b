import { excessOver } from '../platforms/cci/catalog';
import { describeNeed, largestFigurePath } from '../platforms/describe';
import { OPT_IN } from '../platforms/cci/keys';
import { GATE_CPU } from '../platforms/cci/upgrade';
import { lacksPin } from '../platforms/cci/plan';
import { describeCeiling, isWithin } from './cap';
import { isFitted, sizeWithMarkers } from '../sizing/sizing';
import { annotate, pinTo } from './ways-out/changes';
import { bindingCap } from './ways-out/permitted';
import { findTrim } from './ways-out/trim';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const largeInstanceOptIn: BuiltInRule = {
  id: 'large-instance-opt-in',
  level: 'error',
  description: 'The upgrade would pass 32 vCPUs, and the pod has not opted in.',
  details:
    'CCI upgrades a pod to more than 32 vCPUs only with the opt-in annotation on the pod or its template. Memory ' +
    'alone can take a pod there: 16 vCPU / 300 GiB fits no smaller flavor. A need that equals a flavor, or a pin of ' +
    'your own, needs no opt-in. podfit never adds it for you.',
  example: {
    wrong: pod([requesting('40', '96Gi')]),
    right: pod([requesting('40', '96Gi')], { [OPT_IN]: 'true' }),
  },
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.refusal !== 'gated' || sizing.fit.upgrade.outcome !== 'gated') return [];
    const { workload, need, config } = sizing;
    const withinGate = config.catalog.filter(({ cpu }) => cpu <= GATE_CPU);
    const causes = excessOver(withinGate, need);
    const { withOptIn } = sizing.fit.upgrade;
    const optedIn = sizeWithMarkers(sizing, { hasOptIn: true });
    const goLarge = lacksPin(optedIn) ? pinTo(sizing, withOptIn) : annotate(sizing, OPT_IN, 'true', withOptIn);
    const cap = bindingCap(workload, config);
    const isCapped = cap !== undefined && !isWithin(withOptIn, cap);
    const capped = isCapped ? `, and maxFlavor caps this pod at ${describeCeiling(cap)}` : '';
    return [
      {
        message: `${workload.title} ${describeNeed(need, causes)}. CCI does not upgrade past ${GATE_CPU} vCPU on its own${capped}.`,
        path: largestFigurePath(need, causes[0]),
        waysOut: [findTrim(sizing, withinGate), isCapped ? undefined : goLarge],
      },
    ];
  },
};
