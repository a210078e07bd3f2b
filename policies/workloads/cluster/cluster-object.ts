import { isObject, type JsonObject } from '../../util/json';
import type { Problem } from '../../util/problem';
import type { Path } from '../../util/path';
import { FieldReader, createFieldProblem, peek, peekText, UNKNOWN, type Quote } from '../../kubernetes/field-reader';
import type { ResourceList } from '../../kubernetes/pod';
import { readQuantityMap } from '../../kubernetes/read-resources';
import type { SmallMemory } from '../../kubernetes/small-memory';
import { formatTitle, type Identity } from '../identity';
import { getApiGroup } from '../kinds';
import { readClaim, readVolumeSource, type StorageRef } from '../volumes';
import { readLimitRange, type LimitRangeSpec } from './limit-range';
import { readQuota, type QuotaSpec } from './quota';
import { readSidecarSet, type SidecarSetSpec } from './sidecar-set';
import { readVerticalAutoscaler, type VerticalAutoscalerSpec } from './vertical-autoscaler';

export interface NamespaceSpec {
  readonly labels: ReadonlyMap<string, string>;
  readonly annotations: ReadonlyMap<string, string>;
}

interface ClusterObjectSpecs {
  readonly Namespace: NamespaceSpec;
  readonly LimitRange: LimitRangeSpec;
  readonly ResourceQuota: QuotaSpec;
  readonly RuntimeClass: { readonly overhead: ResourceList };
  readonly PriorityClass: { readonly value: number; readonly isDefault: boolean };
  readonly VerticalPodAutoscaler: VerticalAutoscalerSpec;
  readonly SidecarSet: SidecarSetSpec;
  readonly PersistentVolumeClaim: StorageRef;
  readonly PersistentVolume: StorageRef;
  readonly StorageClass: StorageRef & { readonly isDefault: boolean };
}

export type ClusterKind = keyof ClusterObjectSpecs;

/** An object that runs no pod itself, but that changes pods or decides whether they run, such as a LimitRange. */
export interface ClusterObject<Kind extends ClusterKind = ClusterKind> extends Identity {
  readonly kind: Kind;
  readonly title: string;
  readonly spec: ClusterObjectSpecs[Kind];
  readonly isFromCluster: boolean;
  /** Why the API server would refuse the object itself. A refused object applies to no pod. */
  readonly problems: readonly Problem[];
  /** The fields that Kubernetes would accept but not use. */
  readonly ignored: readonly Problem[];
  /** The fields whose values the host does not know yet. */
  readonly unknowns: readonly Path[];
  readonly smallMemory: readonly SmallMemory[];
}

export type LimitRange = ClusterObject<'LimitRange'>;
export type Quota = ClusterObject<'ResourceQuota'>;

const READERS: {
  readonly [Kind in ClusterKind]: (object: JsonObject, reader: FieldReader) => ClusterObjectSpecs[Kind];
} = {
  Namespace: (object, reader) => ({
    labels: readStringMap(object, 'labels', reader),
    annotations: readStringMap(object, 'annotations', reader),
  }),
  LimitRange: readLimitRange,
  ResourceQuota: readQuota,
  RuntimeClass: ({ overhead }, reader) => ({
    overhead: readQuantityMap(reader.map(overhead, ['overhead'])?.podFixed, ['overhead', 'podFixed'], reader),
  }),
  PriorityClass: ({ value, globalDefault }, reader) => {
    if (globalDefault === UNKNOWN) reader.unknowns.push(['globalDefault']);
    return { value: typeof value === 'number' ? value : 0, isDefault: globalDefault === true };
  },
  VerticalPodAutoscaler: readVerticalAutoscaler,
  SidecarSet: readSidecarSet,
  PersistentVolumeClaim: readClaim,
  PersistentVolume: ({ spec }) => ({ driver: isObject(spec) ? readVolumeSource(spec)?.driver : undefined }),
  StorageClass: (object) => ({
    driver: peekText(object, 'provisioner'),
    isDefault: peek(object, 'metadata', 'annotations', 'storageclass.kubernetes.io/is-default-class') === 'true',
  }),
};

