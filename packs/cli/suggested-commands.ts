import { isStoredFile } from '../formatters/repository-path';
import type { FixCommand } from '../formatters/text';
import { findGitRoot } from '../git/repository';
import { STDIN } from '../manifests/files/sources';
import type { ParsedArguments } from './command';
import { formatCommandLine } from './command-line';
import { RENDER_FLAGS, SEARCH_FLAGS } from './input-flags';
import { SETTINGS_FLAGS } from './settings';

/** The flags that decide what a run reads and finds. A suggested command repeats them, so that it sees the same. */
const RUN_FLAGS = { ...SETTINGS_FLAGS, ...SEARCH_FLAGS, ...RENDER_FLAGS };

/** Returns the `podfit fix` that applies this run's suggestions. Piped input cannot be written back, only filtered. */
export function suggestFixCommand(args: ParsedArguments, paths: readonly string[]): FixCommand {
  const isFilter = paths.some((path) => path === STDIN || !isStoredFile(path));
  const format = (rules: readonly string[]): string =>
    isFilter
      ? formatCommandLine(['fix', '--rule', rules.join(',')], args, SETTINGS_FLAGS, [STDIN])
      : formatCommandLine(['fix', '--write', '--rule', rules.join(',')], args, RUN_FLAGS, paths);
  return { isFilter, format };
}

/** Returns the command that shows each target's bill after `podfit fix` has changed the files. */
export function suggestBillCommand(args: ParsedArguments, paths: readonly string[]): string {
  const words = findGitRoot(process.cwd()) === undefined ? ['check'] : ['diff', '--base', 'HEAD'];
  return formatCommandLine(words, args, RUN_FLAGS, paths);
}
