#!/usr/bin/env node
// The `podfit` executable. Tests call `runCommand` in their own process instead.
import { EXIT } from './command';
import { describeOutputError } from './output';
import { printError, runCommand } from './run';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early, which is no error.
  if (error.code === 'EPIPE') return;
  printError(describeOutputError(error));
  process.exitCode = EXIT.badInput;
});
process.stderr.on('error', ({ code }: NodeJS.ErrnoException) => {
  if (code !== 'EPIPE') process.exitCode = EXIT.badInput;
});

void runCommand(process.argv.slice(2)).then((code) => (process.exitCode ??= code));
