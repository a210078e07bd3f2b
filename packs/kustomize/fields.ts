import { isList, isObject, type JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';

/** Kustomize reads two kinds of configuration: a kustomization, and that of a built-in generator or transformer. */
export type KustomizeConfigKind = 'kustomization' | 'plugin';

/**
 * What a referenced file is for. If a `resource` or a `generator` is missing, the other objects still come out right.
 * A `secret` is data that must never be shown.
 */
export type ReferenceRole = 'resource' | 'component' | 'generator' | 'plugin' | 'patch' | 'data' | 'secret' | 'other';

/** The fields that list patches, in the order in which Kustomize applies them. */
export const PATCH_LISTS = ['patchesStrategicMerge', 'patches', 'patchesJson6902'];
export const CHART_LISTS = ['helmCharts', 'helmChartInflationGenerator'];

type RolesByField = Readonly<Record<string, ReferenceRole>>;

function dataFields(prefix: string, role: ReferenceRole): RolesByField {
  return { [`${prefix}files.*`]: role, [`${prefix}envs.*`]: role, [`${prefix}env`]: role };
}

/** Every field from which Kustomize loads something, except those of Helm charts. `*` is any item of a list. */
export const REFERENCE_FIELDS: Readonly<Record<KustomizeConfigKind, RolesByField>> = {
  kustomization: {
    'resources.*': 'resource',
    'bases.*': 'resource',
    'components.*': 'component',
    'generators.*': 'generator',
    'patchesStrategicMerge.*': 'patch',
    // Before version 5, Kustomize took a bare path here.
    'patches.*': 'patch',
    'patches.*.path': 'patch',
    'patchesJson6902.*.path': 'patch',
    'transformers.*': 'plugin',
    'validators.*': 'plugin',
    'replacements.*.path': 'other',
    'configurations.*': 'other',
    'crds.*': 'other',
    'openapi.path': 'other',
    ...dataFields('configMapGenerator.*.', 'data'),
    ...dataFields('secretGenerator.*.', 'secret'),
  },
  plugin: {
    path: 'patch',
    'paths.*': 'patch',
    'replacements.*.path': 'other',
    targetFilePath: 'other',
    ...dataFields('', 'secret'),
  },
};

const under = (prefix: string, fields: readonly string[]): string[] => fields.map((field) => `${prefix}.${field}`);

const SELECTOR_FIELDS = ['kind', 'name', 'namespace', 'labelSelector', 'annotationSelector'];
const PATCH_FIELDS = ['patch', ...under('target', SELECTOR_FIELDS)];
const REPLACEMENT_FIELDS = under('replacements.*.targets.*', ['fieldPaths', ...under('select', SELECTOR_FIELDS)]);
const CHART_FIELDS = [
  ...['name', 'version', 'repo', 'chartHome', 'releaseName', 'namespace', 'kubeVersion', 'apiVersions', 'skipHooks'],
  ...['valuesFile', 'additionalValuesFiles', 'valuesInline', 'valuesMerge'],
  ...['chartName', 'chartVersion', 'chartRepoUrl', 'values', 'valuesLocal'],
];

/** The other fields that podfit reads or edits. */
const VALUE_FIELDS: Readonly<Record<KustomizeConfigKind, readonly string[]>> = {
  kustomization: [
    ...['kind', 'namespace', 'namePrefix', 'nameSuffix', 'commonLabels', 'commonAnnotations', 'images'],
    ...['buildMetadata', 'helmGlobals.chartHome'],
    ...under('labels.*', ['pairs', 'includeSelectors', 'includeTemplates', 'fields']),
    ...under('replicas.*', ['name', 'count']),
    ...PATCH_LISTS.flatMap((list) => under(`${list}.*`, PATCH_FIELDS)),
    ...CHART_LISTS.flatMap((list) => under(`${list}.*`, CHART_FIELDS)),
    ...REPLACEMENT_FIELDS,
  ],
  plugin: [
    ...['annotations', 'labels', 'prefix', 'suffix', 'replica.name', 'replica.count', 'jsonOp', 'patches'],
    ...PATCH_FIELDS,
    ...CHART_FIELDS,
    ...REPLACEMENT_FIELDS,
  ],
};

/** The known fields of a map, each with the known fields below it. */
type FieldTree = Map<string, FieldTree>;

function buildFieldTree(kind: KustomizeConfigKind): FieldTree {
  const root: FieldTree = new Map();
  for (const field of [...Object.keys(REFERENCE_FIELDS[kind]), ...VALUE_FIELDS[kind]]) {
    let tree = root;
    for (const step of field.split('.')) {
      const below = tree.get(step) ?? new Map<string, FieldTree>();
      tree.set(step, below);
      tree = below;
    }
  }
  return root;
}

const KNOWN_FIELDS = { kustomization: buildFieldTree('kustomization'), plugin: buildFieldTree('plugin') };

/** Go's JSON decoder takes a field's name in any letter case, and even with `ſ` for `s`. */
function isSameKey(written: string, field: string): boolean {
  return written.length === field.length && written.toUpperCase().toLowerCase() === field.toLowerCase();
}

/**
 * Gives each known field its documented spelling. Kustomize applies `Patches:` just as it does `patches:`, so
 * everything that reads a kustomization starts here. Users' own keys, such as those of labels, are left alone.
 */
export function normalizeFields(config: JsonObject, kind: KustomizeConfigKind): JsonObject {
  return normalize(config, KNOWN_FIELDS[kind]) as JsonObject;
}

function normalize(value: unknown, known: FieldTree | undefined): unknown {
  if (!known?.size) return value;
  if (isList(value)) return value.map((item) => normalize(item, known.get('*')));
  if (!isObject(value)) return value;
  const fields = new Map<string, unknown>();
  // Kustomize decodes the keys in sorted order. Of two spellings the later one wins, except that maps are merged.
  for (const key of Object.keys(value).sort()) {
    const name = [...known.keys()].find((field) => isSameKey(key, field)) ?? key;
    const [earlier, later] = [fields.get(name), normalize(value[key], known.get(name))];
    fields.set(name, isObject(earlier) && isObject(later) ? { ...earlier, ...later } : later);
  }
  return Object.fromEntries(fields);
}

/** Turns a path in the normalized fields back into the path in the file, so that its line can be looked up. */
export function toWrittenPath(written: unknown, [step, ...rest]: Path): Path {
  if (step === undefined) return [];
  if (typeof step === 'number') return [step, ...toWrittenPath(isList(written) ? written[step] : undefined, rest)];
  const map = isObject(written) ? written : {};
  const keys = Object.keys(map).sort();
  const key = keys.findLast((each) => isSameKey(each, step)) ?? step;
  return [key, ...toWrittenPath(map[key], rest)];
}
