import { amountOf, injectedContainer, mapFigures, suppliedBy } from '../../kubernetes/injected';
import type { Supplied } from '../../kubernetes/injection';
import { injectionOf, keysLike, readStated, type FigureKeys } from './figures';
import { holds, parseBool, place, type BuiltInInjector } from './injector';
import { ISTIO_PROXY } from './istio';
import type { Review } from './review';

const SWITCH = 'linkerd.io/inject';
const ENABLING = ['enabled', 'ingress'];
const IGNORED_NAMESPACES = ['kube-system', 'cert-manager'];
const OWN_POD_LABELS = ['linkerd.io/control-plane-component', 'linkerd.io/cni-resource'];
const NATIVE = 'linkerd.io/proxy-enable-native-sidecar';

const FIGURE_KEYS: FigureKeys = {
  keys: keysLike('config.linkerd.io/proxy-'),
  onBad: { refuses: false, outcome: 'Linkerd ignores it' },
};

/** Models Linkerd's proxy injector. A pod inherits most of its annotations from the namespace. */
export const linkerd: BuiltInInjector = {
  name: 'linkerd',
  upstreamDefaults: suppliedBy('assumed'),
  inject(containers, review, install) {
    const own = review.annotation(SWITCH);
    const inherited = own === 'disabled' ? undefined : review.ofNamespace('annotations', SWITCH);
    if (!own && !inherited) return undefined;
    const isValid = (value: string | undefined): boolean => !value || value === 'disabled' || ENABLING.includes(value);
    if (!isValid(own)) {
      const path = review.pathOf(SWITCH);
      const complaint = `is ${review.options.quote(own ?? '')}, not enabled, ingress or disabled, so Linkerd injects nothing.`;
      review.suspect(path, complaint, { text: 'set it to "enabled"', edits: [{ path, value: 'enabled' }] });
    }
    const choice = own === '' ? inherited : (own ?? inherited);
    if (!isValid(inherited) || !ENABLING.includes(choice ?? '') || isSpared(review)) return undefined;
    if (holds(containers, 'linkerd-proxy', 'linkerd-init', ISTIO_PROXY, 'istio-init')) return undefined;

    const stated = readStated(review, FIGURE_KEYS).figures;
    const figures = mapFigures(
      (figure) => stated[figure] ?? inheritedFigure(review, FIGURE_KEYS.keys[figure]) ?? install.defaults[figure],
    );
    const injection = injectionOf('linkerd', figures, review, FIGURE_KEYS);
    const isNative = parseBool(askedForNative(review)) ?? install.isNative ?? review.options.cluster.can.sidecars;
    const cause = own ? review.pathOf(SWITCH) : review.metadata.path;
    const added = [
      injectedContainer('linkerd-init', 'init', cause, injection),
      injectedContainer('linkerd-proxy', isNative ? 'sidecar' : 'regular', cause, injection),
    ];
    return place(containers, added, isNative ? 'first' : 'last');
  },
};

function isSpared(review: Review): boolean {
  const { namespace, metadata } = review;
  const { facts } = review.workload;
  return (
    facts.usesHostNetwork ||
    IGNORED_NAMESPACES.includes(namespace) ||
    review.ofNamespace('labels', 'config.linkerd.io/admission-webhooks') === 'disabled' ||
    OWN_POD_LABELS.some((key) => metadata.labels[key] !== undefined)
  );
}

/** Reads the annotation that asks for a native sidecar. Of its three keys, only the beta one is not inherited. */
function askedForNative(review: Review): string | undefined {
  const inheriting = (key: string): string | undefined =>
    review.annotation(key) ?? review.ofNamespace('annotations', key);
  return (
    inheriting(`config.${NATIVE}`) ?? review.annotation(`config.beta.${NATIVE}`) ?? inheriting(`config.alpha.${NATIVE}`)
  );
}

/** The pod's annotation overrides the namespace's, even if Linkerd then ignores it as invalid. */
function inheritedFigure(review: Review, key: string): Supplied | undefined {
  const amount = review.annotation(key) === undefined ? amountOf(review.ofNamespace('annotations', key)) : undefined;
  return amount === undefined ? undefined : { amount, source: 'annotation' };
}
