import { basename } from 'node:path';
import { listSome } from '../../../policies/util/words';
import { peekText } from '../../../policies/kubernetes/field-reader';
import type { HiddenObjects, OverlayChain, UnrenderedSource } from '../../../policies/workloads/unrendered';
import {
  listAncestors,
  quoteFolder,
  joinNamedPath,
  isWithin,
  tryReadText,
  tryParseValues,
  type NamedPath,
} from '../../manifests/files/ancestors';
import { ADD_RENDER } from './advice';
import { realPathIfExists } from '../../git/path-mapping';
import { findKustomizationFile, readKustomizationFields } from '../../kustomize/file';
import {
  findReachable,
  readKustomizationGraph,
  type KustomizationLoader,
  type KustomizationNode,
} from '../../kustomize/graph';
import type { KustomizeReference } from '../../kustomize/references';
import { KustomizationSummary } from '../../kustomize/summary';
import { mayBeManifest, type InputSource } from '../../manifests/files/sources';

/** How the kustomizations of a run use one file. */
export interface KustomizeFileRole {
  /** The file is a patch, so it holds only parts of objects and cannot be checked alone. */
  readonly isPatch: boolean;
  /** The kustomizations to report when this file is read: the one that it is, or those that use it as a patch. */
  readonly unrendered: readonly UnrenderedSource[];
  /** For each root kustomization that deploys the file, the kustomizations that it goes through, innermost first. */
  readonly overlayChains: readonly OverlayChain[];
}

type Summarize = (node: KustomizationNode) => KustomizationSummary;

const listsObjects = ({ role }: KustomizeReference): boolean => role === 'resource' || role === 'component';
const componentsOf = ({ children }: KustomizationNode): KustomizationNode[] =>
  children.filter(({ isComponent }) => isComponent);
/** A Component with one parent is reported as part of that parent. One that several share gets its own finding. */
const isPartOfParent = ({ isComponent, parents }: KustomizationNode): boolean => isComponent && parents.size === 1;

type MayOpen = (path: string) => boolean;

function createLoader(mayOpen: MayOpen): KustomizationLoader {
  return {
    read(folder) {
      const name = findKustomizationFile(folder.path);
      const file = name === undefined ? undefined : joinNamedPath(folder, name);
      return file && mayOpen(file.path) ? { file, fields: readKustomizationFields(file) ?? {} } : undefined;
    },
    resolve: (folder, reference) => (listsObjects(reference) ? joinNamedPath(folder, reference.target) : undefined),
  };
}

/** Lists the folders of the sources and all those above them, each once. */
function listEnclosingFolders(sources: readonly InputSource[]): Iterable<NamedPath> {
  const folders = new Map<string, NamedPath>();
  for (const source of sources) {
    for (const folder of listAncestors(source)) {
      if (folders.has(folder.path)) break;
      folders.set(folder.path, folder);
    }
  }
  return folders.values();
}

function buildAdvice(node: KustomizationNode, summarize: Summarize): Pick<UnrenderedSource, 'advice' | 'pipeFrom'> {
  const users = findReachable(node, ({ isComponent, parents }) => (isComponent ? parents : []));
  const [first, ...others] = users.filter(({ isComponent }) => !isComponent);
  if (first === undefined)
    return {
      advice: 'A Component cannot be built alone. Check it with --render, together with an overlay that lists it.',
    };
  const what = others.length === 0 ? 'the result' : `the ${others.length + 1} overlays that list it, the first`;
  return { advice: `${ADD_RENDER}, or check ${what} with:`, pipeFrom: formatBuildCommand(first, summarize) };
}

function formatBuildCommand(node: KustomizationNode, summarize: Summarize): string {
  const needs = new Set(findReachable(node).flatMap((each) => [...summarize(each).requirements]));
  const words = [
    needs.has('plugins') ? 'kustomize build --enable-alpha-plugins --enable-exec' : 'kubectl kustomize',
    ...(needs.has('helm') ? ['--enable-helm'] : []),
    ...(needs.has('outer-files') ? ['--load-restrictor LoadRestrictionsNone'] : []),
  ];
  return [...words, quoteFolder(node.folder)].join(' ');
}

