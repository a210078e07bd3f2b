import { spawnSync } from 'node:child_process';
import { toolPath } from '../../scripts/engine';
import { COMMAND } from './cli';
import { scratch } from './tools';

/** Runs the command that a finding suggests in a shell, with the real tools, and gives podfit's report. */
export function paste({ command }, cwd) {
  const podfit = 'podfit() { "$NODE" "$COMMAND" "$@" --format json; }';
  const home = scratch();
  const env = { PATH: toolPath(), HOME: home, KUBECONFIG: `${home}/none`, NODE: process.execPath, COMMAND };
  const run = spawnSync('bash', ['-c', `${podfit}; ${command}`], { cwd, env, encoding: 'utf8' });
  const report = JSON.parse(run.stdout);
  // A render that fails leaves the pipe empty, which is an error.
  expect([report.errors, run.stderr]).toEqual([[], expect.any(String)]);
  return report;
}
