import { isList, isObject, getValueAt, type JsonObject } from '../util/json';
import { concatLists, compactList, EMPTY_LIST } from '../util/lists';
import { appendToPath, type Path } from '../util/path';
import { isUnresolved, FieldReader, peek, UNKNOWN, type Quote } from '../kubernetes/field-reader';
import { sortByStartOrder } from '../kubernetes/injected';
import { MAX_CONTAINERS, type Pod } from '../kubernetes/pod';
import { readPod } from '../kubernetes/read-pod';
import { readStatus } from '../kubernetes/read-status';
import { readReference, formatTitle, type Identity, type Reference } from './identity';
import type { PodKind } from './kinds';
import { findJobWithoutCleanup, hasEnded, hasFixedName, isHelmTest, isSuspended, readHook } from './lifecycle';
import { findMisplacedFields } from './misplaced';
import { readSpecFacts } from './spec-facts';
import { countJobPods, FieldRef } from './field-ref';
import { readRollingUpdate } from './surge';
import { readVolumes } from './volumes';
import type { Metadata, Workload } from './workload';

export interface ReadOptions {
  readonly kinds: readonly PodKind[];
  /** The keys of the annotations and labels that affect a pod's size. */
  readonly sizingKeys: ReadonlySet<string>;
  readonly quote: Quote;
  /** Where the objects that state no namespace are deployed, if the host knows. */
  readonly namespace?: string;
  /** Whether the host creates every object that it is given, in which case Helm's hook annotations mean nothing. */
  readonly createsAll?: boolean;
  /** Whether the host adds podfit's pins on every run, so that the user's source never holds one. */
  readonly addsPins?: boolean;
}

const NO_ENTRIES: JsonObject = Object.freeze({});

/**
 * Reads one pod template of an object into a `Workload`. `outer` holds the errors in the fields around the template, if
 * those were read first.
 */
export function readWorkload(
  object: JsonObject,
  identity: Identity,
  shape: PodKind,
  { quote, sizingKeys, createsAll = false, addsPins = false }: ReadOptions,
  outer?: FieldReader,
): Workload {
  const reader = new FieldReader(quote);
  const workloadRef = shape.kind === 'Rollout' ? readWorkloadRef(object, reader) : undefined;
  const usesOtherTemplate = workloadRef !== undefined || !reader.isComplete;
  const pod = usesOtherTemplate ? undefined : readTemplate(object, shape, reader);
  const metadata = readAllMetadata(object, shape.template, reader);
  const status = shape.copies === 'one' ? readStatus(object, reader) : undefined;
  const isComplete = reader.isComplete;
  const isFinished = status?.isFinished ?? (shape.copies === 'job' && hasEnded(object));
  const replicas = isFinished ? 0 : readReplicas(object, shape, reader);
  if (outer) {
    reader.problems.push(...outer.problems);
    reader.ignored.push(...outer.ignored);
    reader.placeholders.push(...outer.placeholders);
  }
  const hasTooManyContainers = pod !== undefined && pod.containers.length > MAX_CONTAINERS;
  const spec = peek(getValueAt(object, shape.template), 'spec');
  const namespace = peek(object, 'metadata', 'namespace');
  return {
    apiVersion: identity.apiVersion,
    kind: identity.kind,
    namespace: identity.namespace,
    name: identity.name,
    part: shape.part,
    title: formatTitle(shape.part === undefined ? identity : { ...identity, part: shape.part }),
    shape,
    replicas,
    rollingUpdate: readRollingUpdate(object, shape),
    pod: isComplete && pod !== undefined && !hasTooManyContainers ? pod : null,
    facts: readSpecFacts(spec),
    volumes: readVolumes(object, spec, shape.template),
    status,
    metadata,
    workloadRef,
    scalesDownSource: workloadRef !== undefined && scalesDownSource(object),
    owner: readOwner(object),
    isNamespaceUnknown: isUnresolved(namespace),
    problems: hasTooManyContainers ? EMPTY_LIST : compactList(reader.problems),
    ignored: hasTooManyContainers
      ? EMPTY_LIST
      : compactList(concatLists(reader.ignored, findMisplacedFields(object, shape, sizingKeys))),
    unknowns: compactList(reader.unknowns),
    placeholders: compactList(reader.placeholders),
    smallMemory: hasTooManyContainers ? EMPTY_LIST : compactList(reader.smallMemory),
    containerCount: hasTooManyContainers ? pod.containers.length : undefined,
    hasFixedName: hasFixedName(object),
    hostAddsPin: addsPins,
    isHelmTest: !createsAll && isHelmTest(object),
    hook: createsAll ? undefined : readHook(object),
    jobWithoutCleanup: findJobWithoutCleanup(object, shape),
    isSuspended: isSuspended(object),
  };
}

