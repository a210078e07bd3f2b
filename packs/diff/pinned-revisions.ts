import type { DiffInput, DiffSide, TargetSide } from '../../policies/diff/side';
import { matchInputs } from '../../policies/diff/diff-inputs';
import { peekText } from '../../policies/kubernetes/field-reader';
import { isList, isObject } from '../../policies/util/json';
import { exportCommit } from '../git/export-commit';
import { LocalRefs, type LocalRevision } from '../git/refs';
import { peekScalar } from '../render/fields';
import { readSourceRevision } from '../render/flux/sources';
import type { RevisionProvider } from '../render/remote/own-revisions';
import { findHighestVersion, isDefaultRevision, isSupportedRange, isVersionRange } from '../render/remote/versions';
import type { RenderRun } from '../render/run';

/**
 * Decides which files a diff renders for a source in this repository that names a revision.
 *
 * - A tag, a commit or a range of tags is exported from the checkout, since the working tree is not what it deploys.
 * - A branch is the working tree, because the change may be merged into it. Only when the change moves a source to or
 *   from a branch is that branch's own commit exported.
 * - The working tree also stands in for a revision that the checkout lacks. A move to or from one is not sized.
 */
export class PinnedRevisions implements RevisionProvider {
  private readonly refs = new LocalRefs(process.cwd());
  private readonly ownUrls = new Set<string>();
  private readonly movedBranches = new Set<string>();
  private readonly folders = new Map<string, string>();

  constructor(
    private readonly run: RenderRun,
    /** The commit that the change starts from. Undefined if the sides are not in the working directory's checkout. */
    private readonly base: string | undefined,
  ) {}

  open(url: string, revision: string): string | undefined {
    this.ownUrls.add(url);
    const found = this.findExported(revision);
    if (found === undefined) return undefined;
    const folder = this.folders.get(found.commit) ?? exportCommit(found.commit, [], this.run.newFolder(), true).root;
    this.folders.set(found.commit, folder);
    return folder;
  }

  /** Lists the revisions of this repository that an Application, or a Flux object and its sources, name. */
  describe(definitions: readonly unknown[]): Pick<DiffInput, 'revisions' | 'missingRevision' | 'exportedRevision'> {
    const collect = (value: unknown): string[] => {
      if (isList(value)) return value.flatMap(collect);
      if (!isObject(value)) return [];
      if (!this.ownUrls.has(peekText(value, 'repoURL') ?? peekText(value, 'spec', 'url') ?? ''))
        return Object.values(value).flatMap(collect);
      const revision =
        peekScalar(value, 'targetRevision') ?? peekScalar(value, 'revision') ?? readSourceRevision(value);
      // An ApplicationSet's template may hold a placeholder, which the Applications that it generates have filled in.
      return revision === undefined || isDefaultRevision(revision) || revision.includes('{{') ? [] : [revision];
    };
    const revisions = this.ownUrls.size === 0 ? [] : collect(definitions);
    return {
      revisions,
      missingRevision: revisions.find((revision) => this.find(revision) === undefined),
      exportedRevision: revisions.find((revision) => this.findExported(revision) !== undefined),
    };
  }

  /** Notes the branches that the change moves a source to or from. If there are new ones, the sides must be read again. */
  noteMovedBranches(before: readonly TargetSide[], after: readonly TargetSide[]): boolean {
    const known = this.movedBranches.size;
    const oldByName = new Map<string, DiffSide>(before.map((side) => [side.name, side]));
    for (const side of after.filter(() => this.ownUrls.size > 0)) {
      for (const [old, current] of matchInputs(oldByName.get(side.name) ?? side, side).pairs) {
        const isOnBoth = (each: string): boolean => old.revisions.includes(each) && current.revisions.includes(each);
        for (const revision of [...old.revisions, ...current.revisions])
          if (!isOnBoth(revision) && this.isOtherBranch(revision)) this.movedBranches.add(revision);
      }
    }
    return this.movedBranches.size > known;
  }

  /** A branch at the base or at the checked-out commit is taken for the one that the change goes into. */
  private isOtherBranch(revision: string): boolean {
    const { commit, isBranch = false } = this.find(revision) ?? {};
    return isBranch && ['HEAD', this.base ?? []].flat().every((ref) => this.refs.resolve(ref) !== commit);
  }

  /** Returns undefined where the working tree is rendered for the revision. */
  private findExported(revision: string): LocalRevision | undefined {
    const found = isDefaultRevision(revision) ? undefined : this.find(revision);
    return found?.isBranch && !this.movedBranches.has(revision) ? undefined : found;
  }

  private find(revision: string): LocalRevision | undefined {
    if (this.base === undefined) return undefined;
    const isRange = isVersionRange(revision) && isSupportedRange(revision);
    return this.refs.find((isRange ? findHighestVersion(this.refs.tags, revision) : undefined) ?? revision);
  }
}
