import type { Path } from '../../util/path';
import {
  createInjectedContainer,
  toResourceList,
  mapQuantityKeys,
  splitQuantityKey,
  parseInjectedQuantities,
} from '../../kubernetes/injected';
import type { Injection } from '../../kubernetes/injection';
import type { Container, ResourceBlock } from '../../kubernetes/pod';
import {
  discardDefaults,
  createInjection,
  readResourceAnnotations,
  hasAnyQuantity,
  type ResourceAnnotations,
} from './resource-annotations';
import { hasContainer, insertContainers, withNetworkCapabilities, type BuiltInInjector } from './injector';
import type { InjectionReview } from './injection-review';

const PREFIX = 'sidecar.istio.io/';
const ENABLE_KEY = `${PREFIX}inject`;
const STATUS = `${PREFIX}status`;
const REVISION = 'istio.io/rev';
const IGNORED_NAMESPACES = ['kube-system', 'kube-public', 'kube-node-lease', 'local-path-storage'];

export const ISTIO_PROXY = 'istio-proxy';

const RESOURCE_ANNOTATIONS: ResourceAnnotations = {
  keys: {
    'requests.cpu': `${PREFIX}proxyCPU`,
    'requests.memory': `${PREFIX}proxyMemory`,
    'limits.cpu': `${PREFIX}proxyCPULimit`,
    'limits.memory': `${PREFIX}proxyMemoryLimit`,
  },
  onInvalid: { refuses: true, outcome: 'Istio refuses the pod' },
};

/** Models Istio's sidecar injector, which adds `istio-proxy`, and `istio-init` to redirect the traffic. */
export const istio: BuiltInInjector = {
  name: 'istio',
  upstreamDefaults: parseInjectedQuantities('assumed', '100m/128Mi', '2/1Gi'),
  inject(containers, review, install) {
    const cause = skipsInjection(containers, review) ? undefined : findInjectionTrigger(review);
    const template = cause && readTemplateName(review);
    if (cause === undefined || template === undefined) return undefined;

    const stated = readResourceAnnotations(review, RESOURCE_ANNOTATIONS).figures;
    // If the pod has any one of the resource annotations, Istio discards all four defaults.
    const injection = createInjection(
      'istio',
      hasAnyQuantity(stated) ? discardDefaults(stated) : install.defaults,
      review,
      RESOURCE_ANNOTATIONS,
    );
    const asked = review.annotation(`${PREFIX}nativeSidecar`);
    const isNative =
      template === 'sidecar' &&
      (asked ? asked !== 'false' : (install.isNative ?? review.options.cluster.can.sidecarsStable));

    const make = (name: string, role: Container['role']): Container => {
      const own = containers.find((container) => container.name === name);
      return own ? mergeWithOwnContainer(own, role, injection) : createInjectedContainer(name, role, cause, injection);
    };
    const redirects = template === 'sidecar' && review.annotation(`${PREFIX}interceptionMode`) !== 'NONE';
    const added = [
      ...(redirects ? [withNetworkCapabilities(make('istio-init', 'init'))] : []),
      make(ISTIO_PROXY, isNative ? 'sidecar' : 'regular'),
    ];
    const others = containers.filter(({ name }) => !hasContainer(added, name));
    return insertContainers(others, added, isNative ? 'first' : 'last');
  },
};

/** Returns the path of what turns injection on: a label of the pod, or the pod's metadata if its namespace does. */
function findInjectionTrigger(review: InjectionReview): Path | undefined {
  const { metadata } = review;
  const byNamespace = review.readNamespace('labels', 'istio-injection');
  if (byNamespace !== undefined) return byNamespace === 'enabled' ? metadata.path : undefined;
  if (review.readNamespace('labels', REVISION)) return metadata.path;
  if (review.label(REVISION)) return review.pathOf(REVISION, 'labels');
  return review.label(ENABLE_KEY) === 'true' ? review.pathOf(ENABLE_KEY, 'labels') : undefined;
}

function skipsInjection(containers: readonly Container[], review: InjectionReview): boolean {
  const { namespace, metadata } = review;
  const { facts } = review.workload;
  if (facts.usesHostNetwork || IGNORED_NAMESPACES.includes(namespace)) return true;
  if ((review.label(ENABLE_KEY) ?? review.annotation(ENABLE_KEY)) === 'false') return true;
  return metadata.annotations[STATUS] !== undefined && hasContainer(containers, ISTIO_PROXY);
}

/** Returns undefined for a template that sets no resources. A custom template is assumed to be like the default. */
function readTemplateName(review: InjectionReview): 'sidecar' | 'grpc-agent' | undefined {
  const names = review.annotation('inject.istio.io/templates')?.split(/\s*,\s*/) ?? [];
  if (names.includes('sidecar')) return 'sidecar';
  if (names.includes('grpc-agent')) return 'grpc-agent';
  return names.includes('gateway') || names.includes('grpc-simple') ? undefined : 'sidecar';
}

/** If the pod already has a container with the injected one's name, Istio keeps each request and limit that it sets. */
function mergeWithOwnContainer(
  own: Container,
  role: Container['role'],
  { by, figures: offered }: Injection,
): Container {
  const figures = mapQuantityKeys((field) => {
    const [list, resource] = splitQuantityKey(field);
    return own[list].has(resource) ? undefined : offered[field];
  });
  const merge = <Block extends ResourceBlock>(block: Block): Block => ({
    ...block,
    requests: new Map([...toResourceList(figures, 'requests'), ...block.requests]),
    limits: new Map([...toResourceList(figures, 'limits'), ...block.limits]),
  });
  return { ...merge(own), role, written: own.written && merge(own.written), injection: { by, figures, fields: {} } };
}
