import { describeNeed, largestFigurePath } from '../flavors/describe';
import { OPT_IN } from '../flavors/keys';
import { GATE_CPU } from '../flavors/upgrade';
import { isFitted } from '../sizing';
import { annotate } from '../ways-out/changes';
import { findTrim } from '../ways-out/trim';
import { pod, requesting } from './examples';
import { excessOver } from '../flavors/catalog';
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
  byFiguresAlone: true,
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.refusal !== 'gated' || sizing.fit.upgrade.outcome !== 'gated') return [];
    const { workload, need, config } = sizing;
    const withinGate = config.catalog.filter(({ cpu }) => cpu <= GATE_CPU);
    const causes = excessOver(withinGate, need);
    return [
      {
        message: `${workload.title} ${describeNeed(need, causes)}. CCI does not upgrade past ${GATE_CPU} vCPU on its own.`,
        path: largestFigurePath(need, causes[0]),
        waysOut: [findTrim(sizing, withinGate), annotate(sizing, OPT_IN, 'true', sizing.fit.upgrade.withOptIn)],
      },
    ];
  },
};