/** Finds what a kustomization deploys that the run does not read. A base that the run reads gets its own finding. */
function findHiddenObjects(
  node: KustomizationNode,
  summarize: Summarize,
  isRead: (file: NamedPath) => boolean,
  mayOpen: MayOpen,
): HiddenObjects[] {
  const parts = findReachable(node, ({ children }) =>
    children.filter((child) => isPartOfParent(child) || !isRead(child.file)),
  );
  const unread = parts.flatMap(({ files }) => files).filter((file) => !isRead(file));
  const names = listSome([...new Set(unread.map(({ name }) => name))], 2);
  const readKinds = (file: NamedPath): string[] | undefined =>
    tryParseValues(mayOpen(file.path) ? tryReadText(file) : undefined)?.flatMap(
      (value) => peekText(value, 'kind') ?? [],
    );
  return [
    ...parts.flatMap((part) => summarize(part).hidden),
    // A URL may hold a token, so none is quoted.
    ...(parts.some(({ remotes }) => remotes.some(listsObjects)) ? [{ reason: 'it lists remote resources' }] : []),
    ...unread.map((file) => ({
      reason: `it deploys files outside of what is checked (${names})`,
      kinds: readKinds(file),
    })),
  ];
}

/**
 * Reads the kustomizations in and above the sources' folders, and returns a function that tells how they use a file.
 * `givenPaths` are the absolute paths that the user named. No file outside `confinedTo` is opened.
 */
export function findFileRoles(
  sources: readonly InputSource[],
  givenPaths: readonly string[],
  confinedTo?: string,
): (source: InputSource) => KustomizeFileRole | undefined {
  const mayOpen: MayOpen = (path) => confinedTo === undefined || isWithin(confinedTo, realPathIfExists(path));
  const nodes = readKustomizationGraph(listEnclosingFolders(sources), createLoader(mayOpen));
  if (nodes.length === 0) return () => undefined;
  const read = new Set(sources.flatMap(({ path }) => (path === undefined ? [] : realPathIfExists(path))));
  // An unread manifest under the given paths was excluded on purpose, so it is not reported as missing.
  const isRead = ({ path }: NamedPath): boolean =>
    read.has(realPathIfExists(path)) ||
    (mayBeManifest(basename(path)) && givenPaths.some((each) => isWithin(each, path)));
  const roles = new Map<string, { isPatch: boolean; unrendered: UnrenderedSource[]; overlayChains: OverlayChain[] }>();
  const getRole = (path: string): NonNullable<ReturnType<typeof roles.get>> => {
    const key = realPathIfExists(path);
    const role = roles.get(key) ?? { isPatch: false, unrendered: [], overlayChains: [] };
    roles.set(key, role);
    return role;
  };

  const summaries = new Map<KustomizationNode, KustomizationSummary>();
  const summarize: Summarize = (node) => {
    const summary = summaries.get(node) ?? new KustomizationSummary(node.folder, node.file, node.fields, mayOpen);
    summaries.set(node, summary);
    return summary;
  };

  const reported = new Map<KustomizationNode, UnrenderedSource>();
  for (const node of nodes.filter((each) => !isPartOfParent(each))) {
    const parts = findReachable(node, ({ children }) => children.filter(isPartOfParent));
    const unrendered = {
      file: node.file.name,
      ...buildAdvice(node, summarize),
      changes: parts.toReversed().flatMap((part) => summarize(part).changes),
      hidden: findHiddenObjects(node, summarize, isRead, mayOpen),
    };
    reported.set(node, unrendered);
    for (const path of parts.flatMap((part) => summarize(part).patches)) getRole(path).isPatch = true;
    for (const path of parts.flatMap((part) => [part.file.path, ...summarize(part).patches]))
      getRole(path).unrendered.push(unrendered);
  }

  const listFiles = (node: KustomizationNode): Set<string> =>
    new Set(findReachable(node).flatMap(({ files }) => files.map(({ path }) => path)));
  for (const root of nodes.filter(({ parents }) => parents.size === 0)) {
    const overlayChains = new Map<string, UnrenderedSource[]>();
    for (const node of findReachable(root)) {
      if (node.isComponent && node !== root) continue;
      const steps = findReachable(node, componentsOf)
        .flatMap((each) => reported.get(each) ?? [])
        .toReversed();
      for (const path of listFiles(node))
        overlayChains.set(path, [...new Set([...steps, ...(overlayChains.get(path) ?? [])])]);
    }
    for (const [path, chain] of overlayChains) getRole(path).overlayChains.push(chain);
  }
  return ({ path }) => {
    const role = path === undefined ? undefined : roles.get(realPathIfExists(path));
    return role && { ...role, isPatch: role.isPatch && role.overlayChains.length === 0 };
  };
}
