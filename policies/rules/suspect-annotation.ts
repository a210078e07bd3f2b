import { allAbout } from '../workloads/workload';
import { askPlatform } from './ask-platform';
import { exampleOfPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

const platformNotes = askPlatform('suspect-annotation');

export const suspectAnnotation: BuiltInRule = {
  ...exampleOfPlatforms('suspect-annotation'),
  level: 'warning',
  headline: 'has a key that may not work',
  description: 'An annotation or label for the platform is misplaced, misspelt or in an unusual form.',
  details:
    "Sizing annotations count only on the pod, so for a workload only on its template's annotations. The rule also " +
    'reports a typo in a known key. It covers the values ' +
    'that an [injector](injectors.md) ignores, or that only some installs refuse.',
  mendsFields: true,
  check: (sizing, cap) => [...platformNotes(sizing, cap), ...allAbout(sizing, sizing.admitted?.remarks.suspect ?? [])],
};
