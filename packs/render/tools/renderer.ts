import { rm } from 'node:fs/promises';
import type { ManifestDocument } from '../../manifests/document';
import { sha256 } from '../../util/digest';
import { parseAll } from '../objects';
import { toToolError, type ToolCall, type ToolExit, type ToolRunner } from './runner';
import { INPUT_ROOT, toRealPath, type ToolInput } from './tool-input';

/** A call of `helm template` or `kustomize build`. Its `cwd`, and the paths that `explain` gets, are in `input`. */
export interface RenderCall extends ToolCall {
  readonly tool: 'helm' | 'kustomize';
  readonly input: ToolInput;
}

/** One distinct input, and what the tool made of it. */
export interface RenderRecord {
  readonly call: RenderCall;
  output: Promise<ManifestDocument[] | ToolExit>;
}

const OUTPUT_NAMES = { helm: "Helm's output", kustomize: "Kustomize's output" };

/**
 * Runs Helm and Kustomize once for each distinct input. The key is everything that the tool is given: its arguments, and
 * the names and contents of all files that it can see. So the two sides of a diff share whatever the change leaves alone.
 */
export class Renderer {
  private readonly records = new Map<string, RenderRecord>();
  private requested = new Set<RenderRecord>();
  private rerunsHelm = false;

  constructor(
    private readonly runner: ToolRunner,
    private readonly newFolder: () => string,
  ) {}

  /** Resolves to the documents that the tool prints. Callers share them, and must not change them. */
  async render(call: RenderCall): Promise<readonly ManifestDocument[]> {
    const key = sha256(JSON.stringify({ ...call, input: call.input.digest }));
    const record = this.records.get(key) ?? { call, output: this.runTool(call) };
    this.records.set(key, record);
    this.requested.add(record);
    const output = await (this.rerunsHelm && call.tool === 'helm' ? this.runTool(call) : record.output);
    if (Array.isArray(output)) return output;
    throw toToolError(output, call);
  }

  /** Runs `work`, and also returns the inputs that it asked to render. */
  async track<Result>(work: () => Promise<Result>): Promise<[Result, ReadonlySet<RenderRecord>]> {
    const requested = (this.requested = new Set());
    return [await work(), new Set(requested)];
  }

  /** During `work`, Helm runs again on inputs that it has seen, which shows what a chart draws at random. */
  async withFreshCharts<Result>(work: () => Promise<Result>): Promise<Result> {
    this.rerunsHelm = true;
    try {
      return await work();
    } finally {
      this.rerunsHelm = false;
    }
  }

  /** Runs the tool whether or not it has seen the input. The result is its exit if it fails. */
  async runTool(call: RenderCall): RenderRecord['output'] {
    let folder: string | undefined;
    const prepare = (): string => {
      folder = this.newFolder();
      call.input.writeTo(folder);
      return toRealPath(call.cwd, folder);
    };
    try {
      const exit = await this.runner.execute(call, prepare);
      if (exit.status === 0) return parseAll(exit.stdout, OUTPUT_NAMES[call.tool]);
      return { ...exit, stderr: exit.stderr.replaceAll(folder ?? INPUT_ROOT, INPUT_ROOT) };
    } finally {
      // The removal is asynchronous, so that the main thread can start the next tool.
      if (folder !== undefined) await rm(folder, { recursive: true, force: true });
    }
  }
}
