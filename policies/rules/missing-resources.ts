import { askPlatform } from './ask-platform';
import { container, pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const missingResources: BuiltInRule = {
  id: 'missing-resources',
  level: 'error',
  headline: 'states too little to be sized',
  description: 'The pod has no pin, and no container states CPU or memory.',
  details:
    'CCI cannot size such a pod and refuses it. Zero counts as not stated. Pod-level resources alone do not count ' +
    'either, but there podfit adds the pin wherever it edits. For a pod that is not meant for CCI, set ' +
    '`scope: labelled` or give it the label `bursting.cci.io/burst-to-cci: "off"`.',
  example: { wrong: pod([container('app')]), right: pod([requesting('500m', '1Gi')]) },
  check: askPlatform('missing-resources'),
};
