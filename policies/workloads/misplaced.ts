import { isList, isObject, type JsonObject } from '../util/json';
import { findNearest } from '../util/nearest';
import type { Problem } from '../util/problem';
import { formatPath, appendToPath, type Path } from '../util/path';
import { createFieldProblem } from '../kubernetes/field-reader';
import type { PodKind } from './kinds';

const RESOURCE_FIELDS = ['resources', 'requests', 'limits'];
const LISTS = ['containers', 'initContainers'];
const COUNTS = ['replicas', 'parallelism', 'completions'];
const MAPS = ['metadata', 'annotations', 'labels'];
const NAMES = [...RESOURCE_FIELDS, 'cpu', 'memory', ...LISTS, 'overhead', 'restartPolicy', ...COUNTS, ...MAPS];

const POD_FIELDS = ['resources', ...LISTS, 'overhead', 'restartPolicy'];
const OBJECT_FIELDS = ['metadata'];
const METADATA_FIELDS = ['annotations', 'labels'];
const CONTAINER_FIELDS = ['resources', 'restartPolicy'];
const COUNT_FIELDS: Readonly<Record<PodKind['copies'], readonly string[]>> = {
  one: [],
  replicas: ['replicas'],
  job: ['parallelism', 'completions'],
  'per-node': [],
};
/** Resources under these fields are valid, so they are not searched for misplaced keys. */
const READ_ELSEWHERE = new Set([
  ...POD_FIELDS,
  'ephemeralContainers',
  'template',
  'jobTemplate',
  'volumeClaimTemplates',
]);

interface MisplacedSearch {
  readonly shape: PodKind;
  readonly sizingKeys: ReadonlySet<string>;
  /** The path of the map being checked. It is updated in place as the search proceeds. */
  readonly at: (string | number)[];
  readonly notes: Problem[];
}

// The same few keys recur in every manifest.
const intendedFields = new Map<string, string | null>();
const MAX_CACHED_KEYS = 4096;

/**
 * Returns the sizing field that a key is, or is a typo of. Keys such as `x-resources` hold YAML anchors, and are
 * skipped.
 */
function findIntendedField(key: string): string | null {
  let intended = intendedFields.get(key);
  if (intended !== undefined) return intended;
  const match = key.length > 20 || /^(x-|[._])/.test(key) ? undefined : findNearest(key, NAMES);
  intended = match && match.distance <= (match.name.length < 6 ? 0 : 2) ? match.name : null;
  if (intendedFields.size < MAX_CACHED_KEYS) intendedFields.set(key, intended);
  return intended;
}

