import { dirname, resolve } from 'node:path';
import type { Report } from '../../policies/report/report';
import type { Config } from '../../policies/settings/config';
import { isWithin } from '../manifests/files/ancestors';
import { STDIN } from '../manifests/files/sources';
import type { TargetInventory } from '../scan/target-inventory';
import {
  isBaselineWriteRequested,
  openBaseline,
  TARGET_SECTION,
  toSectionPath,
  writeBaseline,
} from '../settings/baseline-file';
import type { Flags, ParsedArguments } from './command';

export const WRITE_BASELINE_FLAG: Flags = {
  'write-baseline': {
    help:
      'Record the current findings in the file that the setting baseline names. From then on, only new findings ' +
      'count.',
  },
};

const FILES_SECTION = 'files:';
const PATH_SEPARATOR = ', ';

export function shouldWriteBaseline(args: ParsedArguments): boolean {
  return args.has('write-baseline') || isBaselineWriteRequested();
}

/** A run without `--render` has the section that is named after its paths. With it, each target has its own. */
export function withBaseline<Given extends Config>(config: Given, args: ParsedArguments, isWriting: boolean): Given {
  const paths = [...new Set(listFilePaths(args).map((path) => toSectionPath(path, config)))].sort();
  // One piped input cannot be told from another, so such a run reads every section.
  const section = isPiped(args) ? (isWriting ? 'stdin' : '') : FILES_SECTION + paths.join(PATH_SEPARATOR);
  return openBaseline(config, section, isWriting);
}

/** Writes the baseline if the run recorded one, and returns a sentence about that. */
export function saveBaseline(
  config: Config,
  report: Report,
  targets: readonly TargetInventory[],
  args: ParsedArguments,
): string | undefined {
  if (!config.baseline?.isRecording) return undefined;
  if (report.errors.length > 0) return 'The baseline was not written, because some input could not be read.';
  if (isPiped(args)) return writeBaseline(config, 'add');
  // What was not rendered this time, such as a remote chart, keeps its entries.
  if (targets.some(({ inventory }) => inventory.unsizedInputs.length > 0)) return writeBaseline(config, 'update');

  const folder = dirname(config.baselineFile ?? '');
  const wasChecked = (path: string): boolean =>
    listFilePaths(args).some((given) => isWithin(resolve(given), resolve(folder, path)));
  const isObsolete = (section: string): boolean =>
    report.targets
      ? section.startsWith(TARGET_SECTION) && !args.has('target') && !args.has('exclude') && wasChecked('.')
      : section.startsWith(FILES_SECTION) &&
        section.slice(FILES_SECTION.length).split(PATH_SEPARATOR).every(wasChecked);
  return writeBaseline(config, 'replace', isObsolete);
}

function listFilePaths({ positionals }: ParsedArguments): string[] {
  return positionals.filter((path) => path !== STDIN);
}

function isPiped({ positionals }: ParsedArguments): boolean {
  return positionals.length === 0 || positionals.includes(STDIN);
}
