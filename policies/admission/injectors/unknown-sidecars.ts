import { EMPTY_LIST } from '../../util/lists';
import type { Path } from '../../util/path';
import { isUnresolved } from '../../kubernetes/field-reader';
import type { Container } from '../../kubernetes/pod';
import { maySelectLabels } from '../../workloads/cluster/sidecar-set';
import { storedValue, type MapName } from '../../workloads/metadata-reader';
import type { Metadata } from '../../workloads/workload';
import type { InjectionReview } from './injection-review';
import { hasContainer, type InstalledInjector } from './injector';

/** The annotations and labels with which a pod asks one injector for a container. */
interface SidecarMarker {
  /** The injector's name in the setting `injectors`. */
  readonly injector: string;
  readonly keys: readonly string[];
  /** Matches the values that turn the injection off. */
  readonly off: RegExp;
  /** Where the keys also count on the pod's Namespace. */
  readonly inherits?: MapName;
  /** A pod that has a container with such a name has been injected already. */
  readonly container: RegExp;
  /** For a built-in injector: keys that only tune its sidecar. They suggest that the Namespace turns injection on. */
  readonly tuningKeys?: readonly string[];
}

const INSTRUMENTED = ['java', 'nodejs', 'python', 'dotnet', 'go', 'apache-httpd', 'nginx'];

/** The one list of markers. podfit sizes Istio and Linkerd, so they count only while the Namespace is not known. */
const SIDECAR_MARKERS: readonly SidecarMarker[] = [
  {
    injector: 'istio',
    keys: ['sidecar.istio.io/inject', 'istio.io/rev'],
    off: /^false$/,
    container: /^istio-proxy$/,
    tuningKeys: ['CPU', 'CPULimit', 'Memory', 'MemoryLimit'].map((name) => `sidecar.istio.io/proxy${name}`),
  },
  {
    injector: 'linkerd',
    keys: ['linkerd.io/inject'],
    off: /^(?!enabled$|ingress$)/,
    container: /^(?:linkerd|istio)-proxy$/,
    tuningKeys: ['cpu-request', 'cpu-limit', 'memory-request', 'memory-limit'].map(
      (name) => `config.linkerd.io/proxy-${name}`,
    ),
  },
  {
    injector: 'consul',
    keys: ['consul.hashicorp.com/connect-inject'],
    off: /^(?!(?:1|t|true)$)/i,
    container: /^(?:consul-dataplane|envoy-sidecar)/,
  },
  {
    injector: 'kuma',
    keys: ['kuma.io/sidecar-injection'],
    off: /^(?!(?:enabled|true|yes)$)/,
    inherits: 'labels',
    container: /^kuma-sidecar$/,
  },
  {
    injector: 'opentelemetry',
    keys: ['sidecar.opentelemetry.io/inject'],
    off: /^(?:false)?$/i,
    inherits: 'annotations',
    container: /^otc-container$/,
  },
  ...INSTRUMENTED.map((language): SidecarMarker => ({
    injector: `opentelemetry-${language}`,
    keys: [`instrumentation.opentelemetry.io/inject-${language}`],
    off: /^(?:false)?$/i,
    inherits: 'annotations',
    container: /^(?:opentelemetry-auto-instrumentation|otel-agent-attach)/,
  })),
];

const MARKER_KEYS = new Set(SIDECAR_MARKERS.flatMap(({ keys, tuningKeys = [] }) => [...keys, ...tuningKeys]));
const MAPS: readonly MapName[] = ['labels', 'annotations'];

/** A container that a pod asks for, and that podfit cannot size. */
export interface UnknownSidecar {
  /** What asks for it: a key, or the title of a SidecarSet. */
  readonly cause: string;
  readonly path: Path;
  readonly injector: string;
  /** Whether the injector is built in, so that only the pod's Namespace is missing. */
  readonly needsNamespace?: boolean;
  /** The names of the containers, if they are known. */
  readonly containers?: readonly string[];
}

