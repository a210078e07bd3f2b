import { findIneffectiveApplyAnnotations } from '../workloads/apply-annotation';
import { allWithWorkloadTitle } from '../workloads/workload';
import { createPlatformCheck } from './platform-check';
import { withPlatformExample } from './by-platform';
import type { BuiltInRule } from './rule';

const platformCheck = createPlatformCheck('suspect-annotation');

export const suspectAnnotation: BuiltInRule = {
  ...withPlatformExample('suspect-annotation'),
  level: 'warning',
  headline: 'has a key that may not work',
  description: 'An annotation or label for the platform is misplaced, misspelt or in an unusual form.',
  details:
    'An annotation that affects the size works only on the pod, so in a workload it must be on the pod template. ' +
    'The rule also reports a typo in a known key, and a value that an [injector](injectors.md) ignores or that only ' +
    'some of its installations refuse.',
  fixesFields: true,
  check: (sizing, cap) => [
    ...platformCheck(sizing, cap),
    ...allWithWorkloadTitle(sizing, sizing.admitted?.remarks.warnings ?? []),
    ...allWithWorkloadTitle(sizing, findIneffectiveApplyAnnotations(sizing.workload)),
  ],
};
