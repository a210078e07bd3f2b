import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createOnce } from './once';
import { DownloadCache } from './remote/download-cache';
import { OwnRevisions } from './remote/own-revisions';
import { Renderer } from './tools/renderer';
import { ToolRunner, type OnProgress, type RenderLimits } from './tools/runner';

export interface RenderRunOptions {
  readonly limits?: Partial<RenderLimits>;
  readonly onProgress?: OnProgress;
  /** Receives a short message for each assumption that podfit had to make. */
  readonly onNotice?: (text: string) => void;
  /** If set, downloads are neither kept for later runs nor taken from earlier ones. */
  readonly skipsCache?: boolean;
}

/**
 * What all renders of one command share: the limits, the temporary folder, the tools' outputs and the downloads. `diff`
 * and `fix` render several states of a repository, each in a `RenderSession` of its own, and all in one run.
 */
export class RenderRun {
  private readonly tempFolder = realpathSync.native(mkdtempSync(join(tmpdir(), 'podfit-render-')));
  private folders = 0;
  private cache: { readonly opened: DownloadCache | undefined } | undefined;
  readonly runner: ToolRunner;
  readonly renderer: Renderer;
  readonly ownRevisions = new OwnRevisions();
  /** For work whose result does not depend on the checkout, such as a download. */
  readonly once = createOnce();

  constructor(private readonly options: RenderRunOptions) {
    this.runner = new ToolRunner(this.newFolder(), options.limits, options.onProgress);
    this.renderer = new Renderer(this.runner, () => this.newFolder());
  }

  get downloadCache(): DownloadCache | undefined {
    const { skipsCache, onNotice } = this.options;
    return (this.cache ??= { opened: skipsCache ? undefined : DownloadCache.open(onNotice) }).opened;
  }

  newFolder(): string {
    const folder = join(this.tempFolder, `${this.folders++}.d`);
    mkdirSync(folder);
    return folder;
  }

  close(): void {
    this.runner.stop();
    rmSync(this.tempFolder, { recursive: true, force: true, maxRetries: 3 });
  }
}