function isEmpty(value: unknown): boolean {
  return value == null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/**
 * Finds sizing fields that are at the wrong depth or misspelled, which Kubernetes drops or refuses as unknown.
 * `sizingKeys` are the annotations and labels that affect the size.
 */
export function findMisplacedFields(object: JsonObject, shape: PodKind, sizingKeys: ReadonlySet<string>): Problem[] {
  const search: MisplacedSearch = { shape, sizingKeys, at: [], notes: [] };
  // A custom kind, or another project's kind, may have any field outside its pod template.
  const isKnownKind = !shape.isCustom && shape.pods === undefined;
  let node: unknown = object;
  for (const step of appendToPath(shape.template, 'spec')) {
    if (isKnownKind) {
      if (!isObject(node)) return search.notes;
      checkAbovePod(node, step, search);
    }
    node = (node as JsonObject | undefined)?.[step];
    search.at.push(step);
  }
  if (isObject(node)) checkPod(node, search);
  return search.notes;
}

function checkAbovePod(node: JsonObject, next: string | number, search: MisplacedSearch): void {
  if (next === 'spec') {
    checkKeys(node, OBJECT_FIELDS, search);
    search.at.push('metadata');
    if (isObject(node.metadata)) checkKeys(node.metadata, METADATA_FIELDS, search);
    search.at.pop();
  } else {
    checkKeys(node, next === 'template' ? COUNT_FIELDS[search.shape.copies] : [], search);
    checkBelow(node, search);
  }
}

function checkPod(spec: JsonObject, search: MisplacedSearch): void {
  checkKeys(spec, POD_FIELDS, search);
  checkBelow(spec, search);
  for (const list of LISTS) {
    const containers = spec[list];
    if (!isList(containers)) continue;
    for (let index = 0; index < containers.length; index++) {
      const container = containers[index];
      if (!isObject(container)) continue;
      search.at.push(list, index);
      checkKeys(container, CONTAINER_FIELDS, search);
      checkBelow(container, search);
      search.at.pop();
      search.at.pop();
    }
  }
}

function checkKeys(node: JsonObject, validKeys: readonly string[], search: MisplacedSearch): void {
  const { sizingKeys, shape } = search;
  for (const key in node) {
    const intended = findIntendedField(key) ?? (sizingKeys.has(key) ? key : null);
    if (intended === null || validKeys.includes(key) || isEmpty(node[key])) continue;
    if (MAPS.includes(intended) && !holdsSizingKey(node[key], sizingKeys, 1)) continue;
    if (intended === 'restartPolicy' && validKeys !== CONTAINER_FIELDS) continue;
    if (COUNTS.includes(intended) && shape.copies === 'per-node') continue;
    report([key], intended, validKeys.includes(intended), search);
  }
}

function holdsSizingKey(value: unknown, sizingKeys: ReadonlySet<string>, depth: number): boolean {
  const isOrHolds = ([key, inner]: [string, unknown]): boolean =>
    sizingKeys.has(key) || (depth > 0 && holdsSizingKey(inner, sizingKeys, 0));
  return isObject(value) && Object.entries(value).some(isOrHolds);
}

/**
 * A field that is indented one level too far lands in the map or list item above it. Those can have any keys, so the
 * value's type decides whether the field is misplaced.
 */
function checkBelow(node: JsonObject, search: MisplacedSearch): void {
  for (const key in node) {
    const child = node[key];
    if (typeof child !== 'object' || READ_ELSEWHERE.has(key) || findIntendedField(key) !== null) continue;
    if (!isList(child)) checkNestedMap(child, search, key);
    else for (let index = 0; index < child.length; index++) checkNestedMap(child[index], search, key, index);
  }
}

function checkNestedMap(child: unknown, search: MisplacedSearch, key: string, index?: number): void {
  if (!isObject(child) || (child.resources ?? child.requests ?? child.limits ?? child.replicas) == null) return;
  const steps = index === undefined ? [key] : [key, index];
  for (const name of RESOURCE_FIELDS)
    if (isObject(child[name]) && !isEmpty(child[name])) report([...steps, name], name, false, search);
  if (typeof child.replicas === 'number') report([...steps, 'replicas'], 'replicas', false, search);
}

function report(steps: Path, intended: string, isAtRightDepth: boolean, { at, shape, notes }: MisplacedSearch): void {
  const advice = isAtRightDepth
    ? `Did you mean ${intended}?`
    : `${intended === steps.at(-1) ? '' : `Did you mean ${intended}? `}${describeCorrectPlace(intended, shape)}`;
  notes.push(createFieldProblem([...at, ...steps], `is not a field there, so it sets nothing. ${advice}`));
}

function describeCorrectPlace(field: string, { kind, template, copies }: PodKind): string {
  const under = (...path: Path): string => `It goes under ${formatPath(path)}.`;
  if (field === 'resources' || field === 'restartPolicy') return "It goes on a container, beside the container's name.";
  if (RESOURCE_FIELDS.includes(field)) return "It goes under a container's resources.";
  if (field === 'cpu' || field === 'memory') return "It goes under a container's resources.requests or limits.";
  if (POD_FIELDS.includes(field)) return under(...template, 'spec');
  if (COUNT_FIELDS[copies].includes(field)) return under(...template.slice(0, -1));
  if (COUNTS.includes(field))
    return `A ${kind} ${copies === 'one' ? 'is one pod' : `has ${COUNT_FIELDS[copies].join(' and ')}`}.`;
  return `The pod's annotations and labels go under ${formatPath([...template, 'metadata', 'annotations'])} and labels.`;
}
