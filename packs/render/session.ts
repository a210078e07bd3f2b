import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { JsonObject } from '../../policies/util/json';
import type { Rendering } from './rendering';
import { OwnAddress } from './remote/own-address';
import { Runner, type Limits, type OnProgress } from './tools/runner';
import { entryAt, Tree } from './tree';

export interface RenderOptions {
  /** The real path of the checkout, or of a copy of one of its commits. Nothing outside it is read. */
  readonly root: string;
  /** The working directory's real place in `root`. Files and targets are named from it. */
  readonly base: string;
  /** The addresses under which Argo CD and Flux know the repository. Default: the git remotes of `root`. */
  readonly remotes?: readonly string[];
  /** What may be fetched. */
  readonly allowRemote?: readonly string[];
  /** For objects that get none from their file or their tool. */
  readonly namespace?: string;
  /** What charts see, such as `1.34`. */
  readonly kubernetesVersion: string;
  /** What the cluster holds besides. Flux may take values and variables from its ConfigMaps and Secrets. */
  readonly clusterObjects?: readonly JsonObject[];
  readonly limits?: Partial<Limits>;
  readonly onProgress?: OnProgress;
}

/** What the renders of one run share. */
export class Session {
  readonly checkout: Tree;
  readonly ownAddress: OwnAddress;
  readonly runner: Runner;
  /** What Flux read from Secrets, which a tool's error could quote. */
  readonly secrets = new Set<string>();
  private readonly scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'podfit-render-')));
  private readonly started = new Map<string, Promise<unknown>>();
  private folders = 0;

  constructor(readonly options: RenderOptions) {
    this.checkout = new Tree(options.root, options.base, (path) => path);
    this.ownAddress = new OwnAddress(this.checkout, options.remotes);
    this.runner = new Runner(this.newFolder(), options.limits, options.onProgress);
  }

  newFolder(): string {
    const folder = join(this.scratch, String(this.folders++));
    mkdirSync(folder);
    return folder;
  }

  async inFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = this.newFolder();
    try {
      return await work(folder);
    } finally {
      // Off the main thread, which has the next tool to start.
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Targets overlap, and what several of them ask for is rendered or fetched once. */
  once<Result>(key: readonly unknown[], work: () => Promise<Result>): Promise<Result> {
    const text = JSON.stringify(key, (_, value: unknown) => (value instanceof Tree ? value.root : value));
    if (!this.started.has(text)) this.started.set(text, work());
    return this.started.get(text) as Promise<Result>;
  }

  /** The texts that went into a render, in which to look for secrets when it fails. */
  textsOf({ uses }: Rendering): string[] {
    return [...uses].flatMap((path) => (entryAt(path) === 'file' ? readFileSync(path, 'utf8') : []));
  }

  close(): void {
    this.runner.stop();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
