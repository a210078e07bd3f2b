import {
  parseAmount,
  createInjectedContainer,
  mapQuantityKeys,
  parseInjectedQuantities,
} from '../../kubernetes/injected';
import type { InjectedQuantity } from '../../kubernetes/injection';
import {
  createInjection,
  buildAnnotationKeys,
  readResourceAnnotations,
  type ResourceAnnotations,
} from './resource-annotations';
import { hasContainer, parseBool, insertContainers, withNetworkCapabilities, type BuiltInInjector } from './injector';
import { ISTIO_PROXY } from './istio';
import type { InjectionReview } from './injection-review';

const ENABLE_KEY = 'linkerd.io/inject';
const ENABLING = ['enabled', 'ingress'];
const IGNORED_NAMESPACES = ['kube-system', 'cert-manager'];
const OWN_POD_LABELS = ['linkerd.io/control-plane-component', 'linkerd.io/cni-resource'];
const NATIVE = 'linkerd.io/proxy-enable-native-sidecar';

const RESOURCE_ANNOTATIONS: ResourceAnnotations = {
  keys: buildAnnotationKeys('config.linkerd.io/proxy-'),
  onInvalid: { refuses: false, outcome: 'Linkerd ignores it' },
};

/** Models Linkerd's proxy injector. A pod inherits most of its annotations from the namespace. */
export const linkerd: BuiltInInjector = {
  name: 'linkerd',
  upstreamDefaults: parseInjectedQuantities('assumed'),
  inject(containers, review, install) {
    const own = review.annotation(ENABLE_KEY);
    const inherited = own === 'disabled' ? undefined : review.readNamespace('annotations', ENABLE_KEY);
    if (!own && !inherited) return undefined;
    const isValid = (value: string | undefined): boolean => !value || value === 'disabled' || ENABLING.includes(value);
    if (!isValid(own)) {
      const path = review.pathOf(ENABLE_KEY);
      const complaint = `is ${review.options.quote(own ?? '')}, not enabled, ingress or disabled, so Linkerd injects nothing.`;
      review.warn(path, complaint, { text: 'set it to "enabled"', edits: [{ path, value: 'enabled' }] });
    }
    const choice = own === '' ? inherited : (own ?? inherited);
    if (!isValid(inherited) || !ENABLING.includes(choice ?? '') || skipsInjection(review)) return undefined;
    if (hasContainer(containers, 'linkerd-proxy', 'linkerd-init', ISTIO_PROXY, 'istio-init')) return undefined;

    const stated = readResourceAnnotations(review, RESOURCE_ANNOTATIONS).figures;
    const figures = mapQuantityKeys(
      (figure) =>
        stated[figure] ?? readInheritedQuantity(review, RESOURCE_ANNOTATIONS.keys[figure]) ?? install.defaults[figure],
    );
    const injection = createInjection('linkerd', figures, review, RESOURCE_ANNOTATIONS);
    const isNative = parseBool(readNativeAnnotation(review)) ?? install.isNative ?? review.options.cluster.can.sidecars;
    const cause = own ? review.pathOf(ENABLE_KEY) : review.metadata.path;
    const added = [
      withNetworkCapabilities(createInjectedContainer('linkerd-init', 'init', cause, injection)),
      createInjectedContainer('linkerd-proxy', isNative ? 'sidecar' : 'regular', cause, injection),
    ];
    return insertContainers(containers, added, isNative ? 'first' : 'last');
  },
};

function skipsInjection(review: InjectionReview): boolean {
  const { namespace, metadata } = review;
  const { facts } = review.workload;
  return (
    facts.usesHostNetwork ||
    IGNORED_NAMESPACES.includes(namespace) ||
    review.readNamespace('labels', 'config.linkerd.io/admission-webhooks') === 'disabled' ||
    OWN_POD_LABELS.some((key) => metadata.labels[key] !== undefined)
  );
}

/** Reads the annotation that asks for a native sidecar. Of its three keys, only the beta one is not inherited. */
function readNativeAnnotation(review: InjectionReview): string | undefined {
  const inheriting = (key: string): string | undefined =>
    review.annotation(key) ?? review.readNamespace('annotations', key);
  return (
    inheriting(`config.${NATIVE}`) ?? review.annotation(`config.beta.${NATIVE}`) ?? inheriting(`config.alpha.${NATIVE}`)
  );
}

/** The pod's annotation overrides the namespace's, even if Linkerd then ignores it as invalid. */
function readInheritedQuantity(review: InjectionReview, key: string): InjectedQuantity | undefined {
  const amount =
    review.annotation(key) === undefined ? parseAmount(review.readNamespace('annotations', key)) : undefined;
  return amount === undefined ? undefined : { amount, source: 'annotation' };
}
