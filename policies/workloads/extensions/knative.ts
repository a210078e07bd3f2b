import { isUnresolved } from '../../kubernetes/field-reader';
import type { FieldRef } from '../field-ref';
import type { KindLayout, PodTemplateLayout } from './layout';

const SCALING = 'autoscaling.knative.dev/';

const group = 'serving.knative.dev';

/** Where the kinds of Knative Serving keep their pods. Their scale bounds come from annotations. */
export const KNATIVE_KINDS: readonly KindLayout[] = [
  ...['Service', 'Configuration'].map((kind): KindLayout => ({
    group,
    kind,
    copies: 'replicas',
    findTemplates: (spec) => [readRevision(spec.at('template'))],
  })),
  // In output from a cluster, the Revision links a Service to its Deployment, so that the pods are counted once.
  { group, kind: 'Revision', copies: 'replicas', findTemplates: (_, object) => [readRevision(object)] },
];

function readRevision(template: FieldRef): PodTemplateLayout {
  const annotations = template.at('metadata', 'annotations');
  const [min, max] = [readScale(annotations, 'min'), readScale(annotations, 'max')];
  const containers = template.at('spec', 'containers').peekItems();
  const serving = containers.findIndex((container) => container.at('ports').peekItems().length > 0);
  return {
    path: template.path,
    pods: min,
    bounds: { minReplicas: min, maxReplicas: max === 0 ? null : max },
    serving: Math.max(serving, 0),
    // Knative refuses a changed template that has the name of an earlier revision.
    isFixed: template.at('metadata', 'name').isSet,
  };
}

function readScale(annotations: FieldRef, bound: 'min' | 'max'): number | null {
  const current = annotations.at(`${SCALING}${bound}-scale`);
  const field = current.isSet ? current : annotations.at(`${SCALING}${bound}Scale`);
  const { value, isSet, path, reader } = field;
  if (!isSet) return 0;
  if (typeof value === 'string' && /^\+?\d{1,9}$/.test(value)) return Number(value);
  if (isUnresolved(value)) return field.count(0);
  reader.problem(path, 'must be a whole number in quotes, such as "2".');
  return null;
}