const GROUPS: Readonly<Record<ClusterKind, string>> = {
  Namespace: '',
  LimitRange: '',
  ResourceQuota: '',
  RuntimeClass: 'node.k8s.io',
  PriorityClass: 'scheduling.k8s.io',
  VerticalPodAutoscaler: 'autoscaling.k8s.io',
  SidecarSet: 'apps.kruise.io',
  PersistentVolumeClaim: '',
  PersistentVolume: '',
  StorageClass: 'storage.k8s.io',
};
const NAMESPACED: readonly ClusterKind[] = [
  'LimitRange',
  'ResourceQuota',
  'VerticalPodAutoscaler',
  'PersistentVolumeClaim',
];
const KINDS = new Map(Object.keys(GROUPS).map((kind) => [kind.toLowerCase(), kind as ClusterKind]));

/** These fields are often written at the top level by mistake. Each has advice on where it belongs. */
const MISPLACED: Readonly<Partial<Record<ClusterKind, Readonly<Record<string, string>>>>> = {
  LimitRange: { limits: 'It goes under spec.' },
  ResourceQuota: { hard: 'It goes under spec.', scopes: 'It goes under spec.', scopeSelector: 'It goes under spec.' },
  RuntimeClass: { spec: 'A RuntimeClass has its overhead at the top.' },
};

export function isClusterKind(kind: string): boolean {
  return KINDS.has(kind.toLowerCase());
}

export function isNamespacedKind(kind: ClusterKind): boolean {
  return NAMESPACED.includes(kind);
}

export function isKind<Kind extends ClusterKind>(object: ClusterObject, kind: Kind): object is ClusterObject<Kind> {
  return object.kind === kind;
}

/** Returns undefined if the object is not of a cluster kind. */
export function readClusterObject(object: JsonObject, identity: Identity, quote: Quote): ClusterObject | undefined {
  const kind = KINDS.get(identity.kind.toLowerCase());
  // Other tools' files refer to a kind too, but such a reference has no apiVersion and no metadata.
  if (kind === undefined || (identity.apiVersion === '' && !isObject(object.metadata))) return undefined;
  const reader = new FieldReader(quote);
  const [group, wanted] = [getApiGroup(identity.apiVersion), GROUPS[kind]];
  // Groups with a dot belong to other projects, which may have a Namespace or a quota kind of their own.
  if (group !== wanted && group.includes('.')) return undefined;
  if (group !== wanted || identity.apiVersion === '')
    reader.problem(['apiVersion'], `must be ${wanted && `${wanted}/`}v1.`);
  else if (identity.kind !== kind) reader.problem(['kind'], `must be spelt ${kind}.`);
  for (const [key, advice] of Object.entries(MISPLACED[kind] ?? {})) {
    if (object[key] != null)
      reader.ignored.push(createFieldProblem([key], `is not a field there, so it sets nothing. ${advice}`));
  }
  const spec = READERS[kind](object, reader);
  const isNamespaced = isNamespacedKind(kind);
  const scopeKey = isNamespaced ? 'namespace' : 'name';
  if (peek(object, 'metadata', scopeKey) === UNKNOWN) reader.unknowns.push(['metadata', scopeKey]);
  const { apiVersion, name } = identity;
  const namespace = isNamespaced ? identity.namespace : null;
  const { ignored, unknowns, smallMemory } = reader;
  // Keep only the last problem of each field: if the key is wrong, an error in its value does not matter.
  const problems = [...new Map(reader.problems.map((note) => [note.path?.join(), note])).values()];
  return {
    apiVersion,
    kind,
    namespace,
    name,
    title: formatTitle({ kind, namespace, name }),
    spec,
    isFromCluster: isFromCluster(object),
    problems,
    ignored,
    unknowns,
    smallMemory,
  };
}

/** Reads labels or annotations. podfit does not validate them, so values that are not strings are dropped. */
function readStringMap(object: JsonObject, field: string, reader: FieldReader): Map<string, string> {
  const map = peek(object, 'metadata', field);
  const entries = isObject(map) ? Object.entries(map) : [];
  if (map === UNKNOWN || entries.some(([, value]) => value === UNKNOWN)) reader.unknowns.push(['metadata', field]);
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}

/** Recognizes the output of `kubectl get` by the fields that only the API server writes. */
function isFromCluster({ metadata, status }: JsonObject): boolean {
  const stamps = ['uid', 'resourceVersion', 'creationTimestamp'].map((key) => peek(metadata, key));
  return [...stamps, peek(status, 'used'), peek(status, 'recommendation')].some(
    (stamp) => stamp != null && stamp !== UNKNOWN,
  );
}
