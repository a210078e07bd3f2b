import { isatty } from 'node:tty';
import { InputError } from '../../../policies/util/input-error';
import type { Report } from '../../../policies/report/report';
import type { Config } from '../../../policies/settings/config';
import type { Arguments, Flags } from '../../cli/command';
import { fixFiles } from '../fix-files';
import { readSource, STANDARD_INPUT, STDIN } from '../../manifests/files/sources';
import { FAIL_ON_FLAG } from '../../scan/scan';
import { APPLY_FLAG, SETTINGS_FLAGS } from '../../cli/settings';

// A filter is a command that another tool runs in the middle of a render. It is `fix -` in that tool's terms.

export const FILTER_FLAGS: Flags = { ...APPLY_FLAG, ...FAIL_ON_FLAG, ...SETTINGS_FLAGS };

export function filterInput({ positionals: [extra] }: Arguments): string {
  if (extra !== undefined && extra !== STDIN) throw new InputError('This command reads standard input, and no path.');
  if (isatty(0)) throw new InputError('This command is run by Kustomize or Helm. See its --help.');
  return readSource(STANDARD_INPUT).text;
}

/** The input with its flavors applied. A render may well be empty: the tool itself stops at one that failed. */
export function applyFlavors(input: string, config: Config): { text: string; report: Report } {
  const { files, report } = fixFiles([STDIN], config, { allowsEmpty: true });
  return { text: files[0]?.text ?? input, report };
}
