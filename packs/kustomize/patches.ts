import { isList, isObject } from '../../policies/util/json';
import { peek, peekText } from '../../policies/kubernetes/field-reader';
import type { Aim, Change, Effect } from '../../policies/workloads/unrendered';

type Field = 'namespace' | 'replicas' | 'size' | 'containers' | 'other';

const CONTAINER_LIST = /^(?:initC|c)ontainers$/;
/** Whatever replaces one of these replaces all that is in it. */
const HOLDER = /^(?:|kind|spec|template|jobTemplate|metadata|annotations|labels)$/;
const COUNT = /^(?:replicas|m(?:in|ax)Replica(?:s|Count)|parallelism|completions|suspend|scaleTargetRef)$/;

export function listAt(value: unknown, key: string): readonly unknown[] {
  const list = peek(value, key);
  return isList(list) ? list : [];
}

/** What setting or removing the value at a path may change. */
function fieldAt(path: readonly string[]): Field {
  const last = path.at(-1) === '$patch' ? path.slice(0, -1) : path;
  const list = last.findIndex((key) => CONTAINER_LIST.test(key));
  if (list >= 0) return /^(?:|resources|restartPolicy)$/.test(last[list + 2] ?? '') ? 'size' : 'other';
  const [parent = '', key = ''] = ['', '', ...last].slice(-2);
  if (parent === 'annotations' || parent === 'labels') return 'other';
  if (last.some((each) => /^(?:volume|affinity|topology)/.test(each))) return 'other';
  if (last.join('.') === 'metadata.namespace') return 'namespace';
  if (last.some((each) => COUNT.test(each))) return 'replicas';
  return HOLDER.test(key) || last.some((each) => /^(?:resources|overhead|runtimeClassName|workloadRef)$/.test(each))
    ? 'size'
    : 'other';
}

/** A merge changes its leaves alone. A container that it names may be a new one. */
function mergedFields(value: unknown, path: readonly string[]): Field[] {
  if (!isObject(value) && !isList(value)) return [fieldAt(path)];
  const own: Field[] = CONTAINER_LIST.test(path.at(-1) ?? '') ? ['containers'] : [];
  return [...own, ...Object.entries(value).flatMap(([key, inner]) => mergedFields(inner, [...path, key]))];
}

function operationFields(operation: unknown): Field[] {
  const op = peekText(operation, 'op');
  const pointers = op === 'test' ? [] : op === 'move' ? ['path', 'from'] : ['path'];
  return pointers.map((key) => fieldAt(stepsOf(operation, key)));
}

function stepsOf(operation: unknown, key: string): string[] {
  const steps = (peekText(operation, key) ?? '').split('/').slice(1);
  return steps.map((step) => step.replaceAll('~1', '/'));
}

/** The labels and annotations that a value at a path gives a pod template. Any of them may call in an injector. */
function podMarksIn(value: unknown, path: readonly string[]): Effect[] {
  const [template, metadata, field, key] = path.slice(-4);
  if (isObject(value)) return Object.entries(value).flatMap(([inner, each]) => podMarksIn(each, [...path, inner]));
  const isMark = template === 'template' && metadata === 'metadata' && (field === 'labels' || field === 'annotations');
  return isMark && key !== undefined && typeof value === 'string'
    ? [{ field, pairs: { [key]: value }, reachesPod: true }]
    : [];
}

function aimOf(selector: unknown): Aim {
  const terms = (peekText(selector, 'labelSelector') ?? '').split(',');
  const labels = terms.flatMap((term): [string, string][] => {
    const [, key, value = ''] = /^\s*([\w./-]+)\s*==?\s*([\w.-]+)\s*$/.exec(term) ?? [];
    return key === undefined ? [] : [[key, value]];
  });
  const [kind, name, namespace] = ['kind', 'name', 'namespace'].map((key) => peekText(selector, key));
  return { kind, name, namespace, labels: Object.fromEntries(labels) };
}

/** The keys in a patch, and the names of the items in its lists. */
function wordsIn(value: unknown): string[] {
  if (isList(value)) return value.flatMap((item) => [peekText(item, 'name') ?? [], wordsIn(item)].flat());
  return isObject(value) ? Object.entries(value).flatMap(([key, inner]) => [key, ...wordsIn(inner)]) : [];
}

function changesOf(
  fields: readonly Field[],
  words: readonly string[],
  aim: Aim,
  file: string,
  stated: readonly Effect[] = [],
): Change[] {
  const effects = [...new Set(fields)].map((field): Effect =>
    field === 'other' ? { field, words: [...new Set(words)] } : { field },
  );
  return [...effects, ...stated].map((effect) => ({ ...effect, aim, file }));
}

/** `patch` is one document: a list of JSON Patch operations, or an object to merge. */
export function patchChanges(patch: unknown, target: unknown, file: string): Change[] {
  if (isList(patch)) {
    const marks = patch.flatMap((each) =>
      peek(each, 'op') === 'test' ? [] : podMarksIn(peek(each, 'value'), stepsOf(each, 'path')),
    );
    const words = patch.flatMap((each) =>
      peek(each, 'op') === 'test'
        ? []
        : [...stepsOf(each, 'path'), ...stepsOf(each, 'from'), ...wordsIn([peek(each, 'value')])],
    );
    return changesOf(patch.flatMap(operationFields), words, aimOf(target), file, marks);
  }
  if (!isObject(patch)) return [];
  const { kind, metadata } = patch;
  const isAddress = (path: string): boolean => /^(?:kind|apiVersion|metadata)$/.test(path);
  const fields = [
    ...Object.entries(patch).flatMap(([key, value]) => (isAddress(key) ? [] : mergedFields(value, [key]))),
    ...['labels', 'annotations'].flatMap((key) => {
      const map = peek(metadata, key);
      return map === undefined ? [] : mergedFields(map, ['metadata', key]);
    }),
  ];
  const changes = changesOf(
    fields,
    wordsIn(patch),
    aimOf(target ?? { ...(isObject(metadata) ? metadata : {}), kind }),
    file,
    podMarksIn(patch, []),
  );
  return changes.map((change) => (change.field === 'containers' ? { ...change, names: containersIn(patch) } : change));
}

function containersIn(value: unknown): string[] {
  return Object.entries(isObject(value) || isList(value) ? value : {}).flatMap(([key, inner]) =>
    CONTAINER_LIST.test(key) ? [inner].flat().map((each) => peekText(each, 'name') ?? '') : containersIn(inner),
  );
}

export function replacementChanges(replacement: unknown, file: string): Change[] {
  return listAt(replacement, 'targets').flatMap((target) => {
    const paths = listAt(target, 'fieldPaths').map((path) =>
      [...String(path).matchAll(/\[([^\]]*)\]|(?:\\\.|[^.[])+/g)].map(([step, inner]) =>
        (inner ?? step).replaceAll('\\.', '.'),
      ),
    );
    return changesOf(paths.map(fieldAt), paths.flat(), aimOf(peek(target, 'select')), file);
  });
}
