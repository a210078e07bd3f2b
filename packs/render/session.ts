import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { JsonObject } from '../../policies/util/json';
import { listIgnored } from '../git/ignored-files';
import { getFileType } from '../util/file-type';
import { createOnce } from './once';
import type { Rendering } from './rendering';
import type { RemoteAccess } from './remote/addresses';
import { OwnAddress } from './remote/own-address';
import { RenderRun, type RenderRunOptions } from './run';
import { FileTree } from './tree';
import { UnknownValues } from './unknown/unknown-values';

export interface RenderOptions extends RenderRunOptions, RemoteAccess {
  /** The real path of the checkout, or of a copy of one of its commits. Nothing outside it is read. */
  readonly root: string;
  /** The real path of the working directory inside `root`. File and target names are relative to it. */
  readonly base: string;
  /** The git checkout that `root` is a copy of. It tells which files git ignores. */
  readonly original?: string;
  /** The URLs under which Argo CD and Flux know the repository. The default is the git remotes of `root`. */
  readonly remotes?: readonly string[];
  /** The namespace for objects that get none from their file or their tool. */
  readonly namespace?: string;
  /** The version that charts see in `.Capabilities`, such as `1.34` or `1.34.2`. */
  readonly kubernetesVersion: string;
  /** The APIs that charts see, besides the built-in kinds and the CRDs. */
  readonly apiVersions?: readonly string[];
  /** Addresses, and Flux sources as `KIND/NAME`, that hold this checkout. */
  readonly localSources?: readonly string[];
  /** For each Argo CD plugin that only runs a tool, that tool. */
  readonly argoPlugins?: Readonly<Record<string, 'kustomize' | 'helm'>>;
  /** Objects that are already in the cluster. Flux may read values and variables from ConfigMaps and Secrets here. */
  readonly clusterObjects?: readonly JsonObject[];
  /** The run to share renders and downloads with. Without it, the session starts a run of its own. */
  readonly run?: RenderRun;
}

/** The state that all renders of one checkout share. */
export class RenderSession {
  readonly checkout: FileTree;
  readonly ownAddress: OwnAddress;
  readonly run: RenderRun;
  /** The values read from Secrets for Flux. They are hidden if a tool's error quotes them. */
  readonly secrets = new Set<string>();
  readonly unknownValues = new UnknownValues();
  /** Targets overlap, and what they share is prepared only once. */
  readonly once = createOnce();

  constructor(readonly options: RenderOptions) {
    this.checkout = new FileTree(options.root, options.base, (path) => path);
    this.ownAddress = new OwnAddress(this.checkout, options.remotes, options.localSources);
    this.run = options.run ?? new RenderRun(options);
  }

  /** Returns those of the real paths under `root` that git ignores. */
  listGitIgnored(paths: readonly string[]): Set<string> {
    const { root, original = root } = this.options;
    const toOriginal = (path: string): string => join(original, relative(root, path));
    const ignored = listIgnored(original, paths.map(toOriginal));
    return new Set(paths.filter((path) => ignored.has(toOriginal(path))));
  }

  /** Reads the files that went into a failed render, so that their secrets can be hidden in the error. */
  readUsedFiles({ usedFiles }: Rendering): string[] {
    return [...usedFiles].flatMap((path) => (getFileType(path) === 'file' ? readFileSync(path, 'utf8') : []));
  }

  close(): void {
    if (this.run !== this.options.run) this.run.close();
  }
}