/** `containers` are those after injection, so a sidecar that the setting `injectors` describes is not reported. */
export function findUnknownSidecars(
  containers: readonly Container[],
  review: InjectionReview,
  injectors: readonly InstalledInjector[],
): readonly UnknownSidecar[] {
  const { metadata } = review;
  const { namespace, sidecarSets } = review.options.admissionContext;
  const hasKey = hasMarkerKey(metadata);
  if (!hasKey && namespace === undefined && sidecarSets.length === 0) return EMPTY_LIST;
  const sidecars: UnknownSidecar[] = [];
  for (const marker of SIDECAR_MARKERS) {
    const { injector, keys, tuningKeys } = marker;
    const own = hasKey ? findOwnRequest(marker, metadata) : undefined;
    const request = own === undefined ? findInheritedRequest(marker, review) : own;
    if (!request || (tuningKeys && !dependsOnNamespace(injector, review, injectors))) continue;
    const described = injectors.filter(
      ({ name, selectorKeys }) => name === injector || keys.some((key) => selectorKeys?.includes(key)),
    );
    const isSized = ({ name, injection }: Container): boolean =>
      marker.container.test(name) || described.some((each) => each.name === injection?.by);
    if (!containers.some(isSized)) sidecars.push({ ...request, injector, needsNamespace: tuningKeys !== undefined });
  }
  return [...sidecars, ...findSidecarSets(containers, review)];
}

/** Returns the key with which the pod itself asks for a sidecar, whether or not podfit can size that. */
export function findInjectionKey(metadata: Metadata): string | undefined {
  if (!hasMarkerKey(metadata)) return undefined;
  const requests = SIDECAR_MARKERS.map((marker) => findOwnRequest({ ...marker, tuningKeys: [] }, metadata));
  return requests.find((request) => request)?.cause;
}

function hasMarkerKey(metadata: Metadata): boolean {
  return MAPS.some((map) => Object.keys(metadata[map]).some((key) => MARKER_KEYS.has(key)));
}

type SidecarRequest = Pick<UnknownSidecar, 'cause' | 'path'>;

/** Returns null if the pod turns the injection off, and undefined if it does not mention it. */
function findOwnRequest(
  { keys, tuningKeys = [], off }: SidecarMarker,
  metadata: Metadata,
): SidecarRequest | null | undefined {
  for (const key of [...keys, ...tuningKeys]) {
    const map = MAPS.find((each) => storedValue(metadata, each, key) !== undefined);
    if (map === undefined) continue;
    const value = storedValue(metadata, map, key);
    const isOff = keys.includes(key) && !isUnresolved(value) && off.test(String(value));
    return isOff ? null : { cause: key, path: [...metadata.path, map, key] };
  }
  return undefined;
}

function findInheritedRequest(
  { keys: [key = ''], off, inherits }: SidecarMarker,
  review: InjectionReview,
): SidecarRequest | undefined {
  const value = inherits && review.options.admissionContext.namespace?.spec[inherits].get(key);
  if (value === undefined || off.test(value)) return undefined;
  return { cause: `${key} on its Namespace`, path: review.metadata.path };
}

/** Neither mesh injects a pod on the host's network or in kube-system. An uncertain Namespace has its own finding. */
function dependsOnNamespace(name: string, review: InjectionReview, injectors: readonly InstalledInjector[]): boolean {
  const { namespace, uncertainObjects } = review.options.admissionContext;
  if (namespace !== undefined || uncertainObjects.some(({ object }) => object.kind === 'Namespace')) return false;
  if (review.workload.facts.usesHostNetwork || review.namespace === 'kube-system') return false;
  return injectors.some((each) => each.name === name);
}

function findSidecarSets(
  containers: readonly Container[],
  { metadata, namespace, options }: InjectionReview,
): UnknownSidecar[] {
  const known = options.admissionContext.namespace?.spec.labels;
  const getNamespaceLabel = (key: string): unknown =>
    key === 'kubernetes.io/metadata.name' ? namespace : known?.get(key);
  return options.admissionContext.sidecarSets.flatMap(({ name, title, spec }) => {
    const missing = spec.containers.filter((each) => !hasContainer(containers, each));
    const isSelected =
      spec.selector.length > 0 &&
      maySelectLabels(spec.selector, (key) => storedValue(metadata, 'labels', key)) &&
      (spec.namespace ?? namespace) === namespace &&
      (known === undefined || maySelectLabels(spec.namespaceSelector, getNamespaceLabel));
    return isSelected && missing.length > 0
      ? { cause: title, path: metadata.path, injector: name, containers: missing }
      : [];
  });
}
