import type { Report } from '../../../policies/report/report';
import type { Config } from '../../../policies/settings/config';
import { fixFiles } from '../fix-files';
import { STDIN } from '../../manifests/files/sources';
import type { ScanOptions } from '../../scan/options';

// A filter is a command that another tool runs in the middle of a render. It is `fix -` in that tool's terms.

/** The input with its flavors applied. A render may well be empty: the tool itself stops at one that failed. */
export function applyFlavors(
  input: string,
  config: Config,
  options: ScanOptions = {},
): { text: string; report: Report } {
  const { files, report } = fixFiles([STDIN], config, { ...options, allowsEmpty: true });
  return { text: files[0]?.text ?? input, report };
}
