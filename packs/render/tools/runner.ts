import { spawn, type ChildProcess } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { RunError, RenderError, ToolError } from '../rendering';
import { environmentFor, type Access } from './environment';
import { findProgram } from '../../util/programs';

const MIB = 2 ** 20;
const MOST_ERROR_BYTES = MIB;
const NARROW = 'Check fewer paths at a time.';
const RAISE_TOTAL = 'PODFIT_RENDER_TOTAL_SECONDS changes it.';
const PROGRAMS = { kustomize: ['kustomize', 'kubectl'], helm: ['helm'], git: ['git'] };

export interface Limits {
  /** `seconds` and `outputBytes` limit one run of a tool. */
  readonly seconds: number;
  readonly outputBytes: number;
  /** The totals limit all runs together, since a repository can ask for any number of them. */
  readonly totalSeconds: number;
  readonly totalOutputBytes: number;
}

export const LIMITS: Limits = { seconds: 60, outputBytes: 64 * MIB, totalSeconds: 900, totalOutputBytes: 512 * MIB };

export type OnProgress = (done: number, known: number) => void;

export interface Job {
  readonly tool: keyof typeof PROGRAMS;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly access?: Access;
  /** Turns the standard error of a failed run into a message that is safe to show. */
  readonly explain: (stderr: string) => string;
}

/** Runs Helm, Kustomize and git in parallel, without a shell, and within limits on time and output. */
export class Runner {
  private readonly limits: Limits;
  private readonly programs = new Map<string, string | undefined>();
  private readonly waiting: (() => void)[] = [];
  private readonly children = new Set<ChildProcess>();
  /** There is one more slot than there are cores, since a core would be idle while podfit parses a tool's output. */
  private free = Math.min(availableParallelism(), 16) + 1;
  private known = 0;
  private done = 0;
  private written = 0;
  private readonly since = performance.now();

  constructor(
    private readonly empty: string,
    limits?: Partial<Limits>,
    private readonly onProgress?: OnProgress,
  ) {
    this.limits = { ...LIMITS, ...limits };
  }

  /** Resolves to the tool's standard output. */
  async run(job: Job): Promise<string> {
    const program = this.programFor(job.tool);
    this.onProgress?.(this.done, ++this.known);
    if (this.free-- <= 0) await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      return await this.start(program, job);
    } finally {
      this.free++;
      this.waiting.shift()?.();
      this.onProgress?.(++this.done, this.known);
    }
  }

  stop(): void {
    this.waiting.length = 0;
    this.children.forEach(kill);
  }

  private programFor(tool: Job['tool']): string {
    const names = PROGRAMS[tool];
    if (!this.programs.has(tool)) this.programs.set(tool, names.map(findProgram).find(Boolean));
    const program = this.programs.get(tool);
    if (program !== undefined) return program;
    throw new RunError(`--render needs ${names.join(' or ')}, which is not on the PATH. Install it.`);
  }

  private start(program: string, { tool, args, cwd, access = 'none', explain }: Job): Promise<string> {
    const { seconds, outputBytes, totalSeconds, totalOutputBytes } = this.limits;
    const secondsLeft = totalSeconds - (performance.now() - this.since) / 1000;
    const tooLong = `The renders together took longer than the limit of ${totalSeconds} s. ${RAISE_TOTAL}`;
    const tooMuch = `The renders together wrote more than the limit of ${totalOutputBytes / MIB} MiB. ${NARROW}`;
    if (secondsLeft <= 0) throw new RunError(tooLong);
    if (this.written > totalOutputBytes) throw new RunError(tooMuch);
    const name = basename(program, '.exe');
    const verb = tool !== 'kustomize' ? [] : name === 'kubectl' ? ['kustomize'] : ['build'];
    return new Promise((resolve, reject) => {
      const child = spawn(program, [...verb, ...args], {
        cwd,
        env: environmentFor(access, this.empty),
        stdio: ['ignore', 'pipe', 'pipe'],
        // The tool gets its own process group, so that stopping a wrapper script also stops what it started.
        detached: process.platform !== 'win32',
      });
      this.children.add(child);
      const stop = (error: Error): void => {
        reject(error);
        kill(child);
      };
      const stopped = (why: string): Error => new RenderError(`${name} ${why}, and was stopped.`);
      const late =
        secondsLeft < seconds ? new RunError(tooLong) : stopped(`ran for longer than the limit of ${seconds} s`);
      const timer = setTimeout(stop, Math.min(seconds, secondsLeft) * 1000, late);
      const [stdout, stderr] = [[] as Buffer[], [] as Buffer[]];
      let [written, complained] = [0, 0];
      child.stdout.on('data', (chunk: Buffer) => {
        this.written += chunk.length;
        if ((written += chunk.length) <= outputBytes) stdout.push(chunk);
        else stop(stopped(`wrote more than the limit of ${outputBytes / MIB} MiB`));
      });
      child.stderr.on('data', (chunk: Buffer) => {
        if ((complained += chunk.length) <= MOST_ERROR_BYTES) stderr.push(chunk);
      });
      child.on('error', ({ code }: NodeJS.ErrnoException) => {
        reject(new RunError(`${program} could not be run (${code ?? 'unknown cause'}).`));
      });
      child.on('close', (status, signal) => {
        clearTimeout(timer);
        this.children.delete(child);
        if (status === 0) resolve(Buffer.concat(stdout).toString());
        else {
          const cause =
            explain(Buffer.concat(stderr).toString()) || `it ended with ${signal ?? `exit ${status ?? ''}`}`;
          reject(new ToolError(`${name}: ${cause}`));
        }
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
