import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Calls `use` with the real path of a new temporary folder, and then deletes the folder. It may hold a repository's
 * secrets, so it is deleted even when the run is interrupted.
 */
export function withTempFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'podfit-copy-')));
  const remove = (): void => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  return withCleanUp(remove, () => use(folder));
}

/** Runs `work`, and calls `cleanUp` when it ends or, with the signal's name, before a signal terminates podfit. */
export async function withCleanUp<Result>(
  cleanUp: (signal?: NodeJS.Signals) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const end = (cause?: NodeJS.Signals): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    cleanUp(cause);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    end(signal);
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work();
  } finally {
    // A signal that arrived during synchronous work is delivered only on the next turn of the event loop.
    await setImmediate();
    end();
  }
}
