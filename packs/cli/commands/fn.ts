import { InputError } from '../../../policies/util/input-error';
import type { Config } from '../../../policies/settings/config';
import { SettingsError, validateSettings } from '../../../policies/settings/validate';
import { withClusterFiles } from '../../settings/cluster-files';
import { print, type Arguments, type Command } from '../command';
import { applyFlavors } from '../../fix/filters/filter';
import { settingsIn } from '../../fix/filters/function-config';
import { relocate } from '../../fix/filters/relocate';
import { readResourceList, withResults } from '../../fix/filters/resource-list';
import { fileOf, itemAt, resultsOf } from '../../fix/filters/results';
import { formatFixReport } from '../../formatters/fix';
import { APPLY_FLAG, configFor, SETTINGS_FLAGS } from '../settings';
import { paintFor } from '../../formatters/colour';
import { exitCodeFor, FAIL_ON_FLAG } from '../exit-code';
import { readFilterInput, scanOptionsFor } from '../input-flags';

export const command: Command = {
  usage: ['fn'],
  about:
    'A KRM function, for Kustomize to run as a transformer. It reads a ResourceList on standard input, and writes it\n' +
    "with the flavors applied and the findings as results. The functionConfig's spec holds settings, as podfit.yaml does.",
  flags: { ...APPLY_FLAG, ...FAIL_ON_FLAG, ...SETTINGS_FLAGS },
  examples: ['podfit fn < resource-list.yaml'],
  run(args) {
    const input = readFilterInput(args);
    const { items, functionConfig } = readResourceList(input);
    const config = configWith(functionConfig, args);
    const { text, report } = applyFlavors(input, config, scanOptionsFor(args, config));
    process.stdout.write(withResults(text, resultsOf(report, items)));
    // Kustomize shows no results.
    const shown = relocate(report, (line, workload) => fileOf(itemAt(items, line, workload))?.path);
    print(formatFixReport(shown, paintFor(process.stderr)), process.stderr);
    return exitCodeFor(report, args);
  },
};

function configWith(functionConfig: unknown, args: Arguments): Config {
  const settings = settingsIn(functionConfig);
  try {
    // Its paths start where the function runs, and not at a podfit.yaml further up.
    const files = withClusterFiles(validateSettings({ clusterObjects: settings.clusterObjects }), '.');
    return configFor(args, { ...settings, ...files });
  } catch (error) {
    throw error instanceof SettingsError ? new InputError(`functionConfig: ${error.message}`) : error;
  }
}
