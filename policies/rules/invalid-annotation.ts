import { findInvalidApplyAnnotations } from '../workloads/apply-annotation';
import { allWithWorkloadTitle } from '../workloads/workload';
import { withPlatformExample } from './by-platform';
import type { BuiltInRule } from './rule';

export const invalidAnnotation: BuiltInRule = {
  ...withPlatformExample('invalid-annotation'),
  level: 'error',
  headline: 'has a value that cannot be read',
  description:
    'An annotation or label that affects the size is not a string, or is not "true" or "false" where it must be.',
  details:
    'Annotations and labels are strings. kubectl reads an unquoted `true` or `off` as a boolean and `2` as a ' +
    'number, and the API server refuses them. The pod is not sized until the value can be read. The rule also ' +
    'reports a value for which an [injector](injectors.md) refuses the pod.',
  fixesFields: true,
  check: (sizing) =>
    allWithWorkloadTitle(sizing, [
      ...sizing.input.invalid,
      ...(sizing.admitted?.remarks.invalid ?? []),
      ...findInvalidApplyAnnotations(sizing.workload),
    ]),
};
