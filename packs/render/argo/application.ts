import type { JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { getFileType } from '../../util/file-type';
import type { ClusterView } from '../cluster-view';
import { getObjectKey, peekList, peekMap, peekName, mergePatchObject, peek, peekText, peekScalar } from '../fields';
import { isChart } from '../../manifests/files/charts';
import type { Chart } from '../helm/chart';
import { markChartUsed } from '../helm/chart-files';
import { pullChart } from '../helm/pull';
import { renderChart } from '../helm/template';
import { buildKustomization } from '../kustomize/build';
import { loadKustomization } from '../kustomize/config';
import { findKustomizationFile } from '../../kustomize/file';
import { findSourceFolder, openRepository } from '../remote/git';
import { RenderError, Rendering, deduplicateObjects, type Locate, type RenderedObject } from '../rendering';
import type { RenderSession } from '../session';
import type { FileTree } from '../tree';
import { readDirectory } from './directory';
import { toHelmRelease, type ApplicationContext } from './helm-source';
import { applyKustomizeOptions } from './kustomize-source';
import { addManagedNamespace } from './managed-namespace';
import { findPluginTool } from './plugins';
import { readRemoteChart } from './remote-chart';

/** Argo CD never applies objects with these annotations: its own Skip hook, and Helm hooks that it does not support. */
const NEVER_APPLIED: readonly (readonly [string, RegExp])[] = [
  ['argocd.argoproj.io/hook', /^Skip$/],
  ['helm.sh/hook', /^(?:(?:test(?:-\w+)?|(?:pre|post)-rollback)(?:, *|$))+$/],
];

/** Renders an Argo CD Application as its repo server would. If several sources give one object, the last wins. */
export async function renderApplication(
  session: RenderSession,
  application: RenderedObject,
  { crdKinds }: ClusterView,
  into: Rendering,
): Promise<void> {
  const { value, locate } = application;
  const spec = peekMap(value, 'spec');
  const listed = peekList(spec, 'sources').map((source, index): [JsonObject, Path] => [
    peekMap(source),
    ['sources', index],
  ]);
  const single = peek(spec, 'source') == null ? ['sourceHydrator', 'drySource'] : ['source'];
  const sources: [JsonObject, Path][] = listed.length > 0 ? listed : [[peekMap(spec, ...single), single]];
  const namespace = peekScalar(spec, 'destination', 'namespace');
  const openRef = (ref: string, relativePath: string): Promise<FileTree> => {
    const [source] = sources.find(([each]) => each.ref === ref) ?? [];
    if (source === undefined) throw new RenderError(`No source has the ref "${ref}".`);
    return openSourceTree(session, source, relativePath);
  };

  const renderings = sources.map(([source, field]) => {
    const locateInSource: Locate = (path) => locate(['spec', ...field, ...path]);
    const app: ApplicationContext = {
      name: peekName(value),
      namespace,
      kubernetesVersion: session.options.kubernetesVersion,
      crdKinds,
      openRef,
      expand: createEnvExpander(value, source),
    };
    const isOnlyReferredTo = listed.length > 0 && source.path == null && source.chart == null && source.ref != null;
    return Rendering.capture((each) => isOnlyReferredTo || renderSource(session, source, locateInSource, app, each), {
      location: locateInSource([]),
    });
  });
  const parts = (await Promise.all(renderings)).map((rendering) => rendering.fillNamespace(namespace));
  for (const part of parts) into.addAllButObjects(part);
  into.objects = deduplicateObjects(parts, getObjectKey).filter(({ value: object }) =>
    NEVER_APPLIED.every(([key, pattern]) => !pattern.test(peekText(object, 'metadata', 'annotations', key) ?? '')),
  );
  addManagedNamespace(application, into);
}

function openSourceTree(
  session: RenderSession,
  source: JsonObject,
  relativePath = peekScalar(source, 'path'),
): Promise<FileTree> {
  const url = peekText(source, 'repoURL');
  if (url === undefined) throw new RenderError('Its source has no repoURL.');
  return openRepository(session, url, peekScalar(source, 'targetRevision'), relativePath);
}

/** Renders one source with the tool that Argo CD would choose: Helm, Kustomize, or none for plain manifests. */
async function renderSource(
  session: RenderSession,
  given: JsonObject,
  locate: Locate,
  app: ApplicationContext,
  into: Rendering,
): Promise<void> {
  const helm = async (chart: () => Promise<Chart>, source: JsonObject): Promise<void> => {
    const locateOption: Locate = (path) => locate(['helm', ...path]);
    into.add(await renderChart(session, await toHelmRelease(chart, peekMap(source, 'helm'), locateOption, app, into)));
  };
  const url = peekText(given, 'repoURL') ?? '';
  const readPlugin = ({ plugin }: JsonObject): ReturnType<typeof findPluginTool> | undefined =>
    plugin == null ? undefined : findPluginTool(session, peekMap(plugin));
  const plugin = readPlugin(given);
  if (plugin instanceof Error && (given.chart != null || !session.ownAddress.matches(url, peekScalar(given, 'path'))))
    throw plugin;
  const remote = given.chart == null && session.ownAddress.isListed(url) ? undefined : readRemoteChart(given);
  if (remote !== undefined) return helm(() => pullChart(session, remote), given);

  const tree = await openSourceTree(session, given);
  const folder = findSourceFolder(session, tree, peekScalar(given, 'path') ?? '.', peekScalar(given, 'targetRevision'));
  let source = given;
  for (const override of ['.argocd-source.yaml', `.argocd-source-${app.name}.yaml`]) {
    const file = tree.resolve(folder, override);
    if (getFileType(file) !== 'file') continue;
    tree.markUsed(file, into);
    source = mergePatchObject(source, peekMap(tree.document(file)?.value));
  }
  const tool =
    readPlugin(source) ??
    ['kustomize', 'helm', 'directory'].find((key) => hasNonDefaultValue(source[key])) ??
    (findKustomizationFile(folder) === undefined ? (isChart(folder) ? 'helm' : 'directory') : 'kustomize');
  if (tool instanceof Error) {
    // A plugin's input files are not deployed as they are, so they are marked as used. At the root of a repository most
    // subfolders belong to other projects, and are left out.
    const isInput = (relativePath: string): boolean =>
      folder !== tree.root || /^templates(?:\/|$)|^[^/]+\.\w+$/.test(relativePath);
    for (const { path } of tree.walk(folder, isInput)) tree.markUsed(path, into);
    throw tool;
  }
  if (tool === 'helm') {
    markChartUsed({ tree, folder }, into);
    return helm(() => Promise.resolve({ tree, folder }), source);
  }
  if (tool === 'directory') readDirectory(tree, folder, peekMap(source, 'directory'), into);
  else {
    const config = loadKustomization(tree, folder, into);
    if (config === undefined) throw new RenderError(`There is no kustomization in ${tree.displayName(folder)}.`);
    const locateOption: Locate = (path) => locate(['kustomize', ...path]);
    const edited = applyKustomizeOptions(config, peekMap(source, 'kustomize'), locateOption, app);
    into.add(await buildKustomization(session, { ...edited, crdKinds: app.crdKinds }));
  }
}

/** Argo CD drops a tool's options if all have their defaults, so `directory: { recurse: false }` selects no tool. */
function hasNonDefaultValue(options: unknown): boolean {
  return typeof options === 'object' && options !== null
    ? Object.values(options).some(hasNonDefaultValue)
    : Boolean(options);
}

/** Returns a function that expands Argo CD's build environment variables, such as `$ARGOCD_APP_NAME`. */
function createEnvExpander(application: JsonObject, source: JsonObject): ApplicationContext['expand'] {
  const revision = peekScalar(source, 'targetRevision');
  const variables = new Map([
    ['NAME', peekName(application)],
    ['NAMESPACE', peekScalar(application, 'spec', 'destination', 'namespace')],
    ['PROJECT_NAME', peekScalar(application, 'spec', 'project')],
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
