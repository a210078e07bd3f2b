import { dirname, join, posix } from 'node:path';
import ignore from 'ignore';
import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { peekList, peekMap, mergeValues, peek, peekText } from '../fields';
import { buildKustomization } from '../kustomize/build';
import { listAddedComponents, editKustomization, loadKustomization, type KustomizeConfig } from '../kustomize/config';
import { findKustomizationFile } from '../../kustomize/file';
import { RenderError, type RenderedObject, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { toRelativePath, type FileTree } from '../tree';
import { readFluxReference, type FindObject } from './references';
import { openSourceFolder } from './sources';
import { substituteVariables } from './substitute';

/** Flux leaves these YAML files out of a source, unless the source sets `ignore`. */
const DEFAULT_IGNORED =
  '.github/ .circleci/ .travis.yml .gitlab-ci.yml appveyor.yml .drone.yml cloudbuild.yaml codeship-services.yml codeship-steps.yml .goreleaser.yml .sops.yaml .flux.yaml';

/** Renders a Flux Kustomization as kustomize-controller would, including its variable substitution. */
export async function renderFluxKustomization(
  session: RenderSession,
  { value, locate }: RenderedObject,
  find: FindObject,
  into: Rendering,
): Promise<void> {
  const spec = peekMap(value, 'spec');
  const source = readFluxReference(value, spec.sourceRef);
  if (source.kind === '') throw new RenderError('It names no source.');
  const { tree, folder } = await openSourceFolder(session, source, find, peekText(spec, 'path'));
  const config = readOrGenerateKustomization(tree, folder, into, peekText(find(source), 'spec', 'ignore'));
  const { targetNamespace: namespace, namePrefix, nameSuffix, patches, patchesStrategicMerge, patchesJson6902 } = spec;
  const edits = { namespace, namePrefix, nameSuffix, patches, components: listAddedComponents(config, spec) };
  const older = convertLegacyPatches({ patchesStrategicMerge, patchesJson6902 });
  const whole = editKustomization(config, { ...edits, ...older }, (path) => locate(['spec', ...path]));
  const images = mergeImages(peekList(config.value, 'images'), peekList(spec, 'images'));
  into.add(await buildFluxKustomization(session, { ...whole, value: { ...whole.value, ...images } }));
  substituteVariables(session, value, find, into);
  addCommonMetadata(spec, into);
}

/** Flux edits the file's entry for an image, if it has one. A tag and a digest replace each other. */
function mergeImages(written: readonly unknown[], edits: readonly unknown[]): { images?: JsonObject[] } {
  const images = written.map((image) => ({ ...peekMap(image) }));
  for (const { name, newName, newTag, digest } of edits.map((edit) => peekMap(edit))) {
    const image = images.find((each) => each.name === name);
    if (image === undefined) images.push({ name, newName, newTag, digest });
    else Object.assign(image, newName != null && { newName }, (newTag ?? digest) != null && { newTag, digest });
  }
  return edits.length > 0 ? { images } : {};
}

export function addCommonMetadata(spec: JsonObject, into: Rendering): void {
  if (peek(spec, 'commonMetadata') == null) return;
  const metadata = peekMap(spec, 'commonMetadata');
  into.objects = into.objects.map((object) => ({ ...object, value: mergeValues(object.value, { metadata }) }));
}

/** Before v1, Flux took these patches as objects. Kustomize takes them as text. */
export function convertLegacyPatches(spec: JsonObject): JsonObject {
  return {
    patchesStrategicMerge: peekList(spec, 'patchesStrategicMerge').map((patch) => JSON.stringify(patch)),
    patchesJson6902: peekList(spec, 'patchesJson6902').map((each) => ({
      ...peekMap(each),
      patch: JSON.stringify(peek(each, 'patch')),
    })),
  };
}

export function buildFluxKustomization(session: RenderSession, config: KustomizeConfig): Promise<Rendering> {
  // Flux accepts an empty kustomization, but Kustomize needs at least an empty list of resources.
  return buildKustomization(session, {
    ...config,
    value: { ...config.value, resources: config.value.resources ?? [] },
  });
}

/** Returns the folder's kustomization, or the one that Flux would generate if it has none. */
export function readOrGenerateKustomization(
  tree: FileTree,
  folder: string,
  into: Rendering,
  ignored?: string,
): KustomizeConfig {
  const own = loadKustomization(tree, folder, into);
  if (own) return own;
  const isIgnored = createSourceIgnore(tree, ignored);
  const hasKustomization = (relativePath: string): boolean =>
    relativePath !== '.' && findKustomizationFile(join(folder, relativePath)) !== undefined;
  const entries = tree.walk(
    folder,
    (relativePath, isFolder) =>
      (isFolder || /\.ya?ml$/.test(relativePath)) &&
      !hasKustomization(posix.dirname(relativePath)) &&
      !isIgnored(join(folder, relativePath), isFolder),
  );
  const resources = entries.flatMap(({ relativePath, isFolder }) =>
    !isFolder || hasKustomization(relativePath) ? `./${relativePath}` : [],
  );
  return { tree, folder, value: { resources }, locate: () => undefined };
}

/** A path is ignored by the source's `ignore` field or by a `.sourceignore` above it. The nearest rule wins. */
function createSourceIgnore(tree: FileTree, ignored: string | undefined): (path: string, isFolder: boolean) => boolean {
  const lists = new Map<string, ignore.Ignore>();
  const loadRules = (folder: string): ignore.Ignore => {
    const file = tree.resolve(folder, '.sourceignore');
    const own = getFileType(file) === 'file' ? tree.text(file) : '';
    const rules =
      folder !== tree.root ? [own] : ignored === undefined ? [...DEFAULT_IGNORED.split(' '), own] : [own, ignored];
    const list = ignore({ ignorecase: false, allowRelativePaths: true }).add(rules.join('\n'));
    lists.set(folder, list);
    return list;
  };
  return (path, isFolder) => {
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      const verdict = (lists.get(folder) ?? loadRules(folder)).test(
        toRelativePath(folder, path) + (isFolder ? '/' : ''),
      );
      if (verdict.ignored || verdict.unignored || folder === tree.root) return verdict.ignored;
    }
  };
}
