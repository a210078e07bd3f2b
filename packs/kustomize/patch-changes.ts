import { isList, isObject } from '../../policies/util/json';
import { peekList, peek, peekText } from '../../policies/kubernetes/field-reader';
import type { PatchTarget, OverlayChange, OverlayEffect } from '../../policies/workloads/unrendered';
import { readSelector, splitPointer, type KustomizeSelector } from './patches';

type ChangedField = 'namespace' | 'replicas' | 'size' | 'containers' | 'other';

const CONTAINER_LIST = /^(?:initC|c)ontainers$/;
/** Replacing one of these keys replaces everything below it, which may include requests and limits. */
const ENCLOSING_KEY = /^(?:|kind|spec|template|jobTemplate|metadata|annotations|labels)$/;
const REPLICA_KEY = /^(?:replicas|m(?:in|ax)Replica(?:s|Count)|parallelism|completions|suspend|scaleTargetRef)$/;
const SIZE_KEY = /^(?:resources|overhead|runtimeClassName|workloadRef)$/;

/**
 * Says what a patch may change, without applying it. `patch` is one YAML document: a list of JSON Patch operations,
 * or a strategic merge patch.
 */
export function findPatchChanges(patch: unknown, target: KustomizeSelector | undefined, file: string): OverlayChange[] {
  if (isList(patch)) {
    const operations = patch.filter((each) => peek(each, 'op') !== 'test');
    const podMetadata = operations.flatMap((each) => findPodMetadata(peek(each, 'value'), splitPointer(each, 'path')));
    const words = operations.flatMap((each) => [
      ...splitPointer(each, 'path'),
      ...splitPointer(each, 'from'),
      ...collectKeysAndNames([peek(each, 'value')]),
    ]);
    return toChanges(operations.flatMap(classifyOperation), words, target ?? readSelector({}), file, podMetadata);
  }
  if (!isObject(patch)) return [];
  const { kind, metadata } = patch;
  const isIdentity = (key: string): boolean => /^(?:kind|apiVersion|metadata)$/.test(key);
  const fields = [
    ...Object.entries(patch).flatMap(([key, value]) => (isIdentity(key) ? [] : classifyMerge(value, [key]))),
    ...['labels', 'annotations'].flatMap((key) => {
      const map = peek(metadata, key);
      return map === undefined ? [] : classifyMerge(map, ['metadata', key]);
    }),
  ];
  const selector = target ?? readSelector({ ...(isObject(metadata) ? metadata : {}), kind });
  return toChanges(fields, collectKeysAndNames(patch), selector, file, findPodMetadata(patch, [])).map((change) =>
    change.field === 'containers' ? { ...change, names: findContainerNames(patch) } : change,
  );
}

/** Says what an entry of `replacements` may change. */
export function findReplacementChanges(replacement: unknown, file: string): OverlayChange[] {
  return peekList(replacement, 'targets').flatMap((target) => {
    const paths = peekList(target, 'fieldPaths').map((path) =>
      [...String(path).matchAll(/\[([^\]]*)\]|(?:\\\.|[^.[])+/g)].map(([step, inner]) =>
        (inner ?? step).replaceAll('\\.', '.'),
      ),
    );
    return toChanges(paths.map(classifyPath), paths.flat(), readSelector(peek(target, 'select')), file);
  });
}

/** Says what may change when the value at a path is set or removed. */
function classifyPath(path: readonly string[]): ChangedField {
  const keys = path.at(-1) === '$patch' ? path.slice(0, -1) : path;
  const list = keys.findIndex((key) => CONTAINER_LIST.test(key));
  if (list >= 0) return /^(?:|resources|restartPolicy)$/.test(keys[list + 2] ?? '') ? 'size' : 'other';
  const [parent = '', key = ''] = ['', '', ...keys].slice(-2);
  if (parent === 'annotations' || parent === 'labels') return 'other';
  if (keys.some((each) => /^(?:volume|affinity|topology)/.test(each))) return 'other';
  if (keys.join('.') === 'metadata.namespace') return 'namespace';
  if (keys.some((each) => REPLICA_KEY.test(each))) return 'replicas';
  return ENCLOSING_KEY.test(key) || keys.some((each) => SIZE_KEY.test(each)) ? 'size' : 'other';
}

/** A strategic merge changes only the leaves that it sets, but any container that it names may be a new one. */
function classifyMerge(value: unknown, path: readonly string[]): ChangedField[] {
  if (!isObject(value) && !isList(value)) return [classifyPath(path)];
  const own: ChangedField[] = CONTAINER_LIST.test(path.at(-1) ?? '') ? ['containers'] : [];
  return [...own, ...Object.entries(value).flatMap(([key, inner]) => classifyMerge(inner, [...path, key]))];
}

function classifyOperation(operation: unknown): ChangedField[] {
  const pointers = peek(operation, 'op') === 'move' ? (['path', 'from'] as const) : (['path'] as const);
  return pointers.map((key) => classifyPath(splitPointer(operation, key)));
}

/** Finds the labels and annotations that a patch gives a pod template, since any of them may turn on sidecar injection. */
function findPodMetadata(value: unknown, path: readonly string[]): OverlayEffect[] {
  const [template, metadata, field, key] = path.slice(-4);
  if (isObject(value)) return Object.entries(value).flatMap(([inner, each]) => findPodMetadata(each, [...path, inner]));
  const isOnPod = template === 'template' && metadata === 'metadata' && (field === 'labels' || field === 'annotations');
  return isOnPod && key !== undefined && typeof value === 'string'
    ? [{ field, pairs: { [key]: value }, reachesPod: true }]
    : [];
}

/** Collects the keys in a patch and the names of its list items. A platform looks among them for what it reads. */
function collectKeysAndNames(value: unknown): string[] {
  if (isList(value)) return value.flatMap((item) => [peekText(item, 'name') ?? [], collectKeysAndNames(item)].flat());
  return isObject(value) ? Object.entries(value).flatMap(([key, inner]) => [key, ...collectKeysAndNames(inner)]) : [];
}

function findContainerNames(value: unknown): string[] {
  return Object.entries(isObject(value) || isList(value) ? value : {}).flatMap(([key, inner]) =>
    CONTAINER_LIST.test(key) ? [inner].flat().map((each) => peekText(each, 'name') ?? '') : findContainerNames(inner),
  );
}

function toChanges(
  fields: readonly ChangedField[],
  words: readonly string[],
  selector: KustomizeSelector,
  file: string,
  podMetadata: readonly OverlayEffect[] = [],
): OverlayChange[] {
  const effects = [...new Set(fields)].map((field): OverlayEffect =>
    field === 'other' ? { field, words: [...new Set(words)] } : { field },
  );
  return [...effects, ...podMetadata].map((effect) => ({ ...effect, target: toPatchTarget(selector), file }));
}

/** Only `key=value` terms are kept. Dropping the others widens the target, so no patched object is missed. */
function toPatchTarget({ kind, name, namespace, labels }: KustomizeSelector): PatchTarget {
  const pairs = labels.flatMap((term): [string, string][] => (term && !term.isNegated ? [[term.key, term.value]] : []));
  return { kind, name, namespace, labels: Object.fromEntries(pairs) };
}
