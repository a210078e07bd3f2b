import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { openBaseline, toSectionPath } from '../settings/baseline-file';
import { findSettingsFile, loadSettings } from '../settings/settings-file';
import { describePath } from '../util/describe-path';

export interface ProjectConfig {
  readonly config: Config;
  /** A line that names the settings file, if one was read. */
  readonly sourceLines: readonly string[];
}

/**
 * Takes the given settings, or else the file that PODFIT_CONFIG names, or else the nearest podfit.yaml. cdk8s runs an
 * app and its plugins in the folder of cdk8s.yaml, so the search starts in the working directory.
 */
export function loadProjectConfig(given: Settings | undefined, outdir = '.', constructPath = ''): ProjectConfig {
  const { PODFIT_CONFIG: named = '' } = process.env;
  const file = given === undefined ? named || findSettingsFile() : undefined;
  const config = configure(file === undefined ? given : loadSettings(file));
  // An app has no name, so the baseline knows it by its output folder. A temporary one would differ in every run.
  const output = toSectionPath(outdir, config);
  const folder = output.startsWith('..') ? toSectionPath('.', config) : output;
  return {
    config: openBaseline(config, `cdk8s:${folder}${constructPath && `#${constructPath}`}`),
    sourceLines: file === undefined ? [] : [`podfit: settings from ${describePath(file)}`],
  };
}
