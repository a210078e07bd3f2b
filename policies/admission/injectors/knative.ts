import {
  createInjectedContainer,
  mapQuantityKeys,
  splitQuantityKey,
  parseInjectedQuantities,
} from '../../kubernetes/injected';
import type { ByQuantityKey, InjectedQuantity } from '../../kubernetes/injection';
import { getAmount, type ResourceBlock } from '../../kubernetes/pod';
import { max, min } from '../../kubernetes/quantity';
import {
  createInjection,
  buildAnnotationKeys,
  readResourceAnnotations,
  type ResourceAnnotations,
} from './resource-annotations';
import { insertContainers, type BuiltInInjector } from './injector';
import type { InjectionReview } from './injection-review';

const PREFIX = 'queue.sidecar.serving.knative.dev/';
const MIN_SHARE = parseInjectedQuantities('annotation', '25m/50Mi', '40m/200Mi');
const MAX_SHARE = parseInjectedQuantities('annotation', '100m/200Mi', '500m/500Mi');

const RESOURCE_ANNOTATIONS: ResourceAnnotations = {
  keys: buildAnnotationKeys(PREFIX, 'resource-'),
  onInvalid: { refuses: false, outcome: 'Knative does not use it' },
};

/**
 * Models Knative's `queue-proxy`. A controller adds it, not a webhook, but its resources also depend on the
 * installation.
 */
export const knative: BuiltInInjector = {
  name: 'knative',
  upstreamDefaults: parseInjectedQuantities('assumed', '25m'),
  inject(containers, review, { defaults }) {
    const index = review.workload.shape.serving;
    const serving = index === undefined ? undefined : containers.filter(({ role }) => role === 'regular')[index];
    if (serving === undefined) return undefined;
    const figures = {
      ...defaults,
      ...applyPercentage(serving.written ?? serving, review),
      ...readResourceAnnotations(review, RESOURCE_ANNOTATIONS).figures,
    };
    const injection = createInjection('knative', figures, review, RESOURCE_ANNOTATIONS);
    return insertContainers(
      containers,
      [createInjectedContainer('queue-proxy', 'regular', review.metadata.path, injection)],
      'last',
    );
  },
};

/**
 * Applies the percentage annotation to each request and limit of the serving container, within Knative's fixed bounds.
 */
function applyPercentage(serving: ResourceBlock, review: InjectionReview): ByQuantityKey<InjectedQuantity> {
  const text = review.annotation(`${PREFIX}resource-percentage`) ?? review.annotation(`${PREFIX}resourcePercentage`);
  const fraction = text ? Number(text) / 100 : NaN;
  if (!(fraction >= 0 && fraction <= 1)) return {};
  return mapQuantityKeys((field) => {
    const [list, resource] = splitQuantityKey(field);
    const whole = getAmount(serving[list], resource);
    if (whole === 0n) return undefined;
    const share = BigInt(Math.trunc(Number(whole) * fraction));
    const amount = min(max(share, MIN_SHARE[field]?.amount ?? share), MAX_SHARE[field]?.amount ?? share);
    return { amount, source: 'annotation' };
  });
}
