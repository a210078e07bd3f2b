import { accessSync, constants, readFileSync } from 'node:fs';
import { deepCopy, isList, getValueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { getFileType } from '../../util/file-type';
import { quoteFolder } from '../../manifests/files/ancestors';
import { CHART_LISTS, normalizeFields, type KustomizeConfigKind, type ReferenceRole } from '../../kustomize/fields';
import { findReferences, isInline, isRemoteReference, type KustomizeReference } from '../../kustomize/references';
import { peekKind, peekList, peekMap, peekText } from '../fields';
import { flattenLists, parseAll, readManifestObjects } from '../objects';
import {
  RenderError,
  Rendering,
  NotRenderedError,
  type Locate,
  type RenderedObject,
  type SourceLocation,
} from '../rendering';
import type { RenderSession } from '../session';
import { listSecretForms } from '../tools/error-summary';
import { FileTree } from '../tree';
import { inflateChart, keepsChartNamespaces, markHelmGenerated } from './helm-charts';
import type { PartialKustomization } from './partial-build';
import { listBuildPatches, type BuildPatch } from './patches';
import { loadKustomization, type KustomizeConfig } from './config';
import { fetchRemoteReference } from './remote-base';
import { toRelativeReference, type StagingFolder } from './staging-folder';

const MAX_KUSTOMIZATIONS = 5000;
const OMITTABLE_ROLES: readonly ReferenceRole[] = ['resource', 'generator'];
/** Stands among a kustomization's resources for those that had to be left out. */
const OMITTED = '';
const MANUAL_BUILD_ADVICE = 'which podfit never runs. If you trust it, check the result, for example with:';

/** The resources that a kustomization and its components have collected so far. */
interface CollectedResources {
  /** The staged paths of the resources. */
  readonly files: Set<string>;
  /** Staged files of objects that podfit rendered itself. They are appended to `resources`. */
  readonly inflated: string[];
  /** The namespace of the kustomization, or else of the nearest one above it that has one. */
  readonly namespace: string | undefined;
}

/** What a kustomization gets from outside. */
interface StagingContext {
  /** The resources of its parent, which a component acts on too. */
  readonly inherited?: Iterable<string>;
  /** Objects that podfit has already rendered, and that are added to its resources. */
  readonly given?: readonly RenderedObject[];
  readonly namespace?: string;
}

/**
 * Prepares a build so that Kustomize cannot read outside the repository, fetch without --allow-remote or run a plugin.
 * It follows every reference, copies the permitted files to the staging folder, and rewrites the references to match.
 */
export class KustomizationStager {
  /** The patches, in the order in which Kustomize applies them. */
  readonly patches: BuildPatch[] = [];
  readonly secrets: string[] = [];
  /** The locations of references to files that do not exist. */
  readonly missing: (SourceLocation | undefined)[] = [];
  /** A patch, component or the like had to be left out, so no object of the build could be trusted. */
  isUnreliable = false;
  /** The kustomizations that lack resources, by their staged folder. */
  readonly partial = new Map<string, PartialKustomization>();
  private readonly visited = new Map<string, CollectedResources>();
  /** The staged objects of charts that took their namespace from a kustomization. */
  private readonly namespacedByParent = new Set<string>();
  private count = 0;

  constructor(
    private readonly session: RenderSession,
    private readonly stage: StagingFolder,
    private readonly into: Rendering,
    /** Builds a folder that is listed under `generators` or `transformers`, to get its plugin configurations. */
    private readonly build: (config: KustomizeConfig) => Promise<Rendering>,
    private readonly crdKinds?: readonly string[],
  ) {}

  /** Stages a kustomization and returns the staged paths of its resources. */
  async addKustomization(config: KustomizeConfig, context: StagingContext): Promise<Set<string>> {
    const { inherited, given = [] } = context;
    const namespace = peekText(config.value, 'namespace') ?? context.namespace;
    const stagedPath = this.stage.toStagedPath(config.tree, config.folder);
    const collected: CollectedResources = { files: new Set(inherited), inflated: [], namespace };
    if (++this.count > MAX_KUSTOMIZATIONS)
      throw new RenderError(`The build includes more than the limit of ${MAX_KUSTOMIZATIONS} kustomizations.`);
    const known = this.visited.get(stagedPath);
    if (known) return known.files;
    this.visited.set(stagedPath, collected);

    this.addObjects(given, stagedPath, collected);
    const value = await this.rewriteReferences(config, 'kustomization', collected);
    for (const list of CHART_LISTS) {
      for (const [index, entry] of peekList(value, list).entries())
        await this.addChart(config, [list, index], { ...peekMap(value, 'helmGlobals'), ...peekMap(entry) }, collected);
      // Without its charts, the kustomization may be empty, which Kustomize refuses.
      if (value[list] != null) value.resources ??= [];
      value[list] = undefined;
    }
    if (collected.inflated.length > 0) value.resources = [value.resources ?? [], collected.inflated].flat();
    if (collected.files.has(OMITTED)) value.resources ??= [];
    this.patches.push(...listBuildPatches(config, collected.files));
    this.stage.writeAs(stagedPath, 'kustomization.yaml', value);
    if (collected.files.has(OMITTED))
      this.partial.set(stagedPath, { value, hasResources: collected.files.size > 1, location: config.locate([]) });
    // A component is staged again for each parent, because it acts on different resources each time.
    if (peekKind(value) === 'Component') this.visited.delete(stagedPath);
    return collected.files;
  }

  /** Returns a copy in which each reference points into the staging folder. One that fails is reported and removed. */
  private async rewriteReferences(
    config: KustomizeConfig,
    kind: KustomizeConfigKind,
    collected: CollectedResources,
  ): Promise<JsonObject> {
    // What Argo CD or Flux added to the kustomization has not been normalized yet.
    const value = deepCopy(normalizeFields(config.value, kind));
    const replaced: [Path, string[]][] = [];
    for (const reference of findReferences(value, kind)) {
      try {
        replaced.push([reference.field, await this.stageReference(config, reference, collected)]);
      } catch (error) {
        this.into.record(error, config.locate(reference.field));
        this.isUnreliable ||= !OMITTABLE_ROLES.includes(reference.role);
        collected.files.add(OMITTED);
        replaced.push([reference.field, []]);
      }
    }
    for (const [field, targets] of replaced.reverse()) {
      const [parent, last] = [getValueAt(value, field.slice(0, -1)), field.at(-1) ?? ''];
      if (isList(parent)) parent.splice(Number(last), 1, ...targets);
      else (parent as JsonObject)[last] = targets[0];
    }
    return value;
  }

  private async stageReference(
    config: KustomizeConfig,
    reference: KustomizeReference,
    collected: CollectedResources,
  ): Promise<string[]> {
    const { role, target, key } = reference;
    const from = this.stage.toStagedPath(config.tree, config.folder);
    if (role === 'plugin' || role === 'generator') return this.addPlugins(config, reference, collected);
    const keyed = (text: string): string[] => [key === undefined ? text : `${key}=${text}`];
    if (isInline(reference)) {
      // The patch is written to a file, because Kustomize would take inline text that does not parse for a path.
      const patches = parseAll(target, 'An inline patch').flatMap(({ value }) => flattenLists(value));
      return patches.map(({ value }) => toRelativeReference(this.stage.write(from, value), from));
    }
    const found = isRemoteReference(config.folder, target)
      ? await fetchRemoteReference(this.session, reference)
      : { tree: config.tree, path: config.tree.resolve(config.folder, target) };
    if (found === undefined) {
      if (!/^https?:\/\//i.test(target)) throw new RenderError('The address of a file must be HTTP or HTTPS.');
      this.stage.downloads = true;
      return keyed(target);
    }
    const { tree, path } = found;
    if (getFileType(path) === 'folder') {
      // Without this check, an unreadable folder would only seem to lack a kustomization.
      accessSync(path, constants.R_OK | constants.X_OK);
      const inner = role === 'resource' || role === 'component' ? loadKustomization(tree, path, this.into) : undefined;
      const base = inner && this.separateByNamespace(inner, collected.namespace);
      const stagedPath = this.stage.toStagedPath(base?.tree ?? tree, path);
      this.stage.input.addFolder(stagedPath);
      const inherited = role === 'component' ? collected.files : [];
      const files = base && (await this.addKustomization(base, { inherited, namespace: collected.namespace }));
      for (const file of files ?? []) collected.files.add(file);
      return keyed(toRelativeReference(stagedPath, from));
    }
    if (getFileType(path) === undefined) this.missing.push(config.locate(reference.field));
    tree.markUsed(path, this.into);
    const stagedPath = this.stage.copy(tree, path, from);
    if (role === 'resource') collected.files.add(stagedPath);
    if (role === 'secret' && getFileType(path) === 'file')
      this.secrets.push(...listSecretForms(readFileSync(path, 'utf8')));
    return keyed(toRelativeReference(stagedPath, from));
  }

  /** Two overlays of one build may give the charts of a base different namespaces. Each then needs its own copy. */
  private separateByNamespace(base: KustomizeConfig, parentNamespace: string | undefined): KustomizeConfig {
    const { tree, folder, value } = base;
    const known = this.visited.get(this.stage.toStagedPath(tree, folder));
    if (known === undefined || known.namespace === (peekText(value, 'namespace') ?? parentNamespace)) return base;
    if (![...known.files].some((file) => this.namespacedByParent.has(file))) return base;
    return { ...base, tree: new FileTree(tree.root, this.session.options.base, tree.findOrigin) };
  }

  /** The configurations of built-in plugins hold paths too, so they are checked and rewritten like a kustomization. */
  private async addPlugins(
    config: KustomizeConfig,
    reference: KustomizeReference,
    collected: CollectedResources,
  ): Promise<string[]> {
    const from = this.stage.toStagedPath(config.tree, config.folder);
    const targets: string[] = [];
    for (const { value, locate } of await this.readPluginConfigs(config, reference, collected)) {
      const kind = peekKind(value);
      if (isPodfitFunction(value)) continue;
      if (peekText(value, 'apiVersion') !== 'builtin' || !/^\w+(?:Transformer|Generator)$/.test(kind))
        throw new NotRenderedError(
          `it needs the Kustomize plugin ${kind}, ${MANUAL_BUILD_ADVICE}`,
          `kustomize build --enable-alpha-plugins --enable-exec ${quoteFolder({ name: config.tree.displayName(config.folder), path: config.folder })}`,
        );
      const plugin = { ...config, value: normalizeFields(value, 'plugin'), locate };
      if (kind === 'HelmChartInflationGenerator') await this.addChart(plugin, [], plugin.value, collected);
      else
        targets.push(
          toRelativeReference(this.stage.write(from, await this.rewriteReferences(plugin, 'plugin', collected)), from),
        );
    }
    return targets;
  }

  private async readPluginConfigs(
    config: KustomizeConfig,
    reference: KustomizeReference,
    collected: CollectedResources,
  ): Promise<RenderedObject[]> {
    const { tree, folder } = config;
    const { target, field } = reference;
    const locate: Locate = () => config.locate(field);
    if (isInline(reference))
      return parseAll(target, 'An inline plugin').flatMap(({ value }) =>
        flattenLists(value).map((item) => ({ ...item, locate })),
      );
    const path = isRemoteReference(folder, target) ? undefined : tree.resolve(folder, target);
    if (path !== undefined && getFileType(path) !== 'folder') return readManifestObjects(tree, path, this.into);
    const built = await this.build({ tree, folder, locate, value: { resources: [target] } });
    this.into.addAllButObjects(built);
    this.isUnreliable ||= !built.isComplete && reference.role === 'plugin';
    if (!built.isComplete) collected.files.add(OMITTED);
    return built.objects;
  }

  private async addChart(
    { tree, folder, locate }: KustomizeConfig,
    field: Path,
    entry: JsonObject,
    collected: CollectedResources,
  ): Promise<void> {
    const from = this.stage.toStagedPath(tree, folder);
    const locateInEntry: Locate = (path) => locate([...field, ...path]);
    const keepsNamespace = await keepsChartNamespaces(this.session);
    // The configuration of a generator, which has no field in a kustomization, inherits no namespace.
    const inherits = keepsNamespace && field.length > 0 && peekText(entry, 'namespace') === undefined;
    const options = { namespace: inherits ? collected.namespace : undefined, crdKinds: this.crdKinds };
    const inflated = await Rendering.capture(
      async (into) =>
        into.add(
          await inflateChart(this.session, { tree, folder, value: entry, locate: locateInEntry }, options, into),
        ),
      { location: locate(field) },
    );
    this.into.addAllButObjects(inflated);
    if (!inflated.isComplete) collected.files.add(OMITTED);
    const objects = keepsNamespace ? inflated.objects.map(markHelmGenerated) : inflated.objects;
    for (const stagedPath of this.addObjects(objects, from, collected))
      if (inherits) this.namespacedByParent.add(stagedPath);
  }

  private addObjects(objects: readonly RenderedObject[], from: string, collected: CollectedResources): string[] {
    return objects.map((object) => {
      const stagedPath = this.stage.write(from, object.value, object);
      collected.files.add(stagedPath);
      collected.inflated.push(toRelativeReference(stagedPath, from));
      return stagedPath;
    });
  }
}

/** `podfit fn` only writes the flavors that a check finds anyway, so a build can do without it. */
function isPodfitFunction(configuration: unknown): boolean {
  const text = peekText(configuration, 'metadata', 'annotations', 'config.kubernetes.io/function') ?? '';
  return /\bpath: *["']?(?:\S*\/)?podfit["']?[\s,}]/.test(text) && /\bargs:[\s["'-]*fn\b/.test(text);
}
