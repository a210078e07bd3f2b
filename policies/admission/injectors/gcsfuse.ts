import { createInjectedContainer, parseInjectedQuantities } from '../../kubernetes/injected';
import type { ByQuantityKey, QuantityKey, InjectedQuantity } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import { RESOURCES } from '../../kubernetes/quantity';
import {
  createInjection,
  buildAnnotationKeys,
  readResourceAnnotations,
  type ResourceAnnotations,
} from './resource-annotations';
import { hasContainer, insertContainers, type BuiltInInjector } from './injector';
import { ISTIO_PROXY } from './istio';
import { suggestRemoval } from './injection-review';

const PREFIX = 'gke-gcsfuse/';
const ENABLE_KEY = `${PREFIX}volumes`;
const SIDECAR = 'gke-gcsfuse-sidecar';
const PREFETCH = 'gke-gcsfuse-metadata-prefetch';
const PREFETCH_DEFAULTS = parseInjectedQuantities('assumed', '10m/10Mi', '50m/250Mi');
const REFUSAL = { refuses: true, outcome: "gcsfuse's injector refuses the pod" };

/** Models the injector of the Cloud Storage FUSE CSI driver, which adds a sidecar that mounts the buckets. */
export const gcsfuse: BuiltInInjector = {
  name: 'gcsfuse',
  upstreamDefaults: parseInjectedQuantities('assumed', '250m/256Mi'),
  inject(containers, review, { defaults, isNative: isNativeInstall = true }) {
    const wanted = review.annotation(ENABLE_KEY);
    if (wanted === undefined || isFalse(wanted)) return undefined;
    const cause = review.pathOf(ENABLE_KEY);
    if (wanted !== 'true' && wanted !== 'True') {
      review.refuse(
        cause,
        `is ${review.options.quote(wanted)}, not "true" or "false", so ${REFUSAL.outcome}.`,
        suggestRemoval(cause),
      );
      return undefined;
    }
    if (review.workload.facts.hasFuseSidecar && hasContainer(containers, SIDECAR)) return undefined;

    const isNative =
      isNativeInstall &&
      review.options.cluster.can.sidecars &&
      !isFalse(review.annotation(`${PREFIX}enable-native-sidecar`));
    const make = (name: string, prefix: string, fallback: ByQuantityKey<InjectedQuantity>): Container => {
      const keys: ResourceAnnotations = { keys: buildAnnotationKeys(prefix), onInvalid: REFUSAL };
      const injection = createInjection(
        'gcsfuse',
        applyAnnotations(readResourceAnnotations(review, keys).figures, fallback),
        review,
        keys,
      );
      return createInjectedContainer(name, isNative ? 'sidecar' : 'regular', cause, { ...injection, none: '0' });
    };
    const added = [make(SIDECAR, PREFIX, defaults)];
    if (review.workload.facts.prefetchesMetadata)
      added.push(make(PREFETCH, `${PREFIX}metadata-prefetch-`, PREFETCH_DEFAULTS));

    // If the pod has a container with one of these names, the injector takes only its image and replaces it.
    const own = containers.filter(({ name }) => name !== SIDECAR && name !== PREFETCH);
    const ahead = own.findIndex(({ name, role }) => name === ISTIO_PROXY && role !== 'regular') + 1;
    return [...own.slice(0, ahead), ...insertContainers(own.slice(ahead), added, 'first')];
  },
};

function isFalse(text: string | undefined): boolean {
  return text === 'false' || text === 'False';
}

/** Applies the annotations to the defaults. A request or a limit that is set alone sets both, and zero means unset. */
function applyAnnotations(
  stated: ByQuantityKey<InjectedQuantity>,
  defaults: ByQuantityKey<InjectedQuantity>,
): ByQuantityKey<InjectedQuantity> {
  const figures: Partial<Record<QuantityKey, InjectedQuantity>> = { ...defaults };
  for (const resource of RESOURCES) {
    const [request, limit] = [stated[`requests.${resource}`], stated[`limits.${resource}`]];
    const set = (field: QuantityKey, given: InjectedQuantity | undefined): void => {
      if (given) figures[field] = given.amount === 0n ? { ...given, amount: undefined } : given;
    };
    set(`limits.${resource}`, limit ?? request);
    set(`requests.${resource}`, request ?? (limit?.amount === 0n ? undefined : limit));
  }
  return figures;
}
