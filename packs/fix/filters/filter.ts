import type { Report } from '../../../policies/report/report';
import type { Config } from '../../../policies/settings/config';
import { fixFiles } from '../fix-files';
import { STDIN } from '../../manifests/files/sources';
import type { ScanOptions } from '../../scan/options';

// A filter is a command that Kustomize or Helm runs in the middle of a render: `podfit fn` or `podfit post-render`. It
// does what `podfit fix -` does, in that tool's protocol.

/** Applies the flavors to the input. Empty input is accepted, because the tool itself stops if its render failed. */
export function applyFlavors(
  input: string,
  config: Config,
  options: ScanOptions = {},
): { text: string; report: Report } {
  const { files, report } = fixFiles([STDIN], config, { ...options, allowsEmpty: true });
  return { text: files[0]?.text ?? input, report };
}
