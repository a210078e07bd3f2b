import { definePlatformRule } from './by-platform';
import { reportRestricted } from './restrictions';
import type { BuiltInRule } from './rule';

export const unsupportedFeature: BuiltInRule = {
  ...definePlatformRule('unsupported-feature'),
  level: 'error',
  headline: 'uses what the platform lacks',
  description: 'The pod asks for something that the platform does not have.',
  details:
    'Injected containers are checked too, and the message says what the evidence for the refusal is. `podfit fix` ' +
    'never removes a volume or a capability. With `scope: labelled`, a pod that is not sent to the platform is not ' +
    'reported.',
  check: (sizing) => (sizing.fit === null ? [] : reportRestricted(sizing, 'refused')),
};
