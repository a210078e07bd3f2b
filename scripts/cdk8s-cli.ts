import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT, toolPath } from './engine';

const CLI = join(ROOT, 'node_modules', 'cdk8s-cli', 'bin', 'cdk8s');

/** Runs the real `cdk8s synth` in a folder, with its update check off. */
export function cdk8sSynth(folder: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, 'synth', '--no-check-upgrade', ...args], {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, PATH: toolPath(), ...env },
  });
  return { status, stdout, stderr, output: stdout + stderr };
}
