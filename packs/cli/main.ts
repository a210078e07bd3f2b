#!/usr/bin/env node
// The `podfit` executable. Tests call `runCommand` in their own process instead.
import { EXIT } from './command';
import { printError, runCommand } from './run';

process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early, which is no error.
  if (code === 'EPIPE') return;
  printError(`The output cannot be written (${code ?? 'unknown cause'}).`);
  process.exitCode = EXIT.badInput;
});

void runCommand(process.argv.slice(2)).then((code) => (process.exitCode ??= code));
