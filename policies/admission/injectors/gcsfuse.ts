import { injectedContainer, suppliedBy } from '../../kubernetes/injected';
import type { ByFigure, Figure, Supplied } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import { RESOURCES } from '../../kubernetes/quantity';
import { injectionOf, keysLike, readStated, type FigureKeys } from './figures';
import { holds, place, type BuiltInInjector } from './injector';
import { ISTIO_PROXY } from './istio';
import { removeIt } from './review';

const PREFIX = 'gke-gcsfuse/';
const SWITCH = `${PREFIX}volumes`;
const SIDECAR = 'gke-gcsfuse-sidecar';
const PREFETCH = 'gke-gcsfuse-metadata-prefetch';
const PREFETCH_DEFAULTS = suppliedBy('assumed', '10m/10Mi', '50m/250Mi');
const REFUSAL = { refuses: true, outcome: "gcsfuse's injector refuses the pod" };

/** Models the injector of the Cloud Storage FUSE CSI driver, which adds a sidecar that mounts the buckets. */
export const gcsfuse: BuiltInInjector = {
  name: 'gcsfuse',
  upstreamDefaults: suppliedBy('assumed', '250m/256Mi'),
  inject(containers, review, { defaults, isNative: isNativeInstall = true }) {
    const wanted = review.annotation(SWITCH);
    if (wanted === undefined || isFalse(wanted)) return undefined;
    const cause = review.pathOf(SWITCH);
    if (wanted !== 'true' && wanted !== 'True') {
      review.refuse(
        cause,
        `is ${review.options.quote(wanted)}, not "true" or "false", so ${REFUSAL.outcome}.`,
        removeIt(cause),
      );
      return undefined;
    }
    if (review.workload.facts.hasFuseSidecar && holds(containers, SIDECAR)) return undefined;

    const isNative =
      isNativeInstall &&
      review.options.cluster.can.sidecars &&
      !isFalse(review.annotation(`${PREFIX}enable-native-sidecar`));
    const make = (name: string, prefix: string, fallback: ByFigure<Supplied>): Container => {
      const keys: FigureKeys = { keys: keysLike(prefix), onBad: REFUSAL };
      const injection = injectionOf('gcsfuse', complete(readStated(review, keys).figures, fallback), review, keys);
      return injectedContainer(name, isNative ? 'sidecar' : 'regular', cause, { ...injection, none: '0' });
    };
    const added = [make(SIDECAR, PREFIX, defaults)];
    if (review.workload.facts.prefetchesMetadata)
      added.push(make(PREFETCH, `${PREFIX}metadata-prefetch-`, PREFETCH_DEFAULTS));

    // If the pod has a container with one of these names, the injector takes only its image and replaces it.
    const own = containers.filter(({ name }) => name !== SIDECAR && name !== PREFETCH);
    const ahead = own.findIndex(({ name, role }) => name === ISTIO_PROXY && role !== 'regular') + 1;
    return [...own.slice(0, ahead), ...place(own.slice(ahead), added, 'first')];
  },
};

function isFalse(text: string | undefined): boolean {
  return text === 'false' || text === 'False';
}

/** Applies the annotations to the defaults. A request or a limit that is set alone sets both, and zero means unset. */
function complete(stated: ByFigure<Supplied>, defaults: ByFigure<Supplied>): ByFigure<Supplied> {
  const figures: Partial<Record<Figure, Supplied>> = { ...defaults };
  for (const resource of RESOURCES) {
    const [request, limit] = [stated[`requests.${resource}`], stated[`limits.${resource}`]];
    const set = (figure: Figure, given: Supplied | undefined): void => {
      if (given) figures[figure] = given.amount === 0n ? { ...given, amount: undefined } : given;
    };
    set(`limits.${resource}`, limit ?? request);
    set(`requests.${resource}`, request ?? (limit?.amount === 0n ? undefined : limit));
  }
  return figures;
}
