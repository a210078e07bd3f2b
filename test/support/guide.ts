import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { USER_ENV } from './install';
import { scratch } from './tools';

// Follows a page of the manual as a reader would. What a code block does depends on its opening line:
//
//   ```yaml title="podfit.yaml"   is written to that file, in the current folder
//   ```sh                         is run, and must succeed
//   ```console                    has commands after "$ ", each followed by what it prints
//
// A block that is marked `no-test`, such as one that needs a cloud account, is left out, and so is any other block.

const COMMAND_MS = 600_000;

/** Splits a page into steps: `{ file, text }` or `{ command, output }`. The output of an `sh` block is undefined. */
export function readSteps(markdown) {
  return [...markdown.matchAll(/^```(.*)\n([^]*?)^```$/gm)].flatMap(([, info, text]) => {
    const file = /title="(.+?)"/.exec(info)?.[1];
    if (info.includes('no-test')) return [];
    if (file !== undefined) return [{ file, text }];
    if (info === 'sh') return [{ command: `set -e\n${text}` }];
    if (info !== 'console') return [];
    return text
      .split(/^\$ /m)
      .slice(1)
      .map((part) => {
        const [, command, output] = /^((?:.*\\\n)*.*)\n([^]*)$/.exec(part);
        return { command, output };
      });
  });
}

const trimLines = (text) => text.replace(/[ \t]+$/gm, '').trim();

/** Whether the output is what the page shows. A line "…" stands for any lines, and "…" within a line for any text. */
export function matchesShown(output, shown) {
  const escape = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const lines = trimLines(shown).split('\n');
  const pattern = lines.map((line) => (line.trim() === '…' ? '(?:.*\n)*?' : `${escape(line).replaceAll('…', '.*')}\n`));
  return new RegExp(`^${pattern.join('')}$`).test(`${trimLines(output)}\n`);
}

/**
 * Takes the page's steps in order, in `cwd`, and fails at the first whose result is not the one shown. The current
 * folder, exported variables and `$?` carry over from step to step. `rewrite` fills in the page's placeholders.
 */
export function followGuide(page, { cwd = scratch(), env = {}, rewrite = (text) => text } = {}) {
  const stateFile = join(scratch(), 'state');
  let shell = { cwd, env: { ...USER_ENV, ...env }, status: 0 };
  const steps = readSteps(readFileSync(join(ROOT, page), 'utf8'));
  expect(steps.filter(({ output }) => output).length).toBeGreaterThan(0);

  for (const { file, text, command, output } of steps) {
    if (file !== undefined) {
      mkdirSync(dirname(join(shell.cwd, file)), { recursive: true });
      writeFileSync(join(shell.cwd, file), rewrite(text));
      continue;
    }
    const script = `exec 2>&1; trap 'env -0 > "${stateFile}"' EXIT; (exit ${shell.status}); ${rewrite(command)}`;
    const options = { cwd: shell.cwd, env: shell.env, encoding: 'utf8', timeout: COMMAND_MS };
    const { status, stdout } = spawnSync('bash', ['-c', script], { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    const entries = readFileSync(stateFile, 'utf8').split('\0').filter(Boolean);
    const variables = Object.fromEntries(entries.map((entry) => entry.split(/=([^]*)/, 2)));
    shell = { cwd: variables.PWD, env: variables, status };

    if (output === undefined) {
      if (status !== 0) throw new Error(`In ${page}, this ended with ${status}:\n${command}\n${stdout}`);
    } else if (!matchesShown(stdout, output)) {
      expect(`$ ${command}\n${trimLines(stdout)}`).toBe(`$ ${command}\n${trimLines(output)}`);
    }
  }
}
