import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { JsonObject } from '../../policies/util/json';
import { getFileType } from '../util/file-type';
import type { Rendering } from './rendering';
import { OwnAddress } from './remote/own-address';
import { ToolRunner, type RenderLimits, type OnProgress } from './tools/runner';
import { FileTree } from './tree';

export interface RenderOptions {
  /** The real path of the checkout, or of a copy of one of its commits. Nothing outside it is read. */
  readonly root: string;
  /** The real path of the working directory inside `root`. File and target names are relative to it. */
  readonly base: string;
  /** The URLs under which Argo CD and Flux know the repository. The default is the git remotes of `root`. */
  readonly remotes?: readonly string[];
  /** The prefixes of the addresses that may be fetched. */
  readonly allowRemote?: readonly string[];
  /** The namespace for objects that get none from their file or their tool. */
  readonly namespace?: string;
  /** The version that charts see in `.Capabilities`, such as `1.34`. */
  readonly kubernetesVersion: string;
  /** Objects that are already in the cluster. Flux may read values and variables from ConfigMaps and Secrets here. */
  readonly clusterObjects?: readonly JsonObject[];
  readonly limits?: Partial<RenderLimits>;
  readonly onProgress?: OnProgress;
}

/** The state that all renders of one run share: the checkout, the tool runner, temporary folders and cached results. */
export class RenderSession {
  readonly checkout: FileTree;
  readonly ownAddress: OwnAddress;
  readonly runner: ToolRunner;
  /** The values read from Secrets for Flux. They are hidden if a tool's error quotes them. */
  readonly secrets = new Set<string>();
  private readonly scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'podfit-render-')));
  private readonly started = new Map<string, Promise<unknown>>();
  private folders = 0;

  constructor(readonly options: RenderOptions) {
    this.checkout = new FileTree(options.root, options.base, (path) => path);
    this.ownAddress = new OwnAddress(this.checkout, options.remotes);
    this.runner = new ToolRunner(this.newFolder(), options.limits, options.onProgress);
  }

  newFolder(): string {
    const folder = join(this.scratch, String(this.folders++));
    mkdirSync(folder);
    return folder;
  }

  async withTempFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = this.newFolder();
    try {
      return await work(folder);
    } finally {
      // The removal is asynchronous, so that the main thread can start the next tool.
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Runs `work` once for each key. Targets overlap, and what they share is rendered or fetched only once. */
  once<Result>(key: readonly unknown[], work: () => Promise<Result>): Promise<Result> {
    const text = JSON.stringify(key, (_, value: unknown) => (value instanceof FileTree ? value.root : value));
    if (!this.started.has(text)) this.started.set(text, work());
    return this.started.get(text) as Promise<Result>;
  }

  /** Reads the files that went into a failed render, so that their secrets can be hidden in the error. */
  readUsedFiles({ usedFiles }: Rendering): string[] {
    return [...usedFiles].flatMap((path) => (getFileType(path) === 'file' ? readFileSync(path, 'utf8') : []));
  }

  close(): void {
    this.runner.stop();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