/** Reads the pod that the controller would create, including any containers that the controller adds. */
function readTemplate(
  object: JsonObject,
  { template, isImplied, added }: PodKind,
  reader: FieldReader,
): Pod | undefined {
  const path = appendToPath(template, 'spec');
  const spec = isImplied ? {} : reader.descend(object, path);
  const own = spec && readPod(spec, path, isImplied ? new FieldReader() : reader);
  return own && added ? { ...own, containers: sortByStartOrder([...own.containers, ...added]) } : own;
}

/** An Argo Rollout without containers of its own can take its template from another workload. */
function readWorkloadRef(object: JsonObject, reader: FieldReader): Reference | undefined {
  if (!isObject(object.spec) || peek(object, 'spec', 'template', 'spec', 'containers') != null) return undefined;
  const reference = reader.map(object.spec.workloadRef, ['spec', 'workloadRef']);
  reader.text(reference?.name, ['spec', 'workloadRef', 'name']);
  return readReference(reference, 'Deployment');
}

function scalesDownSource(rollout: JsonObject): boolean {
  const policy = peek(rollout, 'spec', 'workloadRef', 'scaleDown');
  return policy === 'onsuccess' || policy === 'progressively';
}

function readAllMetadata(object: JsonObject, template: Path, reader: FieldReader): [Metadata, ...Metadata[]] {
  const own = readMetadata(object, template, true, reader);
  if (template.length === 0) return [own];
  const jobTemplate = template.indexOf('jobTemplate');
  const job = jobTemplate < 0 ? undefined : readMetadata(object, template.slice(0, jobTemplate + 1), false, reader);
  const outermost = readMetadata(object, EMPTY_LIST, false, reader);
  return job ? [own, job, outermost] : [own, outermost];
}

/**
 * A label at any level may route a pod to a platform. Only the pod's own annotations affect its size, so unknown
 * annotations at other levels are ignored.
 */
function readMetadata(object: JsonObject, at: Path, isOfPod: boolean, reader: FieldReader): Metadata {
  const path = appendToPath(at, 'metadata');
  const owner = getValueAt(object, at);
  const { annotations, labels } = (isObject(owner) ? reader.map(owner.metadata, path) : undefined) ?? NO_ENTRIES;
  return {
    path,
    annotations:
      annotations === UNKNOWN && !isOfPod ? NO_ENTRIES : readEntries(annotations, path, 'annotations', reader),
    labels: readEntries(labels, path, 'labels', reader),
  };
}

function readEntries(value: unknown, path: Path, key: string, reader: FieldReader): JsonObject {
  return value === undefined ? NO_ENTRIES : (reader.map(value, appendToPath(path, key)) ?? NO_ENTRIES);
}

function readReplicas(object: JsonObject, { copies, template, pods }: PodKind, reader: FieldReader): number | null {
  if (pods !== undefined) return pods;
  if (copies === 'one') return 1;
  if (copies === 'per-node') return null;
  const owner = new FieldRef(object, [], reader).at(...template.slice(0, -1).map(String));
  return copies === 'replicas' ? owner.at('replicas').count(1) : countJobPods(owner);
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
