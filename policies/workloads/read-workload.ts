import { BURST_LABELS, SIZING_KEYS } from '../platforms/cci/keys';
import { readMarkers, type Markers, type Metadata } from '../platforms/cci/markers';
import { isList, isObject, type JsonObject } from '../basics/json';
import { FieldReader, peek, peekText, UNKNOWN, type Quote } from '../kubernetes/field-reader';
import type { Kind } from './kinds';
import { hasEnded, hasFixedName, isHelmTest } from './lifecycle';
import { findMisplaced } from './misplaced';
import { placeholderIn, type Placeholder } from '../kubernetes/placeholder';
import { MOST_CONTAINERS, type Container, type Pod } from '../kubernetes/pod';
import { readPod } from '../kubernetes/read-pod';
import type { SmallMemory } from '../kubernetes/small-memory';
import { readStatus, type PodStatus } from '../kubernetes/read-status';
import type { Note } from '../basics/note';
import type { Path } from '../basics/path';

const MARKERS = new Set([...SIZING_KEYS, ...BURST_LABELS]);

export interface Identity {
  readonly apiVersion: string;
  readonly kind: string;
  /** Null where neither the manifest nor the host names one. */
  readonly namespace: string | null;
  readonly name: string;
}

/** Another object in the same namespace. */
export interface Reference {
  readonly kind: string;
  readonly name: string;
}

/** What sizing reads from one object. Paths start at that object. */
export interface Workload extends Identity {
  /** For messages: `Deployment shop/checkout`. */
  readonly title: string;
  readonly shape: Kind;
  /** Null where the number of pods cannot be known, and 0 for a Pod or Job that has ended. */
  readonly replicas: number | null;
  /** The pod as written. Null unless all of it could be read. */
  readonly pod: Pod | null;
  /** Only a Pod from a cluster has one. */
  readonly status: PodStatus | undefined;
  /** From the pod outward to the workload. */
  readonly metadata: readonly [Metadata, ...Metadata[]];
  readonly markers: Markers;
  /** The workload that lends this one its template. */
  readonly workloadRef: Reference | undefined;
  /** The controller that made this object, in output from a cluster. */
  readonly owner: Reference | undefined;
  readonly isNamespaceUnknown: boolean;
  /** Fields that Kubernetes would refuse to decode, that it would not use, and that the host does not know yet. */
  readonly problems: readonly Note[];
  readonly ignored: readonly Note[];
  readonly unknowns: readonly Path[];
  /** Those in the pod are among the `unknowns` too. The others stand for the number of pods. */
  readonly placeholders: readonly Placeholder[];
  readonly smallMemory: readonly SmallMemory[];
  /** The containers of a pod that has too many to be sized. */
  readonly crowd: readonly Container[] | undefined;
  readonly hasFixedName: boolean;
  readonly isHelmTest: boolean;
}

export function identify(object: JsonObject, apiVersion: string, kind: string, deployedTo?: string): Identity {
  const prefix = peekText(object, 'metadata', 'generateName');
  const name = peekText(object, 'metadata', 'name') ?? (prefix === undefined ? '(unnamed)' : `${prefix}*`);
  return { apiVersion, kind, namespace: peekText(object, 'metadata', 'namespace') ?? deployedTo ?? null, name };
}

export function titleOf({ kind, namespace, name }: Omit<Identity, 'apiVersion'>): string {
  return `${kind} ${namespace === null ? '' : `${namespace}/`}${name}`;
}

export function readReference(value: unknown, defaultKind: string): Reference | undefined {
  const name = peekText(value, 'name');
  return name === undefined ? undefined : { kind: peekText(value, 'kind') ?? defaultKind, name };
}

