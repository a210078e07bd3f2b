import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { ROOT } from '../../scripts/engine';

export const COMMAND = join(ROOT, 'dist', 'packs', 'cli', 'main.js');
export const MANIFESTS = join(ROOT, 'examples', 'manifests');

/** Runs the built command. `args` is a list, or words with single spaces between. */
export function podfit(args, { cwd = MANIFESTS, input, env, nodeFlags = [] } = {}) {
  const words = typeof args === 'string' ? args.split(' ').filter(Boolean) : args;
  const stdin = input === undefined ? 'ignore' : 'pipe';
  const run = spawnSync(process.execPath, [...nodeFlags, COMMAND, ...words], {
    cwd,
    input,
    env: { ...process.env, ...env },
    stdio: [stdin, 'pipe', 'pipe'],
    maxBuffer: Infinity,
  });
  const [stdout, stderr] = [run.stdout.toString(), run.stderr.toString()];
  expect(stderr).not.toMatch(/^\s+at |A fault in podfit/m);
  return { status: run.status, stdout, stderr, bytes: run.stdout, json: () => JSON.parse(stdout) };
}

export function yaml(...objects) {
  return objects.map((object) => dump(object, { noRefs: true, lineWidth: -1 })).join('---\n');
}
