import { spawn, type ChildProcess } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { RunError, RenderError, ToolError } from '../rendering';
import { buildToolEnvironment, type ToolAccess } from './environment';
import { findProgram } from '../../util/programs';

const MIB = 2 ** 20;
const MAX_ERROR_BYTES = MIB;
const NARROW_HINT = 'Check fewer paths at a time.';
const RAISE_TOTAL_HINT = 'PODFIT_RENDER_TOTAL_SECONDS changes it.';
const PROGRAMS = { kustomize: ['kustomize', 'kubectl'], helm: ['helm'], git: ['git'] };

export interface RenderLimits {
  /** `seconds` and `outputBytes` limit one run of a tool. */
  readonly seconds: number;
  readonly outputBytes: number;
  /** The totals limit all runs together, since a repository can ask for any number of them. */
  readonly totalSeconds: number;
  readonly totalOutputBytes: number;
}

export const DEFAULT_RENDER_LIMITS: RenderLimits = {
  seconds: 60,
  outputBytes: 64 * MIB,
  totalSeconds: 900,
  totalOutputBytes: 512 * MIB,
};

export type OnProgress = (done: number, known: number) => void;

export interface ToolCall {
  readonly tool: keyof typeof PROGRAMS;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly access?: ToolAccess;
  /** Text for the tool's standard input, which unlike a file cannot be left behind. */
  readonly stdin?: string;
  /** Turns the standard error of a failed run into a message that is safe to show. */
  readonly explain: (stderr: string) => string;
}

/** How a tool ended. */
export interface ToolExit {
  readonly program: string;
  readonly status: number | null;
  readonly signal: string | null;
  readonly stdout: string;
  readonly stderr: string;
}

export function toToolError({ program, status, signal, stderr }: ToolExit, { explain }: ToolCall): ToolError {
  return new ToolError(`${program}: ${explain(stderr) || `it ended with ${signal ?? `exit ${status ?? ''}`}`}`);
}

/** Runs Helm, Kustomize and git in parallel, without a shell, and within limits on time and output. */
export class ToolRunner {
  private readonly limits: RenderLimits;
  private readonly programs = new Map<string, string | undefined>();
  private readonly waiting: (() => void)[] = [];
  private readonly children = new Set<ChildProcess>();
  /** There is one more slot than there are cores, since a core would be idle while podfit parses a tool's output. */
  private freeSlots = Math.min(availableParallelism(), 16) + 1;
  private known = 0;
  private done = 0;
  private written = 0;
  private readonly startTime = performance.now();

  constructor(
    private readonly emptyFolder: string,
    limits?: Partial<RenderLimits>,
    private readonly onProgress?: OnProgress,
  ) {
    this.limits = { ...DEFAULT_RENDER_LIMITS, ...limits };
  }

  /** Resolves to the tool's standard output. */
  async run(call: ToolCall): Promise<string> {
    const exit = await this.execute(call);
    if (exit.status !== 0) throw toToolError(exit, call);
    return exit.stdout;
  }

  /** Resolves even if the tool fails. `prepare` is called when it is the tool's turn, and returns where to run it. */
  async execute(call: ToolCall, prepare = (): string => call.cwd): Promise<ToolExit> {
    const program = this.locateProgram(call.tool);
    this.onProgress?.(this.done, ++this.known);
    if (this.freeSlots-- <= 0) await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      return await this.start(program, { ...call, cwd: prepare() });
    } finally {
      this.freeSlots++;
      this.waiting.shift()?.();
      this.onProgress?.(++this.done, this.known);
    }
  }

  stop(): void {
    this.waiting.length = 0;
    this.children.forEach(kill);
  }

  private locateProgram(tool: ToolCall['tool']): string {
    const names = PROGRAMS[tool];
    if (!this.programs.has(tool)) this.programs.set(tool, names.map(findProgram).find(Boolean));
    const program = this.programs.get(tool);
    if (program !== undefined) return program;
    throw new RunError(`--render needs ${names.join(' or ')}, which is not on the PATH. Install it.`);
  }

  private start(program: string, { tool, args, cwd, access = 'none', stdin }: ToolCall): Promise<ToolExit> {
    const { seconds, outputBytes, totalSeconds, totalOutputBytes } = this.limits;
    const secondsLeft = totalSeconds - (performance.now() - this.startTime) / 1000;
    const tooLong = `The renders together took longer than the limit of ${totalSeconds} s. ${RAISE_TOTAL_HINT}`;
    const tooMuch = `The renders together wrote more than the limit of ${totalOutputBytes / MIB} MiB. ${NARROW_HINT}`;
    if (secondsLeft <= 0) throw new RunError(tooLong);
    if (this.written > totalOutputBytes) throw new RunError(tooMuch);
    const name = basename(program, '.exe');
    const verb = tool !== 'kustomize' ? [] : name === 'kubectl' ? ['kustomize'] : ['build'];
    return new Promise((resolve, reject) => {
      const child = spawn(program, [...verb, ...args], {
        cwd,
        env: buildToolEnvironment(access, this.emptyFolder),
        stdio: 'pipe',
        // The tool gets its own process group, so that stopping a wrapper script also stops what it started.
        detached: process.platform !== 'win32',
      });
      this.children.add(child);
      // A tool may exit without reading its input. Its exit status then says why.
      child.stdin.on('error', () => undefined).end(stdin);
      const stop = (error: Error): void => {
        reject(error);
        kill(child);
      };
      const stopped = (why: string): Error => new RenderError(`${name} ${why}, and was stopped.`);
      const timeoutError =
        secondsLeft < seconds ? new RunError(tooLong) : stopped(`ran for longer than the limit of ${seconds} s`);
      const timer = setTimeout(stop, Math.min(seconds, secondsLeft) * 1000, timeoutError);
      const [stdout, stderr] = [[] as Buffer[], [] as Buffer[]];
      let [written, errorBytes] = [0, 0];
      child.stdout.on('data', (chunk: Buffer) => {
        this.written += chunk.length;
        if ((written += chunk.length) <= outputBytes) stdout.push(chunk);
        else stop(stopped(`wrote more than the limit of ${outputBytes / MIB} MiB`));
      });
      child.stderr.on('data', (chunk: Buffer) => {
        if ((errorBytes += chunk.length) <= MAX_ERROR_BYTES) stderr.push(chunk);
      });
      child.on('error', ({ code }: NodeJS.ErrnoException) => {
        reject(new RunError(`${program} could not be run (${code ?? 'unknown cause'}).`));
      });
      child.on('close', (status, signal) => {
        clearTimeout(timer);
        this.children.delete(child);
        const toText = (chunks: Buffer[]): string => Buffer.concat(chunks).toString();
        resolve({ program: name, status, signal, stdout: toText(stdout), stderr: toText(stderr) });
      });
    });
  }
}

function kill(child: ChildProcess): void {
  try {
    if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
  } catch {
    child.kill('SIGKILL');
  }
  child.stdout?.destroy();
  child.stderr?.destroy();
}