export function readWorkload(object: JsonObject, identity: Identity, shape: Kind, quote: Quote): Workload {
  const reader = new FieldReader(quote);
  const workloadRef = shape.kind === 'Rollout' ? readWorkloadRef(object, reader) : undefined;
  const isBorrowed = workloadRef !== undefined || !reader.isComplete;
  const specPath = [...shape.template, 'spec'];
  const spec = isBorrowed ? undefined : reader.descend(object, specPath);
  const pod = spec && readPod(spec, specPath, reader);
  const metadata = readAllMetadata(object, shape.template, reader);
  const markers = readMarkers(metadata, reader);
  const status = shape.copies === 'one' ? readStatus(object, reader) : undefined;
  const isComplete = reader.isComplete;
  const isOver = status?.isFinished ?? (shape.copies === 'job' && hasEnded(object));
  const replicas = isOver ? 0 : readReplicas(object, shape, reader);
  const isCrowded = pod !== undefined && pod.containers.length + markers.injected.length > MOST_CONTAINERS;
  const namespace = peek(object, 'metadata', 'namespace');
  return {
    apiVersion: identity.apiVersion,
    kind: identity.kind,
    namespace: identity.namespace,
    name: identity.name,
    title: titleOf(identity),
    shape,
    replicas,
    pod: isComplete && pod !== undefined && !isCrowded ? pod : null,
    status,
    metadata,
    markers,
    workloadRef,
    owner: readOwner(object),
    isNamespaceUnknown: namespace === UNKNOWN || placeholderIn(namespace) !== undefined,
    problems: isCrowded ? [] : reader.problems,
    ignored: isCrowded ? [] : [...reader.ignored, ...findMisplaced(object, shape, MARKERS)],
    unknowns: reader.unknowns,
    placeholders: reader.placeholders,
    smallMemory: isCrowded ? [] : reader.smallMemory,
    crowd: isCrowded ? [...pod.containers, ...markers.injected] : undefined,
    hasFixedName: hasFixedName(object),
    isHelmTest: isHelmTest(object),
  };
}

function readWorkloadRef(object: JsonObject, reader: FieldReader): Reference | undefined {
  if (!isObject(object.spec) || peek(object, 'spec', 'template', 'spec', 'containers') != null) return undefined;
  const reference = reader.map(object.spec.workloadRef, ['spec', 'workloadRef']);
  reader.text(reference?.name, ['spec', 'workloadRef', 'name']);
  return readReference(reference, 'Deployment');
}

function readAllMetadata(object: JsonObject, template: Path, reader: FieldReader): [Metadata, ...Metadata[]] {
  const read = (at: Path): Metadata => {
    const path = [...at, 'metadata'];
    const owner = peek(object, ...at.map(String));
    const metadata = isObject(owner) ? reader.map(owner.metadata, path) : undefined;
    const mapOf = (key: string, decidesSize: boolean): JsonObject =>
      metadata?.[key] === undefined || (metadata[key] === UNKNOWN && !decidesSize)
        ? {}
        : (reader.map(metadata[key], [...path, key]) ?? {});
    return { path, annotations: mapOf('annotations', at === template), labels: mapOf('labels', true) };
  };
  const jobTemplate = template.indexOf('jobTemplate');
  const outer = jobTemplate < 0 ? [[]] : [template.slice(0, jobTemplate + 1), []];
  return template.length === 0 ? [read(template)] : [read(template), ...outer.map(read)];
}

function readReplicas(object: JsonObject, { copies, template }: Kind, reader: FieldReader): number | null {
  if (copies === 'one') return 1;
  if (copies === 'per-node') return null;
  const at = template.slice(0, -1).map(String);
  const read = (key: string, fallback: number): number | null => {
    const value = peek(object, ...at, key) ?? fallback;
    // The size of one pod does not depend on how many there are.
    const text = placeholderIn(value);
    if (text !== undefined) reader.placeholders.push({ path: [...at, key], text });
    return value === UNKNOWN || text !== undefined
      ? null
      : value === fallback
        ? fallback
        : (reader.count(value, [...at, key]) ?? null);
  };
  if (copies === 'replicas') return read('replicas', 1);
  const [parallelism, completions] = [read('parallelism', 1), read('completions', Infinity)];
  return parallelism === null ? null : Math.min(parallelism, completions ?? Infinity);
}

function readOwner(object: JsonObject): Reference | undefined {
  const owners = peek(object, 'metadata', 'ownerReferences');
  return isList(owners)
    ? readReference(
        owners.find((owner) => peek(owner, 'controller') === true),
        '',
      )
    : undefined;
}
