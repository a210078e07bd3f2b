import { InputError } from '../../policies/util/input-error';
import { RenderRun, type RenderRunOptions } from '../render/run';
import type { RenderLimits } from '../render/tools/runner';
import { withCleanUp } from '../util/temp-folder';
import type { ScanOptions } from './options';

const LONG_RUN_RENDERS = 10;
const LIMIT_VARIABLES = { seconds: 'PODFIT_RENDER_SECONDS', totalSeconds: 'PODFIT_RENDER_TOTAL_SECONDS' };

export function startRenderRun<Result>(
  options: ScanOptions,
  work: (run: RenderRun) => Promise<Result>,
): Promise<Result> {
  const run = new RenderRun(toRunOptions(options));
  return withCleanUp(run.close.bind(run), () => work(run));
}

export function toRunOptions({ logger, render, onLongRun }: ScanOptions): RenderRunOptions {
  return {
    limits: readLimitVariables(),
    onProgress(done, known) {
      if (known >= LONG_RUN_RENDERS && done === 1) onLongRun?.();
      logger?.showProgress?.(() => `${done} of ${known} renders done`);
    },
    onNotice: (text) => logger?.notice?.(text),
    skipsCache: render?.skipsCache,
  };
}

function readLimitVariables(): Partial<RenderLimits> {
  const limits = Object.entries(LIMIT_VARIABLES).flatMap(([limit, variable]) => {
    const text = process.env[variable];
    if (text === undefined || text === '') return [];
    const seconds = Number(text);
    if (seconds > 0 && seconds <= 86_400) return [[limit, seconds] as const];
    throw new InputError(`${variable} is "${text}", but must be a number of seconds, up to 86400.`);
  });
  return Object.fromEntries(limits);
}
