import { formatFlag, print, type Command } from '../command';
import { CHECK_FORMATS } from '../check-formats';
import { loadConfig, SETTINGS_FLAGS } from '../settings';
import { checkTargets, readTargets } from '../../scan/targets';
import { getExitCode, FAIL_ON_FLAG } from '../exit-code';
import { getInputPaths, RENDER_FLAGS, buildScanOptions, SEARCH_FLAGS } from '../input-flags';
import { suggestFixCommand } from '../suggested-commands';

export const command: Command = {
  usage: ['check PATH…'],
  about: 'Sizes the workloads in YAML and JSON files, in folders, or on standard input (-). Changes nothing.',
  flags: {
    ...formatFlag(...Object.keys(CHECK_FORMATS)),
    ...FAIL_ON_FLAG,
    verbose: { help: "List the infos too, and every target's workloads, in text output." },
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: [
    'podfit check . --render',
    'podfit check manifests/',
    'kubectl kustomize overlays/prod | podfit check - --fail-on warning',
    'podfit check . --format sarif > podfit.sarif',
    'podfit check . --format html > podfit.html',
  ],
  async run(args) {
    const paths = getInputPaths(args);
    const config = loadConfig(args);
    const formatName = (args.get('format') ?? 'text') as keyof typeof CHECK_FORMATS;
    const format = await CHECK_FORMATS[formatName](args, suggestFixCommand(args, paths));
    const targets = await readTargets(paths, config, { ...buildScanOptions(args, config), ...format.reading });
    const report = checkTargets(targets, config);
    print(format.formatLines(report, targets, config));
    return getExitCode(report, args);
  },
};
