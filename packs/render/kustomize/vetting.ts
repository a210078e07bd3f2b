import { accessSync, constants, mkdirSync, readFileSync } from 'node:fs';
import { deepCopy, isList, valueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { entryAt } from '../../util/file-type';
import { CHART_LISTS, normalizeFields, type KustomizeConfigKind, type ReferenceRole } from '../../kustomize/fields';
import { findReferences, isInline, isRemoteReference, type KustomizeReference } from '../../kustomize/references';
import { kindOf, listAt, mapAt, peekText } from '../fields';
import { itemsOf, parseAll, readObjects } from '../objects';
import { RenderError, Rendering, Unrendered, type Locate, type RenderedObject, type Spot } from '../rendering';
import type { Session } from '../session';
import { wordsOfSecret } from '../tools/cause';
import { inflateChart } from './helm-charts';
import { patchesIn, type Patch } from './patches';
import { readRecipe, type Recipe } from './recipe';
import { fetchRemote } from './remote-base';
import { referenceTo, type Stage } from './stage';

const MOST_KUSTOMIZATIONS = 5000;
const DISPENSABLE: readonly ReferenceRole[] = ['resource', 'generator'];
const BY_HAND = 'which podfit never runs. Check the result with: kustomize build … | podfit check -';

/** The resources that a kustomization and its components have collected so far. */
interface Scope {
  /** The staged paths of the resources. */
  readonly files: Set<string>;
  /** Staged files of objects that podfit rendered itself. They are appended to `resources`. */
  readonly inflated: string[];
}

/**
 * Prepares a build so that Kustomize cannot read outside the repository, fetch without --allow-remote or run a plugin.
 * It follows every reference, copies the permitted files to the staging folder, and rewrites the references to match.
 */
export class Vetting {
  /** The patches, in the order in which Kustomize applies them. */
  readonly patches: Patch[] = [];
  readonly secrets: string[] = [];
  /** The locations of references to files that do not exist. */
  readonly missing: (Spot | undefined)[] = [];
  /** A patch, component or the like had to be left out, so no object of the build could be trusted. */
  isSpoilt = false;
  private readonly visited = new Map<string, Set<string>>();
  private count = 0;

  constructor(
    private readonly session: Session,
    private readonly stage: Stage,
    private readonly into: Rendering,
    /** Builds a folder that is listed under `generators` or `transformers`, to get its plugin configurations. */
    private readonly build: (recipe: Recipe) => Promise<Rendering>,
  ) {}

  /**
   * Stages a kustomization and returns the staged paths of its resources. A component also acts on the resources that
   * are `inherited` from its parent.
   */
  async addKustomization(
    recipe: Recipe,
    inherited: Iterable<string> = [],
    given: readonly RenderedObject[] = [],
  ): Promise<Set<string>> {
    const place = this.stage.placeOf(recipe.tree, recipe.folder);
    const scope: Scope = { files: new Set(inherited), inflated: [] };
    if (++this.count > MOST_KUSTOMIZATIONS)
      throw new RenderError(`The build includes more than the limit of ${MOST_KUSTOMIZATIONS} kustomizations.`);
    const known = this.visited.get(place);
    if (known) return known;
    this.visited.set(place, scope.files);

    this.addObjects(given, place, scope);
    const value = await this.vet(recipe, 'kustomization', scope);
    for (const list of CHART_LISTS) {
      for (const [index, entry] of listAt(value, list).entries())
        await this.addChart(recipe, [list, index], { ...mapAt(value, 'helmGlobals'), ...mapAt(entry) }, scope);
      value[list] = undefined;
    }
    if (scope.inflated.length > 0) value.resources = [value.resources ?? [], scope.inflated].flat();
    this.patches.push(...patchesIn(recipe, scope.files));
    this.stage.writeAs(place, 'kustomization.yaml', value);
    // A component is staged again for each parent, because it acts on different resources each time.
    if (kindOf(value) === 'Component') this.visited.delete(place);
    return scope.files;
  }

  /** Returns a copy in which each reference points into the staging folder. One that fails is reported and removed. */
  private async vet(recipe: Recipe, kind: KustomizeConfigKind, scope: Scope): Promise<JsonObject> {
    // What Argo CD or Flux added to the kustomization has not been normalized yet.
    const value = deepCopy(normalizeFields(recipe.value, kind));
    const replaced: [Path, string[]][] = [];
    for (const reference of findReferences(value, kind)) {
      try {
        replaced.push([reference.field, await this.follow(recipe, reference, scope)]);
      } catch (error) {
        this.into.record(error, recipe.locate(reference.field));
        this.isSpoilt ||= !DISPENSABLE.includes(reference.role);
        replaced.push([reference.field, []]);
      }
    }
    for (const [field, targets] of replaced.reverse()) {
      const [parent, last] = [valueAt(value, field.slice(0, -1)), field.at(-1) ?? ''];
      if (isList(parent)) parent.splice(Number(last), 1, ...targets);
      else (parent as JsonObject)[last] = targets[0];
    }
    return value;
  }

  private async follow(recipe: Recipe, reference: KustomizeReference, scope: Scope): Promise<string[]> {
    const { role, target, key } = reference;
    const from = this.stage.placeOf(recipe.tree, recipe.folder);
    if (role === 'plugin' || role === 'generator') return this.addPlugins(recipe, reference, scope);
    const keyed = (text: string): string[] => [key === undefined ? text : `${key}=${text}`];
    if (isInline(reference)) {
      // The patch is written to a file, because Kustomize would take inline text that does not parse for a path.
      const patches = parseAll(target, 'An inline patch').flatMap(({ value }) => itemsOf(value));
      return patches.map(({ value }) => referenceTo(this.stage.write(from, value), from));
    }
    const found = isRemoteReference(recipe.folder, target)
      ? await fetchRemote(this.session, reference)
      : { tree: recipe.tree, path: recipe.tree.resolve(recipe.folder, target) };
    if (found === undefined) {
      if (!/^https?:\/\//i.test(target)) throw new RenderError('The address of a file must be HTTP or HTTPS.');
      this.stage.downloads = true;
      return keyed(target);
    }
    const { tree, path } = found;
    if (entryAt(path) === 'folder') {
      // Without this check, an unreadable folder would only seem to lack a kustomization.
      accessSync(path, constants.R_OK | constants.X_OK);
      const place = this.stage.placeOf(tree, path);
      const inner = role === 'resource' || role === 'component' ? readRecipe(tree, path, this.into) : undefined;
      mkdirSync(place, { recursive: true });
      const files = inner && (await this.addKustomization(inner, role === 'component' ? scope.files : []));
      for (const file of files ?? []) scope.files.add(file);
      return keyed(referenceTo(place, from));
    }
    if (entryAt(path) === undefined) this.missing.push(recipe.locate(reference.field));
    tree.use(path, this.into);
    const place = this.stage.copy(tree, path, from);
    if (role === 'resource') scope.files.add(place);
    if (role === 'secret' && entryAt(path) === 'file') this.secrets.push(...wordsOfSecret(readFileSync(path, 'utf8')));
    return keyed(referenceTo(place, from));
  }

  /** The configurations of built-in plugins hold paths too, so they are checked and rewritten like a kustomization. */
  private async addPlugins(recipe: Recipe, reference: KustomizeReference, scope: Scope): Promise<string[]> {
    const from = this.stage.placeOf(recipe.tree, recipe.folder);
    const targets: string[] = [];
    for (const { value, locate } of await this.configurationsOf(recipe, reference)) {
      const kind = kindOf(value);
      if (isPodfitFunction(value)) continue;
      if (peekText(value, 'apiVersion') !== 'builtin' || !/^\w+(?:Transformer|Generator)$/.test(kind))
        throw new Unrendered(`it needs the Kustomize plugin ${kind}, ${BY_HAND}`);
      const plugin = { ...recipe, value: normalizeFields(value, 'plugin'), locate };
      if (kind === 'HelmChartInflationGenerator') await this.addChart(plugin, [], plugin.value, scope);
      else targets.push(referenceTo(this.stage.write(from, await this.vet(plugin, 'plugin', scope)), from));
    }
    return targets;
  }

  private async configurationsOf(recipe: Recipe, reference: KustomizeReference): Promise<RenderedObject[]> {
    const { tree, folder } = recipe;
    const { target, field } = reference;
    const locate: Locate = () => recipe.locate(field);
    if (isInline(reference))
      return parseAll(target, 'An inline plugin').flatMap(({ value }) =>
        itemsOf(value).map((item) => ({ ...item, locate })),
      );
    const path = isRemoteReference(folder, target) ? undefined : tree.resolve(folder, target);
    if (path !== undefined && entryAt(path) !== 'folder') return readObjects(tree, path, this.into);
    const built = await this.build({ tree, folder, locate, value: { resources: [target] } });
    this.into.addAllButObjects(built);
    this.isSpoilt ||= !built.isWhole && reference.role === 'plugin';
    return built.objects;
  }

  private async addChart(
    { tree, folder, locate }: Recipe,
    field: Path,
    entry: JsonObject,
    scope: Scope,
  ): Promise<void> {
    const from = this.stage.placeOf(tree, folder);
    const inflated = await Rendering.of(
      async (into) => into.add(await inflateChart(this.session, tree, folder, entry, into)),
      {
        spot: locate(field),
      },
    );
    this.into.addAllButObjects(inflated);
    this.addObjects(inflated.objects, from, scope);
  }

  private addObjects(objects: readonly RenderedObject[], from: string, scope: Scope): void {
    for (const object of objects) {
      const place = this.stage.write(from, object.value, object);
      scope.files.add(place);
      scope.inflated.push(referenceTo(place, from));
    }
  }
}

/** `podfit fn` only writes the flavors that a check finds anyway, so a build can do without it. */
function isPodfitFunction(configuration: unknown): boolean {
  const text = peekText(configuration, 'metadata', 'annotations', 'config.kubernetes.io/function') ?? '';
  return /\bpath: *["']?(?:\S*\/)?podfit["']?[\s,}]/.test(text) && /\bargs:[\s["'-]*fn\b/.test(text);
}
