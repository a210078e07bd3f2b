import { resolve } from 'node:path';
import type { Report } from '../../policies/report/report';
import { isWithin } from '../manifests/files/ancestors';
import type { TargetInventory } from '../scan/target-inventory';
import { getFileType } from '../util/file-type';
import { isStoredFile } from '../formatters/repository-path';
import type { FixCommand } from '../formatters/text';
import { findGitRoot } from '../git/repository';
import { STDIN } from '../manifests/files/sources';
import type { ParsedArguments } from './command';
import { formatCommandLine } from './command-line';
import { RENDER_FLAGS, SEARCH_FLAGS } from './input-flags';
import { PLATFORM_FLAG, resolveSettingsFile, SETTINGS_FLAGS } from './settings';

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

/**
 * Returns `podfit init --discover` for a run on a folder that has no settings yet, if it left charts, kustomizations or
 * Applications unrendered, or found targets that fail or lack their values.
 */
export function suggestSetUpCommand(
  args: ParsedArguments,
  report: Report,
  targets: readonly TargetInventory[],
): string | undefined {
  const isRendered = report.targets !== undefined;
  const wouldGain = isRendered
    ? targets.some(({ needsSettings }) => needsSettings)
    : (report.coverage?.notSized ?? 0) > 0;
  if (!wouldGain || resolveSettingsFile(args) !== undefined) return undefined;
  const isOfThisFolder = args.positionals.some(
    (path) => getFileType(path) === 'folder' && isWithin(process.cwd(), resolve(path)),
  );
  return isOfThisFolder ? formatCommandLine(['init', '--discover'], args, PLATFORM_FLAG, []) : undefined;
}
