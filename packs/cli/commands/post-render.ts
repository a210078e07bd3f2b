import { print, type Command } from '../command';
import { applyFlavors, FILTER_FLAGS, filterInput } from '../../fix/filters/filter';
import { templatesIn } from '../../fix/filters/helm-stream';
import { relocate } from '../../fix/filters/relocate';
import { formatFixReport } from '../../formatters/fix';
import { exitCodeFor } from '../../scan/scan';
import { configFor } from '../settings';

export const command: Command = {
  usage: ['post-render'],
  about:
    'A post-renderer, for Helm to run. It applies the flavors to the manifests on standard input, and stops the\n' +
    "release if a pod would be refused. Helm does not pass on the release's namespace: give it with --namespace.",
  flags: FILTER_FLAGS,
  examples: [
    'helm plugin install node_modules/podfit/packs/helm && helm template ./chart --post-renderer podfit   # Helm 4',
    'helm template ./chart --post-renderer node_modules/podfit/packs/helm/post-render.js                  # Helm 3',
  ],
  run(args) {
    const input = filterInput(args);
    const { text, report } = applyFlavors(input, configFor(args));
    process.stdout.write(text);
    print(formatFixReport(relocate(report, templatesIn(input))), process.stderr);
    return exitCodeFor(report, args);
  },
};
