import type { JsonObject } from '../../policies/util/json';
import { realPathIfExists } from '../git/path-mapping';
import type { NamedPath } from '../manifests/files/ancestors';
import { findReferences, isInline, isRemoteReference, type KustomizeReference } from './references';

/** How the graph gets at files. A render stays inside the repository, while a plain check follows any path. */
export interface KustomizationLoader {
  /** Returns the folder's kustomization with normalized fields, or undefined if there is none. */
  read(folder: NamedPath): { file: NamedPath; fields: JsonObject } | undefined;
  /** Returns undefined for a reference that is not to be followed. */
  resolve(folder: NamedPath, reference: KustomizeReference): NamedPath | undefined;
}

export interface KustomizationNode {
  readonly folder: NamedPath;
  readonly file: NamedPath;
  readonly fields: JsonObject;
  readonly isComponent: boolean;
  /** The kustomizations that it lists, with Components last. */
  readonly children: KustomizationNode[];
  /** The kustomizations that list it. */
  readonly parents: Set<KustomizationNode>;
  /** The local paths that it lists and that are no kustomizations. They need not exist. */
  readonly files: NamedPath[];
  readonly remotes: KustomizeReference[];
}

/**
 * Finds which kustomizations list which, without building any. It starts at the given folders, and returns a node for
 * each kustomization there or listed from there. The graph may have cycles.
 */
export function readKustomizationGraph(folders: Iterable<NamedPath>, loader: KustomizationLoader): KustomizationNode[] {
  const nodes = new Map<string, KustomizationNode>();
  const load = (folder: NamedPath): KustomizationNode | undefined => {
    const key = realPathIfExists(folder.path);
    const found = nodes.has(key) ? undefined : loader.read(folder);
    if (found) {
      const isComponent = found.fields.kind === 'Component';
      nodes.set(key, { ...found, folder, isComponent, children: [], parents: new Set(), files: [], remotes: [] });
    }
    return nodes.get(key);
  };
  for (const folder of folders) load(folder);
  // The loop also visits the nodes that it adds.
  for (const node of nodes.values()) {
    for (const reference of findReferences(node.fields, 'kustomization').filter((each) => !isInline(each))) {
      if (isRemoteReference(node.folder.path, reference.target)) {
        node.remotes.push(reference);
        continue;
      }
      const listed = loader.resolve(node.folder, reference);
      const child = listed && load(listed);
      child?.parents.add(node);
      if (child) node.children.push(child);
      else if (listed) node.files.push(listed);
    }
    node.children.sort((a, b) => Number(a.isComponent) - Number(b.isComponent));
  }
  return [...nodes.values()];
}

/** Returns the node and all that can be reached from it, each once, nearest first. By default it follows children. */
export function findReachable(
  start: KustomizationNode,
  next: (node: KustomizationNode) => Iterable<KustomizationNode> = ({ children }) => children,
): KustomizationNode[] {
  const found = new Set([start]);
  for (const node of found) for (const each of next(node)) found.add(each);
  return [...found];
}
