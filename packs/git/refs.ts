import { spawnSync } from 'node:child_process';
import { findProgram } from '../util/programs';

/** What a revision that a source names means in a checkout. */
export interface LocalRevision {
  readonly commit: string;
  readonly isBranch: boolean;
}

/** The branches, tags and commits of a checkout. Outside git, or without the program, there are none. */
export class LocalRefs {
  private refs: Map<string, string> | undefined;
  private readonly commits = new Map<string, string | undefined>();

  constructor(private readonly root: string) {}

  get tags(): string[] {
    return [...this.list().keys()].flatMap((ref) => /^refs\/tags\/(.*)/.exec(ref)?.slice(1) ?? []);
  }

  /** A remote's copy of a branch comes before the local one, since a cluster pulls from the remote. */
  find(revision: string): LocalRevision | undefined {
    const branch = revision.replace(/^refs\/heads\//, '');
    const refs = this.list();
    const tag = refs.get(`refs/tags/${revision.replace(/^refs\/tags\//, '')}`);
    if (tag !== undefined) return { commit: tag, isBranch: false };
    const remote = [...refs.keys()].find((ref) => ref.replace(/^refs\/remotes\/[^/]+\//, '') === branch);
    const tip = refs.get(`refs/remotes/origin/${branch}`) ?? refs.get(remote ?? `refs/heads/${branch}`);
    if (tip !== undefined) return { commit: tip, isBranch: true };
    const commit = /^[\da-f]{7,64}$/i.test(revision) ? this.resolve(revision) : undefined;
    return commit === undefined ? undefined : { commit, isBranch: false };
  }

  /** Returns the commit of anything that git takes for one, such as `HEAD^1`. */
  resolve(ref: string): string | undefined {
    if (!this.commits.has(ref))
      this.commits.set(ref, this.git('rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`));
    return this.commits.get(ref);
  }

  private list(): Map<string, string> {
    if (this.refs !== undefined) return this.refs;
    // The second hash is that of the commit behind an annotated tag.
    const lines = this.git('for-each-ref', '--format=%(refname) %(objectname) %(*objectname)')?.split('\n') ?? [];
    const rows = lines.map((line) => line.trim().split(' '));
    return (this.refs = new Map(rows.map(([ref = '', ...hashes]) => [ref, hashes.at(-1) ?? ''])));
  }

  private git(...args: string[]): string | undefined {
    const git = findProgram('git');
    if (git === undefined) return undefined;
    const { status, stdout } = spawnSync(git, args, { cwd: this.root, encoding: 'utf8', maxBuffer: Infinity });
    return status === 0 ? stdout.trim() : undefined;
  }
}
