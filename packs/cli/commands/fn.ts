import { InputError } from '../../../policies/util/input-error';
import type { Config } from '../../../policies/settings/config';
import { SettingsError, validateSettings } from '../../../policies/settings/validate';
import { withClusterFiles } from '../../settings/cluster-files';
import type { ParsedArguments, Command } from '../command';
import { print, writeOutput } from '../output';
import { applyFlavors } from '../../fix/filters/filter';
import { extractFunctionSettings } from '../../fix/filters/function-config';
import { relocateReport } from '../../fix/filters/relocate';
import { readResourceList, appendResults } from '../../fix/filters/resource-list';
import { readItemFile, findItemAtLine, toKrmResults } from '../../fix/filters/results';
import { formatFixReport } from '../../formatters/fix';
import { APPLY_FLAG, loadConfig, SETTINGS_FLAGS } from '../settings';
import { createTextStyle } from '../../formatters/text-style';
import { getExitCode, FAIL_ON_FLAG } from '../exit-code';
import { readFilterInput, buildScanOptions } from '../input-flags';

export const command: Command = {
  usage: ['fn'],
  about:
    'A KRM function, which Kustomize runs as a transformer. It reads a ResourceList on standard input, and writes ' +
    'it back with flavor annotations added and the findings as results. The spec of the functionConfig takes the ' +
    'same settings as podfit.yaml.',
  flags: { ...APPLY_FLAG, ...FAIL_ON_FLAG, ...SETTINGS_FLAGS },
  examples: ['podfit fn < resource-list.yaml'],
  run(args) {
    const input = readFilterInput(args);
    const { items, functionConfig } = readResourceList(input);
    const config = loadFunctionConfig(functionConfig, args);
    const { text, report } = applyFlavors(input, config, buildScanOptions(args, config));
    writeOutput(appendResults(text, toKrmResults(report, items)));
    // Kustomize shows no results.
    const shown = relocateReport(report, (line, workload) => readItemFile(findItemAtLine(items, line, workload))?.path);
    print(formatFixReport(shown, createTextStyle(process.stderr)), process.stderr);
    return getExitCode(report, args);
  },
};

function loadFunctionConfig(functionConfig: unknown, args: ParsedArguments): Config {
  const settings = extractFunctionSettings(functionConfig);
  try {
    // Its paths start where the function runs, and not at a podfit.yaml further up.
    const files = withClusterFiles(validateSettings({ clusterObjects: settings.clusterObjects }), '.');
    return loadConfig(args, { ...settings, ...files });
  } catch (error) {
    throw error instanceof SettingsError ? new InputError(`functionConfig: ${error.message}`) : error;
  }
}
