import { isList, isObject, valueAt, type JsonObject } from '../basics/json';
import { nearest } from '../basics/nearest';
import type { Note } from '../basics/note';
import { formatPath, pathTo, type Path } from '../basics/path';
import { noteAbout } from '../kubernetes/field-reader';
import type { Kind } from './kinds';

const FIGURES = ['resources', 'requests', 'limits'];
const LISTS = ['containers', 'initContainers'];
const COUNTS = ['replicas', 'parallelism', 'completions'];
const MAPS = ['metadata', 'annotations', 'labels'];
const NAMES = [...FIGURES, 'cpu', 'memory', ...LISTS, 'overhead', 'restartPolicy', ...COUNTS, ...MAPS];

const POD_FIELDS = ['resources', ...LISTS, 'overhead', 'restartPolicy'];
const OBJECT_FIELDS = ['metadata'];
const METADATA_FIELDS = ['annotations', 'labels'];
const CONTAINER_FIELDS = ['resources', 'restartPolicy'];
const COUNT_FIELDS: Readonly<Record<Kind['copies'], readonly string[]>> = {
  one: [],
  replicas: ['replicas'],
  job: ['parallelism', 'completions'],
  'per-node': [],
};
/** These hold figures by right. */
const READ_ELSEWHERE = new Set([...POD_FIELDS, 'ephemeralContainers', 'template', 'jobTemplate']);

// The same few keys recur in every manifest.
const judged = new Map<string, string | null>();
const MOST_REMEMBERED = 4096;

/** The sizing field that a key is, or is a slip for. Keys such as `x-resources` are there to hold YAML anchors. */
function meantField(key: string): string | null {
  let meant = judged.get(key);
  if (meant !== undefined) return meant;
  const match = key.length > 20 || /^(x-|[._])/.test(key) ? undefined : nearest(key, NAMES);
  meant = match && match.distance <= (match.name.length < 6 ? 0 : 2) ? match.name : null;
  if (judged.size < MOST_REMEMBERED) judged.set(key, meant);
  return meant;
}

function isEmpty(value: unknown): boolean {
  return value == null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/**
 * Sizing fields at the wrong depth, and near misses of their names, which Kubernetes drops or refuses as unknown.
 * `markers` are the annotations and labels that bear on the size.
 */
export function findMisplaced(object: JsonObject, shape: Kind, markers: ReadonlySet<string>): Note[] {
  const notes: Note[] = [];
  const podPath = pathTo(shape.template, 'spec');
  const holdsMarker = (value: unknown, depth: number): boolean =>
    isObject(value) && Object.keys(value).some((key) => markers.has(key) || (depth > 0 && holdsMarker(value[key], 0)));

  const report = (at: Path, key: string, meant: string, isAtHome: boolean): void => {
    const advice = isAtHome
      ? `Did you mean ${meant}?`
      : `${meant === key ? '' : `Did you mean ${meant}? `}${homeOf(meant, shape)}`;
    notes.push(noteAbout([...at, key], `is not a field there, so it sets nothing. ${advice}`));
  };
  const checkKeys = (node: unknown, at: Path, real: readonly string[]): void => {
    if (!isObject(node)) return;
    for (const key in node) {
      const meant = meantField(key) ?? (markers.has(key) ? key : null);
      if (meant === null || real.includes(key) || isEmpty(node[key])) continue;
      if (MAPS.includes(meant) && !holdsMarker(node[key], 1)) continue;
      if (meant === 'restartPolicy' && real !== CONTAINER_FIELDS) continue;
      if (COUNTS.includes(meant) && shape.copies === 'per-node') continue;
      report(at, key, meant, real.includes(meant));
    }
  };
  // One step too deep, a field lands in the map or the list's item above it. Those can have any keys, so types decide.
  const checkBelow = (node: JsonObject, at: Path): void => {
    const check = (child: unknown, key: string, index?: number): void => {
      if (!isObject(child) || (child.resources ?? child.requests ?? child.limits ?? child.replicas) == null) return;
      const path = index === undefined ? [...at, key] : [...at, key, index];
      for (const name of FIGURES) if (isObject(child[name]) && !isEmpty(child[name])) report(path, name, name, false);
      if (typeof child.replicas === 'number') report(path, 'replicas', 'replicas', false);
    };
    for (const key in node) {
      const child = node[key];
      if (typeof child !== 'object' || READ_ELSEWHERE.has(key) || key === 'volumeClaimTemplates') continue;
      if (meantField(key) !== null) continue;
      if (isList(child)) for (let index = 0; index < child.length; index++) check(child[index], key, index);
      else check(child, key);
    }
  };

  // Above its pod, a kind of the user's or of another project's may have any field.
  const isKnownKind = !shape.isCustom && shape.pods === undefined;
  let node: unknown = isKnownKind ? object : valueAt(object, podPath);
  let at: Path = [];
  for (const step of isKnownKind ? podPath : []) {
    if (!isObject(node)) return notes;
    if (step === 'spec') {
      checkKeys(node, at, OBJECT_FIELDS);
      checkKeys(node.metadata, pathTo(at, 'metadata'), METADATA_FIELDS);
    } else {
      checkKeys(node, at, step === 'template' ? COUNT_FIELDS[shape.copies] : []);
      checkBelow(node, at);
    }
    node = node[step];
    at = pathTo(at, step);
  }
  if (!isObject(node)) return notes;
  checkKeys(node, podPath, POD_FIELDS);
  checkBelow(node, podPath);
  for (const list of LISTS) {
    const containers = node[list];
    if (!isList(containers)) continue;
    const listPath = pathTo(podPath, list);
    for (let index = 0; index < containers.length; index++) {
      const container = containers[index];
      if (!isObject(container)) continue;
      const path = pathTo(listPath, index);
      checkKeys(container, path, CONTAINER_FIELDS);
      checkBelow(container, path);
    }
  }
  return notes;
}

function homeOf(field: string, { kind, template, copies }: Kind): string {
  const under = (...path: Path): string => `It goes under ${formatPath(path)}.`;
  if (field === 'resources' || field === 'restartPolicy') return "It goes on a container, beside the container's name.";
  if (FIGURES.includes(field)) return "It goes under a container's resources.";
  if (field === 'cpu' || field === 'memory') return "It goes under a container's resources.requests or limits.";
  if (POD_FIELDS.includes(field)) return under(...template, 'spec');
  if (COUNT_FIELDS[copies].includes(field)) return under(...template.slice(0, -1));
  if (COUNTS.includes(field))
    return `A ${kind} ${copies === 'one' ? 'is one pod' : `has ${COUNT_FIELDS[copies].join(' and ')}`}.`;
  return `The pod's annotations and labels go under ${formatPath([...template, 'metadata', 'annotations'])} and labels.`;
}
