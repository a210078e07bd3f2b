import { PIN } from '../platforms/cci/keys';
import { about } from '../workloads/workload';
import { askPlatform } from './ask-platform';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const suspectAnnotation: BuiltInRule = {
  id: 'suspect-annotation',
  level: 'warning',
  headline: 'has a key that may not work',
  description: 'An annotation or label for CCI is misplaced, misspelt or in an unusual form.',
  details:
    "Sizing annotations count only on the pod, so for a workload only on its template's annotations. The rule also " +
    'reports a near miss of a known key, a scheduling label with an unknown value, a pin that is not in the form ' +
    '`2.00_4.0`, and a pin that lacks only the 1 GiB of `memory-reservation`. It covers the values ' +
    'that an [injector](injectors.md) passes over, or that only some installs refuse.',
  example: {
    wrong: pod([requesting('2', '4Gi')], { 'resource.cci.io/pod-size-spec': '2.00_4.0' }),
    right: pod([requesting('2', '4Gi')], { [PIN]: '2.00_4.0' }),
  },
  mendsFields: true,
  check: (sizing, cap) => [
    ...askPlatform('suspect-annotation')(sizing, cap),
    ...(sizing.admitted?.remarks.suspect ?? []).map((note) => about(sizing, note)),
  ],
};
