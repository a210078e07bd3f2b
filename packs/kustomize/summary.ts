import { isObject, type JsonObject } from '../../policies/util/json';
import { peekList, peek, peekText } from '../../policies/kubernetes/field-reader';
import type { OverlayChange, HiddenObjects } from '../../policies/workloads/unrendered';
import {
  joinNamedPath,
  isFile,
  isWithin,
  tryReadText,
  tryParseValues,
  type NamedPath,
} from '../manifests/files/ancestors';
import { CHART_LISTS, normalizeFields, type KustomizeConfigKind } from './fields';
import { findPatchChanges, findReplacementChanges } from './patch-changes';
import { findPatches, type PatchEntry } from './patches';
import { findReferences, isInline, type KustomizeReference } from './references';

/** What `kustomize build` must be allowed to use, each by a flag of its own. */
export type BuildRequirement = 'helm' | 'plugins' | 'outer-files';

/** Translates the configuration of each built-in plugin into the kustomization fields that do the same. */
const BUILT_IN_PLUGINS: Readonly<Record<string, (settings: unknown) => object>> = {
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
    patchesStrategicMerge: peekList(settings, 'paths'),
    patches: [{ patch: peek(settings, 'patches') }],
  }),
  ReplacementTransformer: (settings) => ({ replacements: peek(settings, 'replacements') }),
  HelmChartInflationGenerator: (settings) => ({ helmCharts: [settings] }),
  ImageTagTransformer: () => ({}),
  ConfigMapGenerator: () => ({}),
  SecretGenerator: () => ({}),
};

/** What one kustomization may do to the objects that it lists. It is read from the fields, without a build. */
export class KustomizationSummary {
  readonly changes: OverlayChange[] = [];
  /** The objects that it brings in and that only a build can show, such as those of a Helm chart. */
  readonly hidden: HiddenObjects[] = [];
  /** The absolute paths of its patch files. */
  readonly patches: string[] = [];
  readonly requirements = new Set<BuildRequirement>();

  constructor(
    private readonly folder: NamedPath,
    private readonly file: NamedPath,
    fields: JsonObject,
    /** A file that may not be opened counts as one that cannot be read. */
    private readonly mayOpen: (path: string) => boolean = () => true,
  ) {
    this.noteOuterFiles(fields, 'kustomization');
    this.readFields(fields);
    for (const reference of findReferences(fields, 'kustomization'))
      if (reference.role === 'generator' || reference.role === 'plugin') this.readPlugins(reference);
  }

  /** By default Kustomize refuses a file outside the kustomization's folder. */
  private noteOuterFiles(fields: JsonObject, kind: KustomizeConfigKind): void {
    const paths = findReferences(fields, kind).map(({ target }) => joinNamedPath(this.folder, target).path);
    if (paths.some((path) => !isWithin(this.folder.path, path) && isFile(path))) this.requirements.add('outer-files');
  }

  private readFile(path: string): unknown[] | undefined {
    const file = joinNamedPath(this.folder, path);
    return this.mayOpen(file.path) ? tryParseValues(tryReadText(file)) : undefined;
  }

  private readFields(fields: unknown): void {
    const { changes, file } = this;
    for (const patch of findPatches(fields)) this.readPatch(patch);
    const [value, prefix = '', suffix = ''] = ['namespace', 'namePrefix', 'nameSuffix'].map((key) =>
      peekText(fields, key),
    );
    if (value !== undefined) changes.push({ field: 'namespace', value });
    if (prefix + suffix !== '') changes.push({ field: 'name', prefix, suffix });
    for (const each of peekList(fields, 'labels')) {
      const reachesPod = peek(each, 'includeSelectors') === true || peek(each, 'includeTemplates') === true;
      this.readPairs('labels', peek(each, 'pairs'), reachesPod || peekList(each, 'fields').length > 0);
    }
    this.readPairs('labels', peek(fields, 'commonLabels'), true);
    this.readPairs('annotations', peek(fields, 'commonAnnotations'), true);
    for (const each of peekList(fields, 'replicas')) {
      const count = peek(each, 'count');
      const patchTarget = { kind: 'Deployment|StatefulSet|Replica.*|Rollout', name: peekText(each, 'name') };
      changes.push({
        field: 'replicas',
        value: typeof count === 'number' ? count : undefined,
        target: patchTarget,
        file: file.name,
      });
    }
    const listed = peekList(fields, 'replacements').flatMap((each) => {
      const path = peekText(each, 'path');
      return path === undefined ? [each] : (this.readFile(path) ?? []).flat();
    });
    // Kustomize takes any letter case in a file of replacements too.
    for (const each of peekList(normalizeFields({ replacements: listed }, 'kustomization'), 'replacements'))
      changes.push(...findReplacementChanges(each, file.name));
    if (CHART_LISTS.some((key) => peekList(fields, key).length > 0)) {
      this.requirements.add('helm');
      this.hidden.push({ reason: 'its Helm charts are not rendered', file: file.name });
    }
  }

  private readPairs(field: 'labels' | 'annotations', map: unknown, reachesPod: boolean): void {
    if (!isObject(map)) return;
    const pairs = Object.fromEntries(Object.entries(map).map(([key, value]) => [key, String(value)]));
    this.changes.push({ field, pairs, reachesPod });
  }

  private readPatch({ text, isInline, target }: PatchEntry): void {
    const file = isInline ? this.file : joinNamedPath(this.folder, text);
    if (!isInline) this.patches.push(file.path);
    const documents = isInline ? tryParseValues(text) : this.readFile(text);
    // An unreadable patch counts as one that may add a container: it is reported, and it withdraws no error.
    if (documents === undefined) this.changes.push({ field: 'containers', file: file.name });
    for (const patch of expandLists(documents ?? [])) this.changes.push(...findPatchChanges(patch, target, file.name));
  }

  /** A plugin that podfit does not know, or cannot read, may generate any object or change any size. */
  private readPlugins(reference: KustomizeReference): void {
    const { field, role, target } = reference;
    const documents = isInline(reference) ? tryParseValues(target) : this.readFile(target);
    for (const settings of expandLists(documents ?? [undefined])) {
      if (settings === null) continue;
      const kind = peekText(settings, 'kind') ?? '';
      const isExternal = settings !== undefined && peek(settings, 'apiVersion') !== 'builtin';
      const toFields = !isExternal && Object.hasOwn(BUILT_IN_PLUGINS, kind) ? BUILT_IN_PLUGINS[kind] : undefined;
      if (isExternal) this.requirements.add('plugins');
      // Kustomize fails the build if a validator changes an object.
      if (field[0] === 'validators') continue;
      if (toFields && isObject(settings)) {
        const normalized = normalizeFields(settings, 'plugin');
        this.noteOuterFiles(normalized, 'plugin');
        this.readFields(toFields(normalized));
      } else if (role === 'generator') this.hidden.push({ reason: 'its generators are not run' });
      else this.changes.push({ field: 'size', file: this.file.name });
    }
  }
}

/** Kustomize takes the items of a `List` as it does separate documents. */
function expandLists(documents: readonly unknown[]): unknown[] {
  return documents.flatMap((document) => {
    const items = peekText(document, 'kind')?.endsWith('List') ? peekList(document, 'items') : [];
    return items.length > 0 ? expandLists(items) : [document];
  });
}
