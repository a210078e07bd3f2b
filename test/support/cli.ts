import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { dump } from 'js-yaml';
import { runCommand } from '../../packs/cli/run';
import { ROOT } from '../../scripts/engine';
import { scratch } from './tools';

export const COMMAND = join(ROOT, 'dist', 'packs', 'cli', 'main.js');
export const MANIFESTS = join(ROOT, 'examples', 'manifests');

const wordsOf = (args) => (typeof args === 'string' ? args.split(' ').filter(Boolean) : args);

function resultOf(status, bytes, errorBytes) {
  const [stdout, stderr] = [bytes.toString(), errorBytes.toString()];
  expect(stderr).not.toMatch(/^\s+at |An internal error stopped podfit/m);
  return { status, stdout, stderr, bytes, json: () => JSON.parse(stdout) };
}

/** Replaces process.stdout or process.stderr by a stream that is no terminal and keeps what is written. */
function capture(name) {
  const original = Object.getOwnPropertyDescriptor(process, name);
  const chunks = [];
  const write = (chunk, done) => (chunks.push(Buffer.from(chunk)), done?.(), true);
  Object.defineProperty(process, name, { configurable: true, value: { write } });
  return { restore: () => Object.defineProperty(process, name, original), bytes: () => Buffer.concat(chunks) };
}

/** Jest gives tests a copy of `process`. Node's own modules, such as `os.tmpdir`, read the variables of the real one. */
const ENVIRONMENTS = [process.env, runInThisContext('process').env];

/** Sets variables, or deletes those that are undefined. Gives the values that they had. */
function setVariables(variables) {
  const before = Object.fromEntries(Object.keys(variables).map((name) => [name, process.env[name]]));
  for (const env of ENVIRONMENTS) {
    for (const [name, value] of Object.entries(variables)) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
  }
  return before;
}

async function runInProcess(args, { cwd = MANIFESTS, input, env = {} }) {
  const stdin = openSync(input === undefined ? devNull : join(scratch({ input }), 'input'), 'r');
  const before = { cwd: process.cwd(), env: setVariables(env) };
  const [stdout, stderr] = [capture('stdout'), capture('stderr')];
  try {
    process.chdir(cwd);
    return resultOf(await runCommand(wordsOf(args), stdin), stdout.bytes(), stderr.bytes());
  } finally {
    stdout.restore();
    stderr.restore();
    setVariables(before.env);
    process.chdir(before.cwd);
    closeSync(stdin);
  }
}

let lastRun = Promise.resolve();

/**
 * Runs the command from its source, in this process. `args` is a list, or words with single spaces between.
 * Runs take turns, because they share the process's working directory, environment and streams.
 */
export function podfit(args, options = {}) {
  const run = lastRun.then(() => runInProcess(args, options));
  lastRun = run.catch(() => undefined);
  return run;
}

/** Runs the built command in a process of its own, for what only a process has: Node's flags, a heap limit, pipes. */
export function spawnPodfit(args, { cwd = MANIFESTS, input, env, nodeFlags = [] } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, COMMAND, ...wordsOf(args)], {
    cwd,
    input,
    env: { ...process.env, ...env },
    stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
    maxBuffer: Infinity,
  });
  return resultOf(status, stdout, stderr);
}

export function yaml(...objects) {
  return objects.map((object) => dump(object, { noRefs: true, lineWidth: -1 })).join('---\n');
}
