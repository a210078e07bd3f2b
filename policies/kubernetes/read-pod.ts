import { isList, isObject, type JsonObject } from '../util/json';
import { compactList, EMPTY_LIST } from '../util/lists';
import { appendToPath, type Path } from '../util/path';
import { readNodeRequirements } from './node-requirements';
import { isUnresolved, peek, peekText, UNKNOWN, type FieldReader } from './field-reader';
import { readStatedHeap } from './heap';
import type { Container, Pod, ResizePolicy } from './pod';
import { NO_RESOURCES, readResourceBlock, readQuantityMap } from './read-resources';
import { readTraits } from './read-traits';

const CONTAINER_LISTS = ['initContainers', 'containers'];
const OS_LABEL = 'kubernetes.io/os';

/** Reads the parts of a pod's spec that affect its size. Errors are collected in `reader`. */
export function readPod(spec: JsonObject, path: Path, reader: FieldReader): Pod {
  const listed = spec.containers ?? [];
  if (isList(listed) && listed.length === 0) reader.problem([...path, 'containers'], 'must list a container.');
  const containers = readContainers(spec, path, reader, false);
  const podLevel = spec.resources === undefined ? undefined : readResourceBlock(spec, 'pod level', path, reader);
  const hasPodLevel = isObject(spec.resources);
  const hasResizePolicy = containers.some((container) => container.resizePolicy.length > 0);
  checkEphemeralContainers(spec, path, reader);
  return {
    path,
    containers: compactList(containers),
    podLevel: hasPodLevel ? podLevel : undefined,
    overhead: spec.overhead == null ? NO_RESOURCES : readQuantityMap(spec.overhead, [...path, 'overhead'], reader),
    traits: readTraits(spec),
    demands: readNodeRequirements(spec, path),
    neverRestarts:
      hasResizePolicy && readOptionalText(spec.restartPolicy, [...path, 'restartPolicy'], reader) === 'Never',
    windows: hasPodLevel ? readWindows(spec) : undefined,
  };
}

/** Reads `initContainers` and `containers`, in that order. */
export function readContainers(spec: JsonObject, path: Path, reader: FieldReader, isInjected: boolean): Container[] {
  const containers: Container[] = [];
  for (const key of CONTAINER_LISTS) {
    if (spec[key] === undefined) continue;
    const listPath = appendToPath(path, key);
    for (const [index, item] of reader.list(spec[key], listPath).entries()) {
      const at = appendToPath(listPath, index);
      const entry = reader.requiredMap(item, at);
      if (entry === undefined) continue;
      const name = peekText(entry, 'name') ?? `${key}[${index}]`;
      const { requests, limits, hasClaims } = readResourceBlock(entry, name, at, reader);
      const role = key === 'containers' ? 'regular' : readInitRole(entry, at, reader);
      const resizePolicy = readResizePolicy(entry, at, reader);
      const heap = readStatedHeap(entry);
      containers.push({ name, path: at, requests, limits, hasClaims, role, resizePolicy, isInjected, heap });
    }
  }
  return containers;
}

function readInitRole(container: JsonObject, path: Path, reader: FieldReader): Container['role'] {
  const at = [...path, 'restartPolicy'];
  return !reader.recordPlaceholder(container.restartPolicy, at) && reader.text(container.restartPolicy, at) === 'Always'
    ? 'sidecar'
    : 'init';
}

function readResizePolicy(container: JsonObject, path: Path, reader: FieldReader): readonly ResizePolicy[] {
  if (container.resizePolicy === undefined || isUnresolved(container.resizePolicy)) return EMPTY_LIST;
  const listPath = [...path, 'resizePolicy'];
  const entries = reader.list(container.resizePolicy, listPath);
  // The policy does not affect the size, so an unknown value only postpones its validation.
  if (entries.some((entry) => [peek(entry, 'resourceName'), peek(entry, 'restartPolicy')].some(isUnresolved)))
    return [];
  return entries.map((item, index) => {
    const entry = reader.requiredMap(item, [...listPath, index]);
    const field = (key: string): string => reader.text(entry?.[key], [...listPath, index, key]) ?? '';
    return { resourceName: field('resourceName'), restartPolicy: field('restartPolicy') };
  });
}

function readOptionalText(value: unknown, path: Path, reader: FieldReader): string | undefined {
  return value === UNKNOWN ? undefined : reader.text(value, path);
}

function checkEphemeralContainers(spec: JsonObject, path: Path, reader: FieldReader): void {
  if (!isList(spec.ephemeralContainers)) return;
  for (const [index, container] of spec.ephemeralContainers.entries()) {
    const isSet = (...keys: string[]): boolean => {
      const value = peek(container, ...keys);
      return typeof value === 'object' && value !== null && Object.keys(value).length > 0;
    };
    const forbid = (key: string): void => {
      reader.problem([...path, 'ephemeralContainers', index, key], 'is not allowed on an ephemeral container.');
    };
    if (isSet('resources', 'requests') || isSet('resources', 'limits')) forbid('resources');
    if (isSet('resizePolicy')) forbid('resizePolicy');
  }
}

function readWindows(spec: JsonObject): Pod['windows'] {
  if (peek(spec, 'os', 'name') === 'windows') return 'os';
  const required = peek(spec, 'affinity', 'nodeAffinity', 'requiredDuringSchedulingIgnoredDuringExecution');
  const terms = peek(required, 'nodeSelectorTerms');
  const hasAffinity = isList(terms) && terms.length > 0 && terms.every(requiresWindows);
  return hasAffinity || peek(spec, 'nodeSelector', OS_LABEL) === 'windows' ? 'selector' : undefined;
}

function requiresWindows(term: unknown): boolean {
  const expressions = peek(term, 'matchExpressions');
  return (
    isList(expressions) &&
    expressions.some((expression) => {
      const values = peek(expression, 'values');
      const isOnlyWindows = isList(values) && values.length === 1 && values[0] === 'windows';
      return isOnlyWindows && peek(expression, 'key') === OS_LABEL && peek(expression, 'operator') === 'In';
    })
  );
}
