import { createInjectedContainer, mapQuantityKeys, parseInjectedQuantities } from '../../kubernetes/injected';
import {
  discardDefaults,
  createInjection,
  buildAnnotationKeys,
  readResourceAnnotations,
  hasAnyQuantity,
  type ResourceAnnotations,
} from './resource-annotations';
import { hasContainer, insertContainers, type BuiltInInjector } from './injector';
import type { InjectionReview } from './injection-review';

const ENABLE_KEY = 'dapr.io/enabled';

const RESOURCE_ANNOTATIONS: ResourceAnnotations = {
  keys: buildAnnotationKeys('dapr.io/sidecar-'),
  onInvalid: { refuses: false, outcome: 'Dapr ignores all four resource annotations' },
  allowsEmpty: true,
};

/** Models Dapr's sidecar injector, which adds the `daprd` container to a pod that is annotated for it. */
export const dapr: BuiltInInjector = {
  name: 'dapr',
  upstreamDefaults: parseInjectedQuantities('assumed'),
  inject(containers, review, { defaults, isNative = false }) {
    if (!isEnabled(review) || hasContainer(containers, 'daprd')) return undefined;
    const { figures: stated, hasInvalid } = readResourceAnnotations(review, RESOURCE_ANNOTATIONS);
    // Dapr's chart sets no resources, so once the pod has one annotation, the other quantities are known to be unset.
    const rest = mapQuantityKeys((field) => (defaults[field]?.source === 'assumed' ? undefined : defaults[field]));
    const figures = hasInvalid || !hasAnyQuantity(stated) ? defaults : discardDefaults({ ...rest, ...stated });
    const asked = review.annotation('dapr.io/enable-native-sidecar');
    const role = (asked === undefined ? isNative : isTruthy(asked)) ? 'sidecar' : 'regular';
    const injection = createInjection('dapr', figures, review, RESOURCE_ANNOTATIONS);
    return insertContainers(
      containers,
      [createInjectedContainer('daprd', role, review.pathOf(ENABLE_KEY), injection)],
      'last',
    );
  },
};

function isEnabled(review: InjectionReview): boolean {
  const text = review.annotation(ENABLE_KEY);
  if (text?.toLowerCase() === 'true') return true;
  if (text !== undefined && isTruthy(text)) {
    const path = review.pathOf(ENABLE_KEY);
    const complaint = `is ${review.options.quote(text)}, and Dapr 1.18 injects only on "true". The pod is sized without daprd.`;
    review.warn(path, complaint, { text: 'set it to "true"', edits: [{ path, value: 'true' }] });
  }
  return false;
}

function isTruthy(text: string | undefined): boolean {
  return text !== undefined && /^(true|t|yes|y|on|1)$/i.test(text.trim());
}
