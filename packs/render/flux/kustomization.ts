import { dirname, join, posix } from 'node:path';
import ignore from 'ignore';
import type { JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { listAt, mapAt, overlaid, peek, peekText } from '../fields';
import { buildKustomization } from '../kustomize/build';
import { componentsOf, edited, readRecipe, type Recipe } from '../kustomize/recipe';
import { findKustomizationFile } from '../../kustomize/file';
import { RenderError, type RenderedObject, type Rendering } from '../rendering';
import type { Session } from '../session';
import { wayTo, type Tree } from '../tree';
import { wantedBy, type Find } from './cluster';
import { sourceFolder } from './sources';
import { substitute } from './substitute';

/** Flux leaves these YAML files out of a source, unless the source sets `ignore`. */
const IGNORED =
  '.github/ .circleci/ .travis.yml .gitlab-ci.yml appveyor.yml .drone.yml cloudbuild.yaml codeship-services.yml codeship-steps.yml .goreleaser.yml .sops.yaml .flux.yaml';

/** Renders a Flux Kustomization as kustomize-controller would, including its variable substitution. */
export async function renderFluxKustomization(
  session: Session,
  { value, locate }: RenderedObject,
  find: Find,
  into: Rendering,
): Promise<void> {
  const spec = mapAt(value, 'spec');
  const wanted = wantedBy(value, spec.sourceRef);
  if (wanted.kind === '') throw new RenderError('It names no source.');
  const { tree, folder } = await sourceFolder(session, wanted, find, peekText(spec, 'path'));
  const recipe = fluxRecipe(tree, folder, into, peekText(find(wanted), 'spec', 'ignore'));
  const {
    targetNamespace: namespace,
    namePrefix,
    nameSuffix,
    patches,
    images,
    patchesStrategicMerge,
    patchesJson6902,
  } = spec;
  const edits = { namespace, namePrefix, nameSuffix, patches, images, components: componentsOf(recipe, spec) };
  const older = olderPatches({ patchesStrategicMerge, patchesJson6902 });
  const whole = edited(recipe, { ...edits, ...older }, (path) => locate(['spec', ...path]));
  into.add(await buildFluxRecipe(session, whole));
  substitute(session, value, find, into);
  addCommonMetadata(spec, into);
}

export function addCommonMetadata(spec: JsonObject, into: Rendering): void {
  if (peek(spec, 'commonMetadata') == null) return;
  const metadata = mapAt(spec, 'commonMetadata');
  into.objects = into.objects.map((object) => ({ ...object, value: overlaid(object.value, { metadata }) }));
}

/** Before v1, Flux took these patches as objects. Kustomize takes them as text. */
export function olderPatches(holder: JsonObject): JsonObject {
  return {
    patchesStrategicMerge: listAt(holder, 'patchesStrategicMerge').map((patch) => JSON.stringify(patch)),
    patchesJson6902: listAt(holder, 'patchesJson6902').map((each) => ({
      ...mapAt(each),
      patch: JSON.stringify(peek(each, 'patch')),
    })),
  };
}

export function buildFluxRecipe(session: Session, recipe: Recipe): Promise<Rendering> {
  // Flux accepts an empty kustomization, but Kustomize needs at least an empty list of resources.
  return buildKustomization(session, { ...recipe, value: { resources: [], ...recipe.value } });
}

/** Returns the folder's kustomization, or the one that Flux would generate if it has none. */
export function fluxRecipe(tree: Tree, folder: string, into: Rendering, ignored?: string): Recipe {
  const own = readRecipe(tree, folder, into);
  if (own) return own;
  const isIgnored = ignorer(tree, ignored);
  const isWhole = (way: string): boolean => way !== '.' && findKustomizationFile(join(folder, way)) !== undefined;
  const entries = tree.walk(
    folder,
    (way, isFolder) =>
      (isFolder || /\.ya?ml$/.test(way)) && !isWhole(posix.dirname(way)) && !isIgnored(join(folder, way), isFolder),
  );
  const resources = entries.flatMap(({ way, isFolder }) => (!isFolder || isWhole(way) ? `./${way}` : []));
  return { tree, folder, value: { resources }, locate: () => undefined };
}

/** A path is ignored by the source's `ignore` field or by a `.sourceignore` above it. The nearest rule wins. */
function ignorer(tree: Tree, ignored: string | undefined): (path: string, isFolder: boolean) => boolean {
  const lists = new Map<string, ignore.Ignore>();
  const listIn = (folder: string): ignore.Ignore => {
    const file = tree.resolve(folder, '.sourceignore');
    const own = entryAt(file) === 'file' ? tree.text(file) : '';
    const rules = folder !== tree.root ? [own] : ignored === undefined ? [...IGNORED.split(' '), own] : [own, ignored];
    const list = ignore({ ignorecase: false, allowRelativePaths: true }).add(rules.join('\n'));
    lists.set(folder, list);
    return list;
  };
  return (path, isFolder) => {
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      const verdict = (lists.get(folder) ?? listIn(folder)).test(wayTo(folder, path) + (isFolder ? '/' : ''));
      if (verdict.ignored || verdict.unignored || folder === tree.root) return verdict.ignored;
    }
  };
}
