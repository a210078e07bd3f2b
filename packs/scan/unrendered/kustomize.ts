import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { listSome } from '../../../policies/util/words';
import { peekText } from '../../../policies/kubernetes/field-reader';
import type { Hidden, Passage, Unrendered } from '../../../policies/workloads/unrendered';
import { foldersAbove, folderWord, inFolder, isWithin, textOf, valuesIn, type Folder } from '../../manifests/files/ancestors';
import { ADD_RENDER } from './advice';
import { realOrSame } from '../../git/counterpart';
import { Kustomization, kustomizationIn } from '../../kustomize/kustomization';
import { mayBeManifest, type Source } from '../../manifests/files/sources';

const REMOTE = /^(?:\w+:\/\/|git::|[\w.-]+@[\w.-]+[:/]|github\.com[:/])/i;

/** What the kustomizations of a run mean for one of its files. */
export interface Role {
  /** It holds parts of objects, which only Kustomize can make sense of. */
  readonly isPatch: boolean;
  /** The kustomizations that it is, or is a patch of. */
  readonly unrendered: readonly Unrendered[];
  /** One for each root that deploys it. */
  readonly passages: readonly Passage[];
}

/** A kustomization, with what it lists looked up. `files` has all that is no kustomization. */
interface Node {
  readonly own: Kustomization;
  readonly bases: Node[];
  readonly components: Node[];
  readonly files: Folder[];
  /** Those that list it. */
  readonly users: Set<Node>;
  remotes: number;
}

/** The node and all that it leads to, each once, outermost first. */
function reach(start: Node, next: (node: Node) => readonly Node[]): Node[] {
  const found = new Set([start]);
  for (const node of found) for (const each of next(node)) found.add(each);
  return [...found];
}

const listedBy = ({ bases, components }: Node): Node[] => [...bases, ...components];
const withComponents = (node: Node): Node[] => reach(node, ({ components }) => components);
/** A Component is a part of the one that lists it. One that several share is a cause of its own. */
const isPart = ({ own, users }: Node): boolean => own.isComponent && users.size === 1;

/** The kustomizations in and above the sources' folders, and those that they list. */
function findNodes(sources: readonly Source[]): Node[] {
  const nodes = new Map<string, Node>();
  const nodeIn = (folder: Folder): Node | undefined => {
    const file = kustomizationIn(folder);
    if (file === undefined) return undefined;
    const key = realOrSame(folder.path);
    if (!nodes.has(key))
      nodes.set(key, {
        own: new Kustomization(folder, file),
        bases: [],
        components: [],
        files: [],
        users: new Set(),
        remotes: 0,
      });
    return nodes.get(key);
  };
  const searched = new Set<string>();
  for (const source of sources) {
    for (const folder of foldersAbove(source)) {
      if (searched.has(folder.path)) break;
      searched.add(folder.path);
      nodeIn(folder);
    }
  }
  for (const node of nodes.values()) {
    const { folder, resources, components } = node.own;
    for (const way of [...resources, ...components]) {
      const place = inFolder(folder, way);
      const listed = nodeIn(place);
      listed?.users.add(node);
      if (listed) (listed.own.isComponent ? node.components : node.bases).push(listed);
      else if (REMOTE.test(way) && !existsSync(place.path)) node.remotes++;
      else node.files.push(place);
    }
  }
  return [...nodes.values()];
}

function adviceFor(node: Node): string {
  const users = reach(node, ({ own, users }) => (own.isComponent ? [...users] : []));
  const [first, ...others] = users.filter(({ own }) => !own.isComponent);
  if (first === undefined)
    return 'A Component cannot be built alone. Check it with --render, together with an overlay that lists it.';
  const what = others.length === 0 ? 'the result' : `the ${others.length + 1} overlays that list it, the first`;
  return `${ADD_RENDER}, or check ${what} with: ${buildCommand(first)} | podfit check -`;
}

