import type { Path } from '../../util/path';
import { injectedContainer, listOf, mapFigures, partsOf, suppliedBy } from '../../kubernetes/injected';
import type { Injection } from '../../kubernetes/injection';
import type { Container, Requirements } from '../../kubernetes/pod';
import { aloneOf, injectionOf, readStated, statesAny, type FigureKeys } from './figures';
import { holds, place, type BuiltInInjector } from './injector';
import type { Review } from './review';

const PREFIX = 'sidecar.istio.io/';
const SWITCH = `${PREFIX}inject`;
const STATUS = `${PREFIX}status`;
const REVISION = 'istio.io/rev';
const IGNORED_NAMESPACES = ['kube-system', 'kube-public', 'kube-node-lease', 'local-path-storage'];

export const ISTIO_PROXY = 'istio-proxy';

const FIGURE_KEYS: FigureKeys = {
  keys: {
    'requests.cpu': `${PREFIX}proxyCPU`,
    'requests.memory': `${PREFIX}proxyMemory`,
    'limits.cpu': `${PREFIX}proxyCPULimit`,
    'limits.memory': `${PREFIX}proxyMemoryLimit`,
  },
  onBad: { refuses: true, outcome: 'Istio refuses the pod' },
};

/** Models Istio's sidecar injector, which adds `istio-proxy`, and `istio-init` to redirect the traffic. */
export const istio: BuiltInInjector = {
  name: 'istio',
  upstreamDefaults: suppliedBy('assumed', '100m/128Mi', '2/1Gi'),
  inject(containers, review, install) {
    const cause = isSpared(containers, review) ? undefined : findCause(review);
    const template = cause && templateOf(review);
    if (cause === undefined || template === undefined) return undefined;

    const stated = readStated(review, FIGURE_KEYS).figures;
    // If the pod has any one of the resource annotations, Istio discards all four defaults.
    const injection = injectionOf('istio', statesAny(stated) ? aloneOf(stated) : install.defaults, review, FIGURE_KEYS);
    const asked = review.annotation(`${PREFIX}nativeSidecar`);
    const isNative =
      template === 'sidecar' &&
      (asked ? asked !== 'false' : (install.isNative ?? review.options.cluster.can.sidecarsStable));

    const make = (name: string, role: Container['role']): Container => {
      const own = containers.find((container) => container.name === name);
      return own ? override(own, role, injection) : injectedContainer(name, role, cause, injection);
    };
    const redirects = template === 'sidecar' && review.annotation(`${PREFIX}interceptionMode`) !== 'NONE';
    const added = [
      ...(redirects ? [make('istio-init', 'init')] : []),
      make(ISTIO_PROXY, isNative ? 'sidecar' : 'regular'),
    ];
    const others = containers.filter(({ name }) => !holds(added, name));
    return place(others, added, isNative ? 'first' : 'last');
  },
};

/** Returns the path of what turns injection on: a label of the pod, or the pod's metadata if its namespace does. */
function findCause(review: Review): Path | undefined {
  const { metadata } = review;
  const byNamespace = review.ofNamespace('labels', 'istio-injection');
  if (byNamespace !== undefined) return byNamespace === 'enabled' ? metadata.path : undefined;
  if (review.ofNamespace('labels', REVISION)) return metadata.path;
  if (review.label(REVISION)) return review.pathOf(REVISION, 'labels');
  return review.label(SWITCH) === 'true' ? review.pathOf(SWITCH, 'labels') : undefined;
}

function isSpared(containers: readonly Container[], review: Review): boolean {
  const { namespace, metadata } = review;
  const { facts } = review.workload;
  if (facts.usesHostNetwork || IGNORED_NAMESPACES.includes(namespace)) return true;
  if ((review.label(SWITCH) ?? review.annotation(SWITCH)) === 'false') return true;
  return metadata.annotations[STATUS] !== undefined && holds(containers, ISTIO_PROXY);
}

/** Returns undefined for a template that sets no resources. A custom template is assumed to be like the default. */
function templateOf(review: Review): 'sidecar' | 'grpc-agent' | undefined {
  const names = review.annotation('inject.istio.io/templates')?.split(/\s*,\s*/) ?? [];
  if (names.includes('sidecar')) return 'sidecar';
  if (names.includes('grpc-agent')) return 'grpc-agent';
  return names.includes('gateway') || names.includes('grpc-simple') ? undefined : 'sidecar';
}

/** If the pod already has a container with the injected one's name, Istio keeps each request and limit that it sets. */
function override(own: Container, role: Container['role'], { by, figures: offered }: Injection): Container {
  const figures = mapFigures((figure) => {
    const [list, resource] = partsOf(figure);
    return own[list].has(resource) ? undefined : offered[figure];
  });
  const merge = <Block extends Requirements>(block: Block): Block => ({
    ...block,
    requests: new Map([...listOf(figures, 'requests'), ...block.requests]),
    limits: new Map([...listOf(figures, 'limits'), ...block.limits]),
  });
  return { ...merge(own), role, written: own.written && merge(own.written), injection: { by, figures, fields: {} } };
}
