import { isObject } from '../../policies/util/json';
import { peek, peekText } from '../../policies/kubernetes/field-reader';
import type { Change, Hidden } from '../../policies/workloads/unrendered';
import { inFolder, isFile, isWithin, textOf, valuesIn, type Folder } from '../manifests/files/ancestors';
import { listAt, patchChanges, replacementChanges } from './patches';

export const KUSTOMIZATION_FILES = ['kustomization.yaml', 'kustomization.yml', 'Kustomization'];
export const PATCH_LISTS = ['patchesStrategicMerge', 'patches', 'patchesJson6902'];
export const CHART_LISTS = ['helmCharts', 'helmChartInflationGenerator'];

/** What building it takes beyond the defaults. */
export type Need = 'helm' | 'plugins' | 'outer-files';

/** The settings of a built-in transformer, as the fields of a kustomization that do the same. */
const BUILT_IN: Readonly<Record<string, (settings: unknown) => object>> = {
  NamespaceTransformer: (settings) => ({ namespace: peek(settings, 'metadata', 'namespace') }),
  AnnotationsTransformer: (settings) => ({ commonAnnotations: peek(settings, 'annotations') }),
  LabelTransformer: (settings) => ({ commonLabels: peek(settings, 'labels') }),
  ReplicaCountTransformer: (settings) => ({ replicas: [peek(settings, 'replica')] }),
  PrefixTransformer: (settings) => ({ namePrefix: peek(settings, 'prefix') }),
  SuffixTransformer: (settings) => ({ nameSuffix: peek(settings, 'suffix') }),
  PrefixSuffixTransformer: (settings) => ({
    namePrefix: peek(settings, 'prefix'),
    nameSuffix: peek(settings, 'suffix'),
  }),
  PatchTransformer: (settings) => ({ patches: [settings] }),
  PatchJson6902Transformer: (settings) => ({
    patches: [{ path: peek(settings, 'path'), patch: peek(settings, 'jsonOp'), target: peek(settings, 'target') }],
  }),
  PatchStrategicMergeTransformer: (settings) => ({
    patches: [...listAt(settings, 'paths'), peek(settings, 'patches')],
  }),
  ReplacementTransformer: (settings) => ({ replacements: peek(settings, 'replacements') }),
  HelmChartInflationGenerator: (settings) => ({ helmCharts: [settings] }),
  ImageTagTransformer: () => ({}),
  ConfigMapGenerator: () => ({}),
  SecretGenerator: () => ({}),
};

export function kustomizationIn(folder: Folder): Folder | undefined {
  return KUSTOMIZATION_FILES.map((name) => inFolder(folder, name)).find(({ path }) => isFile(path));
}

/** What one kustomization file says that it does. Nothing here builds it. */
export class Kustomization {
  readonly isComponent: boolean;
  readonly resources: readonly string[];
  readonly components: readonly string[];
  readonly changes: Change[] = [];
  readonly hidden: Hidden[] = [];
  /** Absolute paths. These files hold parts of objects. */
  readonly patches: string[] = [];
  readonly needs = new Set<Need>();

  constructor(
    readonly folder: Folder,
    readonly file: Folder,
  ) {
    const [value] = valuesIn(textOf(file)) ?? [];
    const texts = (key: string): string[] => listAt(value, key).filter((each) => typeof each === 'string');
    this.isComponent = peek(value, 'kind') === 'Component';
    this.resources = [...texts('resources'), ...texts('bases')];
    this.components = texts('components');
    for (const resource of this.resources) this.locate(resource);
    this.readFields(value);
    for (const key of ['generators', 'transformers'] as const)
      for (const entry of texts(key)) this.readPlugins(entry, key);
  }

  private locate(way: string): Folder {
    const file = inFolder(this.folder, way);
    if (!isWithin(this.folder.path, file.path) && isFile(file.path)) this.needs.add('outer-files');
    return file;
  }

  private readFields(fields: unknown): void {
    const { changes, file } = this;
    for (const patch of PATCH_LISTS.flatMap((key) => listAt(fields, key))) this.readPatch(patch);
    const [value, prefix = '', suffix = ''] = ['namespace', 'namePrefix', 'nameSuffix'].map((key) =>
      peekText(fields, key),
    );
    if (value !== undefined) changes.push({ field: 'namespace', value });
    if (prefix + suffix !== '') changes.push({ field: 'name', prefix, suffix });
    for (const each of listAt(fields, 'labels')) {
      const reachesPod = peek(each, 'includeSelectors') === true || peek(each, 'includeTemplates') === true;
      this.readPairs('labels', peek(each, 'pairs'), reachesPod || listAt(each, 'fields').length > 0);
    }
    this.readPairs('labels', peek(fields, 'commonLabels'), true);
    this.readPairs('annotations', peek(fields, 'commonAnnotations'), true);
    for (const each of listAt(fields, 'replicas')) {
      const count = peek(each, 'count');
      const aim = { kind: 'Deployment|StatefulSet|Replica.*|Rollout', name: peekText(each, 'name') };
      changes.push({ field: 'replicas', value: typeof count === 'number' ? count : undefined, aim, file: file.name });
    }
    for (const each of listAt(fields, 'replacements')) {
      const way = peekText(each, 'path');
      const replacements = way === undefined ? [each] : (valuesIn(textOf(this.locate(way))) ?? []).flat();
      changes.push(...replacements.flatMap((replacement) => replacementChanges(replacement, file.name)));
    }
    if (CHART_LISTS.some((key) => listAt(fields, key).length > 0)) {
      this.needs.add('helm');
      this.hidden.push({ reason: 'Helm renders the pods of its charts out of sight', file: file.name });
    }
  }

  private readPairs(field: 'labels' | 'annotations', map: unknown, reachesPod: boolean): void {
    if (!isObject(map)) return;
    const pairs = Object.fromEntries(Object.entries(map).map(([key, value]) => [key, String(value)]));
    this.changes.push({ field, pairs, reachesPod });
  }

  private readPatch(entry: unknown): void {
    const isPath = typeof entry === 'string' && !isInline(entry);
    const way = isPath ? entry : peekText(entry, 'path');
    const inline = typeof entry === 'string' ? entry : peekText(entry, 'patch');
    if (way === undefined && inline === undefined) return;
    const file = way === undefined ? this.file : this.locate(way);
    if (way !== undefined) this.patches.push(file.path);
    const documents = valuesIn(way === undefined ? inline : textOf(file));
    // What cannot be read is reported, but is no ground for taking an error back.
    if (documents === undefined) this.changes.push({ field: 'containers', file: file.name });
    for (const patch of documents ?? []) this.changes.push(...patchChanges(patch, peek(entry, 'target'), file.name));
  }

  private readPlugins(entry: string, list: 'generators' | 'transformers'): void {
    for (const settings of valuesIn(isInline(entry) ? entry : textOf(this.locate(entry))) ?? [undefined]) {
      if (settings === null) continue;
      const kind = peekText(settings, 'kind') ?? '';
      const isPlugin = settings !== undefined && peek(settings, 'apiVersion') !== 'builtin';
      const asFields = !isPlugin && Object.hasOwn(BUILT_IN, kind) ? BUILT_IN[kind] : undefined;
      if (isPlugin) this.needs.add('plugins');
      if (asFields) this.readFields(asFields(settings));
      else if (list === 'generators') this.hidden.push({ reason: 'a generator makes objects out of sight' });
      else this.changes.push({ field: 'size', file: this.file.name });
    }
  }
}

function isInline(entry: string): boolean {
  return /\n|^\s*[{[]/.test(entry);
}