function buildCommand(node: Node): string {
  const needs = new Set(reach(node, listedBy).flatMap(({ own }) => [...own.needs]));
  const words = [
    needs.has('plugins') ? 'kustomize build --enable-alpha-plugins --enable-exec' : 'kubectl kustomize',
    ...(needs.has('helm') ? ['--enable-helm'] : []),
    ...(needs.has('outer-files') ? ['--load-restrictor LoadRestrictionsNone'] : []),
  ];
  return [...words, folderWord(node.own.folder)].join(' ');
}

/** What a kustomization brings in that the run does not read. A base that the run reads speaks for itself. */
function hiddenBy(node: Node, isRead: (file: Folder) => boolean): Hidden[] {
  const parts = reach(node, (each) => listedBy(each).filter((next) => isPart(next) || !isRead(next.own.file)));
  const unread = parts.flatMap(({ files }) => files).filter((file) => !isRead(file));
  const names = listSome([...new Set(unread.map(({ name }) => name))], 2);
  const kindsIn = (file: Folder): string[] | undefined =>
    valuesIn(textOf(file))?.flatMap((value) => peekText(value, 'kind') ?? []);
  return [
    ...parts.flatMap(({ own }) => own.hidden),
    // An address may hold a token, so none is quoted.
    ...(parts.some(({ remotes }) => remotes > 0) ? [{ reason: 'it lists remote resources' }] : []),
    ...unread.map((file) => ({
      reason: `it deploys files outside of what is checked (${names})`,
      kinds: kindsIn(file),
    })),
  ];
}

/** `given` has the absolute paths that the user named. */
export function findRoles(sources: readonly Source[], given: readonly string[]): (source: Source) => Role | undefined {
  const nodes = findNodes(sources);
  if (nodes.length === 0) return () => undefined;
  const read = new Set(sources.flatMap(({ path }) => (path === undefined ? [] : realOrSame(path))));
  // What is excluded was left out on purpose.
  const isRead = ({ path }: Folder): boolean =>
    read.has(realOrSame(path)) || (mayBeManifest(basename(path)) && given.some((each) => isWithin(each, path)));
  const roles = new Map<string, { isPatch: boolean; unrendered: Unrendered[]; passages: Passage[] }>();
  const roleOf = (path: string): NonNullable<ReturnType<typeof roles.get>> => {
    const key = realOrSame(path);
    const role = roles.get(key) ?? { isPatch: false, unrendered: [], passages: [] };
    roles.set(key, role);
    return role;
  };

  const units = new Map<Node, Unrendered>();
  for (const node of nodes.filter((each) => !isPart(each))) {
    const parts = reach(node, ({ components }) => components.filter(isPart)).map(({ own }) => own);
    const unrendered = {
      file: node.own.file.name,
      advice: adviceFor(node),
      changes: parts.toReversed().flatMap(({ changes }) => changes),
      hidden: hiddenBy(node, isRead),
    };
    units.set(node, unrendered);
    for (const path of parts.flatMap(({ patches }) => patches)) roleOf(path).isPatch = true;
    for (const path of parts.flatMap(({ file, patches }) => [file.path, ...patches]))
      roleOf(path).unrendered.push(unrendered);
  }

  const filesOf = (node: Node): Set<string> =>
    new Set(reach(node, listedBy).flatMap(({ files }) => files.map(({ path }) => path)));
  for (const root of nodes.filter(({ users }) => users.size === 0)) {
    const passages = new Map<string, Unrendered[]>();
    for (const node of reach(root, listedBy)) {
      if (node.own.isComponent && node !== root) continue;
      const steps = withComponents(node)
        .flatMap((each) => units.get(each) ?? [])
        .toReversed();
      for (const path of filesOf(node)) passages.set(path, [...new Set([...steps, ...(passages.get(path) ?? [])])]);
    }
    for (const [path, passage] of passages) roleOf(path).passages.push(passage);
  }
  return ({ path }) => {
    const role = path === undefined ? undefined : roles.get(realOrSame(path));
    return role && { ...role, isPatch: role.isPatch && role.passages.length === 0 };
  };
}
