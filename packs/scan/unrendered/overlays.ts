import { basename, dirname, join, relative, resolve } from 'node:path';
import { peekList, peek } from '../../../policies/kubernetes/field-reader';
import { getOrCreate } from '../../../policies/util/group-by';
import type { OverlayChain, UnrenderedSource } from '../../../policies/workloads/unrendered';
import { listAncestors, isWithin, tryReadText, tryParseValues } from '../../manifests/files/ancestors';
import { realPathIfExists } from '../../git/path-mapping';
import { createNestedCheckoutExclusion } from '../../git/ignored-files';
import { findGitRoot } from '../../git/repository';
import { findKustomizationFile, KUSTOMIZATION_FILES } from '../../kustomize/file';
import { findFileRoles } from './kustomize';
import { findPatchChanges } from '../../kustomize/patch-changes';
import { findPatches } from '../../kustomize/patches';
import { findSources, type InputSource } from '../../manifests/files/sources';

/** A quick test for a Flux or Argo CD object, so that other files need not be parsed. */
const DEPLOYER_GROUP = /(?:kustomize\.toolkit\.fluxcd|argoproj)\.io\//;

interface RepositoryOverlays {
  readonly getChains: (source: InputSource) => readonly OverlayChain[];
  /** The Flux objects and Applications that have patches. */
  readonly deployers: readonly UnrenderedSource[];
}

/**
 * Finds the kustomizations, Flux objects and Applications anywhere in a file's repository that may change its objects.
 * A fix needs this, because an edit of a base also reaches overlays that the run does not check. No tool is run.
 */
export class OverlayFinder {
  private readonly roots = new Map<string, string | undefined>();
  private readonly sourcesByRoot = new Map<string, InputSource[]>();
  private readonly byRoot = new Map<string, RepositoryOverlays>();

  /** No file outside `confinedTo` is opened. */
  constructor(private readonly confinedTo?: string) {}

  /** The whole repository is searched, since an overlay usually lies beside its base and so outside the given paths. */
  findChains(source: InputSource): readonly OverlayChain[] {
    const overlays = this.findAround(source);
    if (overlays === undefined) return [];
    const chains = overlays.getChains(source);
    return (chains.length > 0 ? chains : [[]]).map((chain) => [...chain, ...overlays.deployers]);
  }

  /** For each root kustomization that deploys the file, lists the kustomization files on the way, innermost first. */
  findKustomizations(source: InputSource): string[][] {
    return (this.findAround(source)?.getChains(source) ?? []).map((chain) => chain.map(({ file }) => file));
  }

  /** Whether the file's repository has a kustomization outside the folders. This reads no file, so it is cheap. */
  hasKustomizationOutside(source: InputSource, folders: readonly string[]): boolean {
    const root = this.findRoot(source);
    return (root === undefined ? [] : this.listSources(root)).some(
      ({ name, path = name }) =>
        KUSTOMIZATION_FILES.includes(basename(path)) && !folders.some((folder) => isWithin(folder, resolve(path))),
    );
  }

  private findAround(source: InputSource): RepositoryOverlays | undefined {
    const root = this.findRoot(source);
    return root === undefined ? undefined : getOrCreate(this.byRoot, root, () => this.search(root));
  }

  private findRoot({ isPipe, path }: InputSource): string | undefined {
    if (isPipe || path === undefined) return undefined;
    const folder = dirname(realPathIfExists(path));
    if (!this.roots.has(folder)) this.roots.set(folder, this.confine(findSearchRoot(folder)));
    return this.roots.get(folder);
  }

  private listSources(root: string): InputSource[] {
    const options = { confinedTo: this.confinedTo, exclusions: [createNestedCheckoutExclusion()] };
    return getOrCreate(this.sourcesByRoot, root, () => findSources([relative('.', root) || '.'], options));
  }

  private confine(root: string | undefined): string | undefined {
    const { confinedTo } = this;
    return root !== undefined && confinedTo !== undefined && !isWithin(confinedTo, root) ? confinedTo : root;
  }

  private search(root: string): RepositoryOverlays {
    const sources = this.listSources(root);
    const getRole = findFileRoles(sources, [root], this.confinedTo);
    return {
      getChains: (source) => getRole(source)?.overlayChains ?? [],
      deployers: sources.flatMap(readDeployerPatches),
    };
  }
}

/**
 * Returns the folder to search for overlays, which is normally the git checkout. Outside git, a search could cover a
 * whole disk, so it is made only for a file that has a kustomization above it.
 */
function findSearchRoot(start: string): string | undefined {
  const checkout = findGitRoot(start);
  if (checkout !== undefined) return checkout;
  const folders = [...listAncestors({ name: '', path: join(start, 'file') })];
  const outermost = folders.findLast((folder) => findKustomizationFile(folder.path) !== undefined)?.path;
  if (outermost === undefined) return undefined;
  return isWithin(outermost, process.cwd()) || !isWithin(process.cwd(), outermost)
    ? resolve(outermost, '..')
    : process.cwd();
}

/**
 * Reads the patches of the Flux Kustomizations and Argo CD Applications in a file. Only a render could tell which files
 * they deploy, so the patches are assumed to apply to all.
 */
function readDeployerPatches({ name, path = name }: InputSource): UnrenderedSource[] {
  const text = tryReadText({ name, path }) ?? '';
  if (!text.includes('patches') || !DEPLOYER_GROUP.test(text)) return [];
  const changes = (tryParseValues(text) ?? [])
    .flatMap((value) => [peek(value, 'spec'), peek(value, 'spec', 'template', 'spec')])
    .flatMap((spec) => [
      spec,
      ...[peek(spec, 'source'), ...peekList(spec, 'sources')].map((each) => peek(each, 'kustomize')),
    ])
    .flatMap((holder) => findPatches({ patches: peek(holder, 'patches') }))
    .filter(({ isInline }) => isInline)
    .flatMap(({ text, target }) =>
      (tryParseValues(text) ?? []).flatMap((patch) => findPatchChanges(patch, target, name)),
    );
  return changes.length === 0 ? [] : [{ file: name, advice: '', changes, hidden: [] }];
}
