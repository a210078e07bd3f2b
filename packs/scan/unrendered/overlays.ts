import { dirname, join, relative, resolve } from 'node:path';
import { listAt, peek } from '../../../policies/kubernetes/field-reader';
import type { Passage, Unrendered } from '../../../policies/workloads/unrendered';
import { foldersAbove, isWithin, textOf, valuesIn } from '../../manifests/files/ancestors';
import { realOrSame } from '../../git/counterpart';
import { findGitRoot } from '../../git/repository';
import { findKustomizationFile } from '../../kustomize/file';
import { findRoles } from './kustomize';
import { findPatchChanges } from '../../kustomize/patch-changes';
import { findPatches } from '../../kustomize/patches';
import { findSources, type Source } from '../../manifests/files/sources';

/** A quick test for a Flux or Argo CD object that has patches, so that other files need not be parsed. */
const DEPLOYS_WITH_PATCHES = /^(?=[^]*\bpatches\b)[^]*(?:kustomize\.toolkit\.fluxcd|argoproj)\.io\//;

/**
 * Finds the kustomizations, Flux objects and Applications anywhere in a file's repository that may change its objects.
 * A fix needs this, because an edit of a base also reaches overlays that the run does not check. No tool is run.
 */
export class Overlays {
  private readonly roots = new Map<string, string | undefined>();
  private readonly byRoot = new Map<string, (source: Source) => Passage[]>();

  /** The whole repository is searched, since an overlay usually lies beside its base and so outside the given paths. */
  passagesOf(source: Source): readonly Passage[] {
    if (source.isPipe || source.path === undefined) return [];
    const folder = dirname(realOrSame(source.path));
    if (!this.roots.has(folder)) this.roots.set(folder, rootAround(folder));
    const root = this.roots.get(folder);
    if (root === undefined) return [];
    const find = this.byRoot.get(root) ?? this.search(root);
    this.byRoot.set(root, find);
    return find(source);
  }

  private search(root: string): (source: Source) => Passage[] {
    const sources = findSources([relative('.', root) || '.']);
    const roleOf = findRoles(sources, [root]);
    const deployers = sources.flatMap(patchesOfDeployer);
    return (source) => {
      const passages = roleOf(source)?.passages ?? [];
      return (passages.length > 0 ? passages : [[]]).map((passage) => [...passage, ...deployers]);
    };
  }
}

/**
 * Returns the folder to search for overlays, which is normally the git checkout. Outside git, a search could cover a
 * whole disk, so it is made only for a file that has a kustomization above it.
 */
function rootAround(start: string): string | undefined {
  const checkout = findGitRoot(start);
  if (checkout !== undefined) return checkout;
  const folders = [...foldersAbove({ name: '', path: join(start, 'file') })];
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
function patchesOfDeployer({ name, path = name }: Source): Unrendered[] {
  const text = textOf({ name, path }) ?? '';
  if (!DEPLOYS_WITH_PATCHES.test(text)) return [];
  const changes = (valuesIn(text) ?? [])
    .flatMap((value) => [peek(value, 'spec'), peek(value, 'spec', 'template', 'spec')])
    .flatMap((spec) => [
      spec,
      ...[peek(spec, 'source'), ...listAt(spec, 'sources')].map((each) => peek(each, 'kustomize')),
    ])
    .flatMap((holder) => findPatches({ patches: peek(holder, 'patches') }))
    .filter(({ isInline }) => isInline)
    .flatMap(({ text, target }) => (valuesIn(text) ?? []).flatMap((patch) => findPatchChanges(patch, target, name)));
  return changes.length === 0 ? [] : [{ file: name, advice: '', changes, hidden: [] }];
}
