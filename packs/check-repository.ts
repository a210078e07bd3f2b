import { InputError } from '../policies/util/input-error';
import { isList } from '../policies/util/json';
import type { Report } from '../policies/report/report';
import type { Settings } from '../policies/settings/settings';
import { validateSettings } from '../policies/settings/validate';
import { checkFixable } from './fix/check-fixable';
import { openBaseline } from './settings/baseline-file';
import { withClusterFiles } from './settings/cluster-files';
import { configureRun } from './settings/run-config';
import { findSettingsFile, loadSettings } from './settings/settings-file';

export interface CheckRepositoryOptions {
  /** The files and folders in which targets are looked for. Default: the working directory. */
  readonly paths?: readonly string[];
  /**
   * The settings, or the path of a file that holds them. Paths in an object start at the working directory, and those
   * in a file at its folder. Default: the nearest podfit.yaml, from the working directory upward.
   */
  readonly settings?: Settings | string;
  /** Remote bases and charts are fetched only from addresses that start with one of these prefixes. Default: none. */
  readonly allowRemote?: readonly string[];
  /** Receives each assumption that the command would print on standard error. */
  readonly onNotice?: (text: string) => void;
}

/**
 * The entry of `podfit/render`. It renders what a repository deploys, with the `kustomize` and `helm` on the PATH, and
 * resolves to the report of `podfit check --render --format json`. A target that fails is listed in the report's
 * `errors`. Invalid options or settings reject the promise.
 */
export async function checkRepository(options: CheckRepositoryOptions = {}): Promise<Report> {
  const { paths = ['.'], settings = findSettingsFile() ?? {}, allowRemote = [], onNotice } = options;
  // A caller in JavaScript has no compiler to catch these. An empty list would pass without checking anything.
  if (!isListOfStrings(paths) || paths.length === 0) throw new InputError('paths must be a list of at least one path.');
  if (!isListOfStrings(allowRemote)) throw new InputError('allowRemote must be a list of address prefixes.');

  const isFile = typeof settings === 'string';
  const loaded = isFile ? loadSettings(settings) : withClusterFiles(validateSettings(settings), '.');
  const config = openBaseline(configureRun(loaded), '', false);
  const { report } = await checkFixable(paths, config, {
    settingsFile: isFile ? settings : undefined,
    render: { targets: [], allowRemote },
    logger: { notice: onNotice },
  });
  // The round trip drops undefined fields, so that the result equals what the command prints.
  return JSON.parse(JSON.stringify(report)) as Report;
}

function isListOfStrings(value: unknown): boolean {
  return isList(value) && value.every((item) => typeof item === 'string');
}
