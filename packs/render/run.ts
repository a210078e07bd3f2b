import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createOnce } from './once';
import { Renderer } from './tools/renderer';
import { ToolRunner, type OnProgress, type RenderLimits } from './tools/runner';

export interface RenderRunOptions {
  readonly limits?: Partial<RenderLimits>;
  readonly onProgress?: OnProgress;
}

/**
 * What all renders of one command share: the limits, the temporary folder, the tools' outputs and the downloads. `diff`
 * and `fix` render several states of a repository, each in a `RenderSession` of its own, and all in one run.
 */
export class RenderRun {
  private readonly tempFolder = realpathSync.native(mkdtempSync(join(tmpdir(), 'podfit-render-')));
  private folders = 0;
  readonly runner: ToolRunner;
  readonly renderer: Renderer;
  /** For work whose result does not depend on the checkout, such as a download. */
  readonly once = createOnce();

  constructor(options: RenderRunOptions) {
    this.runner = new ToolRunner(this.newFolder(), options.limits, options.onProgress);
    this.renderer = new Renderer(this.runner, () => this.newFolder());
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
