import { print, type Command } from '../command';
import { applyFlavors } from '../../fix/filters/filter';
import { templatesIn } from '../../fix/filters/helm-stream';
import { relocate } from '../../fix/filters/relocate';
import { formatFixReport } from '../../formatters/fix';
import { APPLY_FLAG, configFor, SETTINGS_FLAGS } from '../settings';
import { paintFor } from '../../formatters/colour';
import { exitCodeFor, FAIL_ON_FLAG } from '../exit-code';
import { readFilterInput, scanOptionsFor } from '../input-flags';

export const command: Command = {
  usage: ['post-render'],
  about:
    'A post-renderer, for Helm to run. It applies the flavors to the manifests on standard input, and stops the\n' +
    "release if a pod would be refused. Helm does not pass on the release's namespace: give it with --namespace.",
  flags: { ...APPLY_FLAG, ...FAIL_ON_FLAG, ...SETTINGS_FLAGS },
  examples: [
    'helm plugin install node_modules/podfit/packs/helm && helm template ./chart --post-renderer podfit   # Helm 4',
    'helm template ./chart --post-renderer node_modules/podfit/packs/helm/post-render.js                  # Helm 3',
  ],
  run(args) {
    const input = readFilterInput(args);
    const config = configFor(args);
    const { text, report } = applyFlavors(input, config, scanOptionsFor(args, config));
    process.stdout.write(text);
    print(formatFixReport(relocate(report, templatesIn(input)), paintFor(process.stderr)), process.stderr);
    return exitCodeFor(report, args);
  },
};
