import { formatFlag, type Command } from '../command';
import { print } from '../output';
import { saveBaseline, shouldWriteBaseline, WRITE_BASELINE_FLAG } from '../baseline';
import { CHECK_FORMATS } from '../check-formats';
import { loadConfig, SETTINGS_FLAGS } from '../settings';
import { checkFixable } from '../../fix/check-fixable';
import { getExitCode, FAIL_ON_FLAG } from '../exit-code';
import { getInputPaths, RENDER_FLAGS, buildScanOptions, SEARCH_FLAGS } from '../input-flags';
import { suggestFixCommand } from '../suggested-commands';

export const command: Command = {
  usage: ['check PATH…'],
  about:
    'Sizes the workloads in YAML and JSON files, in folders, or on standard input (-). It reports the pods that the ' +
    'platform would refuse, and those that are billed for more than they need. It changes no manifest.',
  flags: {
    ...formatFlag(...Object.keys(CHECK_FORMATS)),
    ...FAIL_ON_FLAG,
    verbose: { help: 'In text output, also list the findings of level info, and the workloads of every target.' },
    ...WRITE_BASELINE_FLAG,
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: [
    'podfit check . --render',
    'podfit check manifests/',
    'podfit check . --write-baseline',
    'kubectl kustomize overlays/prod | podfit check - --fail-on warning',
    'podfit check . --format sarif > podfit.sarif',
    'podfit check . --format html > podfit.html',
  ],
  async run(args) {
    const paths = getInputPaths(args);
    const config = loadConfig(args, {}, shouldWriteBaseline(args));
    const formatName = (args.get('format') ?? 'text') as keyof typeof CHECK_FORMATS;
    const format = await CHECK_FORMATS[formatName](args, suggestFixCommand(args, paths));
    const { targets, report } = await checkFixable(paths, config, {
      ...buildScanOptions(args, config),
      ...format.reading,
    });
    const saved = saveBaseline(config, report, targets, args);
    print(format.formatLines(report, targets, config));
    if (saved !== undefined) print([`podfit: ${saved}`], process.stderr);
    return getExitCode(report, args);
  },
};
