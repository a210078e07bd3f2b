import { isOpen } from '../../kubernetes/field-reader';
import type { Spot } from '../spot';
import type { Layout, Template } from './layout';

const SCALING = 'autoscaling.knative.dev/';

const group = 'serving.knative.dev';

/** Where the kinds of Knative Serving keep their pods. Their scale bounds come from annotations. */
export const KNATIVE_KINDS: readonly Layout[] = [
  ...['Service', 'Configuration'].map((kind): Layout => ({
    group,
    kind,
    copies: 'replicas',
    templatesIn: (spec) => [revisionIn(spec.at('template'))],
  })),
  // In output from a cluster, the Revision links a Service to its Deployment, so that the pods are counted once.
  { group, kind: 'Revision', copies: 'replicas', templatesIn: (_, object) => [revisionIn(object)] },
];

function revisionIn(template: Spot): Template {
  const annotations = template.at('metadata', 'annotations');
  const [least, most] = [readScale(annotations, 'min'), readScale(annotations, 'max')];
  const containers = template.at('spec', 'containers').peekItems();
  const serving = containers.findIndex((container) => container.at('ports').peekItems().length > 0);
  return {
    path: template.path,
    pods: least,
    bounds: { minReplicas: least, maxReplicas: most === 0 ? null : most },
    serving: Math.max(serving, 0),
    // Knative refuses a changed template that has the name of an earlier revision.
    isFixed: template.at('metadata', 'name').isSet,
  };
}

function readScale(annotations: Spot, bound: 'min' | 'max'): number | null {
  const current = annotations.at(`${SCALING}${bound}-scale`);
  const spot = current.isSet ? current : annotations.at(`${SCALING}${bound}Scale`);
  const { value, isSet, path, reader } = spot;
  if (!isSet) return 0;
  if (typeof value === 'string' && /^\+?\d{1,9}$/.test(value)) return Number(value);
  if (isOpen(value)) return spot.count(0);
  reader.problem(path, 'must be a whole number in quotes, such as "2".');
  return null;
}
