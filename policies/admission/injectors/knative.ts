import { injectedContainer, mapFigures, partsOf, suppliedBy } from '../../kubernetes/injected';
import type { ByFigure, Supplied } from '../../kubernetes/injection';
import { amountIn, type Requirements } from '../../kubernetes/pod';
import { max, min } from '../../kubernetes/quantity';
import { injectionOf, keysLike, readStated, type FigureKeys } from './figures';
import { place, type BuiltInInjector } from './injector';
import type { Review } from './review';

const PREFIX = 'queue.sidecar.serving.knative.dev/';
const LEAST_SHARE = suppliedBy('annotation', '25m/50Mi', '40m/200Mi');
const MOST_SHARE = suppliedBy('annotation', '100m/200Mi', '500m/500Mi');

const FIGURE_KEYS: FigureKeys = {
  keys: keysLike(PREFIX, 'resource-'),
  onBad: { refuses: false, outcome: 'Knative does not use it' },
};

/**
 * Models Knative's `queue-proxy`. A controller adds it, not a webhook, but its resources also depend on the
 * installation.
 */
export const knative: BuiltInInjector = {
  name: 'knative',
  upstreamDefaults: suppliedBy('assumed', '25m'),
  inject(containers, review, { defaults }) {
    const index = review.workload.shape.serving;
    const serving = index === undefined ? undefined : containers.filter(({ role }) => role === 'regular')[index];
    if (serving === undefined) return undefined;
    const figures = {
      ...defaults,
      ...shareOf(serving.written ?? serving, review),
      ...readStated(review, FIGURE_KEYS).figures,
    };
    const injection = injectionOf('knative', figures, review, FIGURE_KEYS);
    return place(containers, [injectedContainer('queue-proxy', 'regular', review.metadata.path, injection)], 'last');
  },
};

/**
 * Applies the percentage annotation to each request and limit of the serving container, within Knative's fixed bounds.
 */
function shareOf(serving: Requirements, review: Review): ByFigure<Supplied> {
  const text = review.annotation(`${PREFIX}resource-percentage`) ?? review.annotation(`${PREFIX}resourcePercentage`);
  const fraction = text ? Number(text) / 100 : NaN;
  if (!(fraction >= 0 && fraction <= 1)) return {};
  return mapFigures((figure) => {
    const [list, resource] = partsOf(figure);
    const whole = amountIn(serving[list], resource);
    if (whole === 0n) return undefined;
    const share = BigInt(Math.trunc(Number(whole) * fraction));
    const amount = min(max(share, LEAST_SHARE[figure]?.amount ?? share), MOST_SHARE[figure]?.amount ?? share);
    return { amount, source: 'annotation' };
  });
}
