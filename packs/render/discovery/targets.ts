import { isWithin } from '../../manifests/files/ancestors';
import type { InputSource } from '../../manifests/files/sources';
import { IN_CLUSTER_NAMES } from '../argo/application';
import { getObjectKey, peek } from '../fields';
import {
  Rendering,
  deduplicateObjects,
  type RenderFailure,
  type UnrenderedItem,
  type RenderedObject,
} from '../rendering';
import { toRelativePath } from '../tree';
import { OTHER_FILES } from './candidate';
import { collectUsedFiles, type TargetRender } from './render-candidates';
import type { RepositoryIndex } from './repository-index';
import type { TargetRoot } from './roots';

/** A set of objects that are deployed together, such as an overlay or all that Argo CD sends to one cluster. */
export interface RenderedTarget {
  readonly name: string;
  /** This target holds the files that no other target uses. */
  readonly isOtherFiles: boolean;
  /** The rendered objects, without the Applications, Flux Kustomizations and HelmReleases that were followed. */
  readonly objects: readonly RenderedObject[];
  /** Plain manifests that belong to the target as they are. They have not been read yet. */
  readonly sources: readonly InputSource[];
  readonly gaps: readonly UnrenderedItem[];
  readonly failures: readonly RenderFailure[];
  /** The real paths of the files that went into its renders. */
  readonly usedFiles: ReadonlySet<string>;
}

/** Groups the renders into targets. They are sorted by name, and the target for unused files comes last. */
export function groupIntoTargets(
  roots: readonly TargetRoot[],
  repository: RepositoryIndex,
  base: string,
): RenderedTarget[] {
  const nameTarget = createTargetNamer(roots, base);
  const renderings = new Map<string, Rendering[]>();
  for (const root of roots) {
    for (const part of root.renders) {
      const name = nameTarget(part, root);
      renderings.set(name, [...(renderings.get(name) ?? []), part.rendering]);
    }
  }

  const used = collectUsedFiles(roots.flatMap(({ renders }) => renders));
  const adopters = roots.flatMap(({ candidates }) =>
    candidates.filter(({ includesUnusedFiles }) => includesUnusedFiles),
  );
  const failed = [...renderings.values()].flat().filter(({ failures }) => failures.length > 0);
  const sources = new Map([[OTHER_FILES, repository.others.filter((source) => !isNamedInFailure(source, failed))]]);
  for (const [path, source] of repository.files) {
    if (used.has(path)) continue;
    const name = adopters.find(({ folder }) => isWithin(folder, path))?.name ?? OTHER_FILES;
    const list = sources.get(name) ?? [];
    sources.set(name, list);
    list.push(source);
  }

  // A chart that holds only Applications is not a target itself. Their destinations are.
  const declaring = new Set(
    roots.flatMap(({ renders }) =>
      renders.filter(({ hasDeployers }) => hasDeployers).map(({ rendering }) => rendering),
    ),
  );
  const onlyDeclares = (name: string): boolean =>
    !sources.has(name) &&
    (renderings.get(name) ?? []).every((each) => declaring.has(each) && each.isComplete && each.objects.length === 0);
  const names = [...renderings.keys()].filter((name) => name !== OTHER_FILES && !onlyDeclares(name)).sort();
  return [...names, OTHER_FILES].map((name) => {
    const parts = renderings.get(name) ?? [];
    const { gaps, failures, usedFiles } = parts.reduce((all, part) => all.addAllButObjects(part), new Rendering());
    // Only exact copies are removed. If copies differ, the rules check each one and the totals count the last.
    const objects = deduplicateObjects(parts, (object) => JSON.stringify(object));
    return {
      name,
      isOtherFiles: name === OTHER_FILES,
      objects,
      sources: sources.get(name) ?? [],
      gaps,
      failures,
      usedFiles,
    };
  });
}

/** An inaccessible file is reported only once: by the render that needed it, if there is one. */
function isNamedInFailure({ path, error }: InputSource, failed: readonly Rendering[]): boolean {
  if (path === undefined || error === undefined) return false;
  const isAbout = (failure: RenderFailure): boolean => failure.path !== undefined && isWithin(path, failure.path);
  return failed.some(({ usedFiles, failures }) => usedFiles.has(path) || failures.some(isAbout));
}

/** Returns a function that names the target of a render. The aliases of Argo CD's own cluster all get one name. */
function createTargetNamer(
  roots: readonly TargetRoot[],
  base: string,
): (part: TargetRender, root: TargetRoot) => string {
  const all = roots.flatMap(({ renders }) => renders);
  const own = IN_CLUSTER_NAMES.find((name) => all.some(({ target }) => target === name));
  const destinationOf = ({ target }: TargetRender): string =>
    IN_CLUSTER_NAMES.includes(target) ? (own ?? target) : target;

  // One Argo CD cannot hold two Applications of one name. So they belong to separate installations and clusters, and
  // their targets are told apart by folder.
  const specs = new Map<string, string>();
  const ambiguous = new Set<string>();
  for (const part of all) {
    if (part.application === undefined) continue;
    const key = `${destinationOf(part)} ${getObjectKey(part.application)}`;
    const spec = JSON.stringify(peek(part.application, 'spec') ?? null);
    if ((specs.get(key) ?? spec) !== spec) ambiguous.add(destinationOf(part));
    specs.set(key, spec);
  }
  return (part, { candidates: [entry] }) => {
    if (!part.isDestination) return part.target;
    const name = destinationOf(part);
    return entry && ambiguous.has(name) ? `${name} (${toRelativePath(base, entry.folder)})` : name;
  };
}
