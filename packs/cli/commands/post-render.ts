import type { Command } from '../command';
import { print, writeOutput } from '../output';
import { applyFlavors } from '../../fix/filters/filter';
import { createTemplateLookup } from '../../fix/filters/helm-stream';
import { relocateReport } from '../../fix/filters/relocate';
import { formatFixReport } from '../../formatters/fix';
import { APPLY_FLAG, loadConfig, SETTINGS_FLAGS } from '../settings';
import { createTextStyle } from '../../formatters/text-style';
import { getExitCode, FAIL_ON_FLAG } from '../exit-code';
import { readFilterInput, buildScanOptions } from '../input-flags';

export const command: Command = {
  usage: ['post-render'],
  about:
    'A post-renderer, which Helm runs. It adds flavor annotations to the manifests on standard input, and stops the ' +
    "release if a pod would be refused. Helm does not pass on the release's namespace, so give it with " +
    '--namespace.',
  flags: { ...APPLY_FLAG, ...FAIL_ON_FLAG, ...SETTINGS_FLAGS },
  examples: [
    '# Helm 4',
    'helm plugin install node_modules/podfit/packs/helm',
    'helm template ./chart --post-renderer podfit',
    '# Helm 3',
    'helm template ./chart --post-renderer node_modules/podfit/packs/helm/post-render.js',
  ],
  run(args) {
    const input = readFilterInput(args);
    const config = loadConfig(args);
    const { text, report } = applyFlavors(input, config, buildScanOptions(args, config));
    writeOutput(text);
    print(
      formatFixReport(relocateReport(report, createTemplateLookup(input)), createTextStyle(process.stderr)),
      process.stderr,
    );
    return getExitCode(report, args);
  },
};
