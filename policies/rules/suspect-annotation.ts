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
    "Sizing annotations count only on the pod, so for a workload only on its template's annotations. The rule also " +
    'reports a typo in a known key. It covers the values ' +
    'that an [injector](injectors.md) ignores, or that only some installs refuse.',
  fixesFields: true,
  check: (sizing, cap) => [
    ...platformCheck(sizing, cap),
    ...allWithWorkloadTitle(sizing, sizing.admitted?.remarks.warnings ?? []),
    ...allWithWorkloadTitle(sizing, findIneffectiveApplyAnnotations(sizing.workload)),
  ],
};
