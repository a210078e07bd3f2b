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

const DEPLOYS_WITH_PATCHES = /^(?=[^]*\bpatches\b)[^]*(?:kustomize\.toolkit\.fluxcd|argoproj)\.io\//;

/** What may change a file's objects on their way to a cluster, from anywhere in its repository. It runs no tool. */
export class Overlays {
  private readonly roots = new Map<string, string | undefined>();
  private readonly byRoot = new Map<string, (source: Source) => Passage[]>();

  /** An overlay usually lies beside its base, and so outside the paths that were named. */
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

/** The git checkout. Outside git only a file below a kustomization is worth a search, which may be of a whole disk. */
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

/** Flux and Argo CD patch what they deploy. Only a render tells which files that is, so their patches count for all. */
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
