import { injectedContainer, mapFigures, suppliedBy } from '../../kubernetes/injected';
import { aloneOf, injectionOf, keysLike, readStated, statesAny, type FigureKeys } from './figures';
import { holds, place, type BuiltInInjector } from './injector';
import type { Review } from './review';

const SWITCH = 'dapr.io/enabled';

const FIGURE_KEYS: FigureKeys = {
  keys: keysLike('dapr.io/sidecar-'),
  onBad: { refuses: false, outcome: 'Dapr ignores all four resource annotations' },
  takesEmpty: true,
};

/** Models Dapr's sidecar injector, which adds the `daprd` container to a pod that is annotated for it. */
export const dapr: BuiltInInjector = {
  name: 'dapr',
  upstreamDefaults: suppliedBy('assumed'),
  inject(containers, review, { defaults, isNative = false }) {
    if (!isEnabled(review) || holds(containers, 'daprd')) return undefined;
    const { figures: stated, hasBad } = readStated(review, FIGURE_KEYS);
    // Dapr's chart sets no resources, so once the pod has one annotation, the other quantities are known to be unset.
    const rest = mapFigures((figure) => (defaults[figure]?.source === 'assumed' ? undefined : defaults[figure]));
    const figures = hasBad || !statesAny(stated) ? defaults : aloneOf({ ...rest, ...stated });
    const asked = review.annotation('dapr.io/enable-native-sidecar');
    const role = (asked === undefined ? isNative : isTruthy(asked)) ? 'sidecar' : 'regular';
    const injection = injectionOf('dapr', figures, review, FIGURE_KEYS);
    return place(containers, [injectedContainer('daprd', role, review.pathOf(SWITCH), injection)], 'last');
  },
};

function isEnabled(review: Review): boolean {
  const text = review.annotation(SWITCH);
  if (text?.toLowerCase() === 'true') return true;
  if (text !== undefined && isTruthy(text)) {
    const path = review.pathOf(SWITCH);
    const complaint = `is ${review.options.quote(text)}, and Dapr 1.18 injects only on "true". The pod is sized without daprd.`;
    review.suspect(path, complaint, { text: 'set it to "true"', edits: [{ path, value: 'true' }] });
  }
  return false;
}

function isTruthy(text: string | undefined): boolean {
  return text !== undefined && /^(true|t|yes|y|on|1)$/i.test(text.trim());
}
