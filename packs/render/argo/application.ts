import type { JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { entryAt } from '../../util/file-type';
import { identityOf, listAt, mapAt, nameOf, patched, peek, peekText, scalarAt } from '../fields';
import { isChart } from '../../manifests/files/charts';
import type { Chart } from '../helm/chart';
import { useChart } from '../helm/parts';
import { pullChart } from '../helm/pull';
import { renderChart } from '../helm/template';
import { buildKustomization } from '../kustomize/build';
import { readRecipe } from '../kustomize/recipe';
import { findKustomizationFile } from '../../kustomize/file';
import { isRemote } from '../../util/is-remote';
import { folderAt, repositoryAt } from '../remote/git';
import { RenderError, Rendering, Unrendered, withoutRepeats, type Locate, type RenderedObject } from '../rendering';
import type { Session } from '../session';
import type { Tree } from '../tree';
import { readDirectory } from './directory';
import { releaseOf, type Surroundings } from './helm-source';
import { withOptions } from './kustomize-source';

/** Argo CD's two names for the cluster that it runs in. */
export const OWN_CLUSTER = ['in-cluster', 'https://kubernetes.default.svc'];

const PLUGIN =
  'it uses a config management plugin, which podfit never runs. Pipe what the plugin generates to: podfit check -';
/** Argo CD never applies objects with these annotations: its own Skip hook, and Helm hooks that it does not support. */
const NEVER_APPLIED: readonly (readonly [string, RegExp])[] = [
  ['argocd.argoproj.io/hook', /^Skip$/],
  ['helm.sh/hook', /^(?:(?:test(?:-\w+)?|(?:pre|post)-rollback)(?:, *|$))+$/],
];

export function destinationOf(application: JsonObject): string {
  const destination = mapAt(application, 'spec', 'destination');
  return scalarAt(destination, 'name') ?? peekText(destination, 'server')?.replace(/\/$/, '') ?? 'in-cluster';
}

/** Renders an Argo CD Application as its repo server would. If several sources give one object, the last wins. */
export async function renderApplication(
  session: Session,
  { value, locate }: RenderedObject,
  into: Rendering,
): Promise<void> {
  const spec = mapAt(value, 'spec');
  const listed = listAt(spec, 'sources').map((source, index): [JsonObject, Path] => [
    mapAt(source),
    ['sources', index],
  ]);
  const single = peek(spec, 'source') == null ? ['sourceHydrator', 'drySource'] : ['source'];
  const sources: [JsonObject, Path][] = listed.length > 0 ? listed : [[mapAt(spec, ...single), single]];
  const namespace = scalarAt(spec, 'destination', 'namespace');
  const referred = (ref: string, way: string): Promise<Tree> => {
    const [source] = sources.find(([each]) => each.ref === ref) ?? [];
    if (source === undefined) throw new RenderError(`No source has the ref "${ref}".`);
    return treeOf(session, source, way);
  };

  const renderings = sources.map(([source, field]) => {
    const within: Locate = (path) => locate(['spec', ...field, ...path]);
    const around: Surroundings = { name: nameOf(value), namespace, referred, expand: expanderFor(value, source) };
    const isOnlyReferredTo = listed.length > 0 && source.path == null && source.chart == null && source.ref != null;
    return Rendering.of((each) => isOnlyReferredTo || renderSource(session, source, within, around, each), {
      spot: within([]),
    });
  });
  const parts = (await Promise.all(renderings)).map((rendering) => rendering.fillNamespace(namespace));
  for (const part of parts) into.addAllButObjects(part);
  into.objects = withoutRepeats(parts, identityOf).filter(({ value: object }) =>
    NEVER_APPLIED.every(([key, pattern]) => !pattern.test(peekText(object, 'metadata', 'annotations', key) ?? '')),
  );
}

function treeOf(session: Session, source: JsonObject, way = scalarAt(source, 'path')): Promise<Tree> {
  const url = peekText(source, 'repoURL');
  if (url === undefined) throw new RenderError('Its source has no repoURL.');
  return repositoryAt(session, url, scalarAt(source, 'targetRevision'), way);
}

/** Renders one source with the tool that Argo CD would choose: Helm, Kustomize, or none for plain manifests. */
async function renderSource(
  session: Session,
  given: JsonObject,
  locate: Locate,
  around: Surroundings,
  into: Rendering,
): Promise<void> {
  const helm = async (chart: () => Promise<Chart>, source: JsonObject): Promise<void> => {
    into.add(await renderChart(session, await releaseOf(chart, mapAt(source, 'helm'), around, into)));
  };
  const url = peekText(given, 'repoURL') ?? '';
  if (given.plugin != null && (given.chart != null || !session.ownAddress.is(url, scalarAt(given, 'path'))))
    throw new Unrendered(PLUGIN);
  const [, registry = url, artifact] = /^(oci:\/\/.*)\/([^/]+)\/?$/.exec(url) ?? [];
  const name = peekText(given, 'chart');
  if (name !== undefined || artifact !== undefined) {
    // Argo CD gives a registry of charts without its scheme.
    const repository = name === undefined ? registry : isRemote(url) ? url : `oci://${url}`;
    const version = scalarAt(given, 'targetRevision');
    return helm(() => pullChart(session, { repository, name: name ?? artifact ?? '', version }), given);
  }

  const tree = await treeOf(session, given);
  const folder = folderAt(session, tree, scalarAt(given, 'path') ?? '.', scalarAt(given, 'targetRevision'));
  let source = given;
  for (const override of ['.argocd-source.yaml', `.argocd-source-${around.name}.yaml`]) {
    const file = tree.resolve(folder, override);
    if (entryAt(file) !== 'file') continue;
    tree.use(file, into);
    source = patched(source, mapAt(tree.document(file)?.value));
  }
  const tool =
    (source.plugin == null
      ? ['kustomize', 'helm', 'directory'].find((key) => statesAnything(source[key]))
      : 'plugin') ??
    (findKustomizationFile(folder) === undefined ? (isChart(folder) ? 'helm' : 'directory') : 'kustomize');
  if (tool === 'plugin') {
    // A plugin's input files are not deployed as they are, so they are marked as used. At the root of a repository most
    // subfolders belong to other projects, and are left out.
    const isInput = (way: string): boolean => folder !== tree.root || /^templates(?:\/|$)|^[^/]+\.\w+$/.test(way);
    for (const { path } of tree.walk(folder, isInput)) tree.use(path, into);
    throw new Unrendered(PLUGIN);
  }
  if (tool === 'helm') {
    useChart({ tree, folder }, into);
    return helm(() => Promise.resolve({ tree, folder }), source);
  }
  if (tool === 'directory') readDirectory(tree, folder, mapAt(source, 'directory'), into);
  else {
    const recipe = readRecipe(tree, folder, into);
    if (recipe === undefined) throw new RenderError(`There is no kustomization in ${tree.nameOf(folder)}.`);
    const locateOption: Locate = (path) => locate(['kustomize', ...path]);
    into.add(await buildKustomization(session, withOptions(recipe, mapAt(source, 'kustomize'), locateOption, around)));
  }
}

/** Argo CD drops a tool's options if all have their defaults, so `directory: { recurse: false }` selects no tool. */
function statesAnything(options: unknown): boolean {
  return typeof options === 'object' && options !== null
    ? Object.values(options).some(statesAnything)
    : Boolean(options);
}

/** Returns a function that expands Argo CD's build environment variables, such as `$ARGOCD_APP_NAME`. */
function expanderFor(application: JsonObject, source: JsonObject): Surroundings['expand'] {
  const revision = scalarAt(source, 'targetRevision');
  const variables = new Map([
    ['NAME', nameOf(application)],
    ['NAMESPACE', scalarAt(application, 'spec', 'destination', 'namespace')],
    ['PROJECT_NAME', scalarAt(application, 'spec', 'project')],
    ['SOURCE_REPO_URL', peekText(source, 'repoURL')],
    ['SOURCE_PATH', peekText(source, 'path')],
    ['SOURCE_TARGET_REVISION', revision],
    // The commit is not known before the merge.
    ...['REVISION', 'REVISION_SHORT', 'REVISION_SHORT_8'].map((name) => [name, 'HEAD'] as const),
  ]);
  return (text) =>
    text.replace(/\$(?:\$|\{(\w+)\}|(\w+))/g, (_, braced?: string, bare?: string) => {
      const name = braced ?? bare;
      return name === undefined ? '$' : (variables.get(name.replace(/^ARGOCD_APP_|^.*/, '')) ?? '');
    });
}
