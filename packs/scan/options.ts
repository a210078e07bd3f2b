import { dirname } from 'node:path';
import type { Config } from '../../policies/settings/config';
import { createNestedCheckoutExclusion } from '../git/ignored-files';
import { createFlagExclusion, createSettingExclusion } from '../manifests/files/exclusions';
import type { SearchOptions } from '../manifests/files/sources';
import type { RenderRun } from '../render/run';

/** Says which files a scan reads and whether it renders them. The command builds this record from its flags. */
export interface ScanOptions extends Pick<SearchOptions, 'base' | 'ignored' | 'allowsEmpty'> {
  /** Globs to leave out, in addition to those of the `exclude` setting. */
  readonly exclude?: readonly string[];
  /** The file that the settings came from. The paths in `exclude` and `targets` there start at its folder. */
  readonly settingsFile?: string;
  /** Without this, the files are read as they are written and no tool is run. */
  readonly render?: RenderSelection;
  /** Without a logger, a scan is silent. */
  readonly logger?: ScanLogger;
  /** Called when the input turns out to be large, so that a host which owns its process can tune V8. */
  readonly onLongRun?: () => void;
}

export interface RenderSelection {
  /** The names of the targets to render, or globs for them. An empty list means all targets. */
  readonly targets: readonly string[];
  /** Remote bases and charts are fetched only from addresses that start with one of these prefixes. */
  readonly allowRemote: readonly string[];
  /** If set, downloads are neither kept for later runs nor taken from earlier ones. */
  readonly skipsCache?: boolean;
  /** The values for the one chart among the paths. */
  readonly chartValues?: ChartValues;
  /** Set by `withRenderRun`. */
  readonly run?: RenderRun;
}

export interface ChartValues {
  /** Paths from the working directory, or addresses. Later files override earlier ones. */
  readonly files: readonly string[];
  /** Each is `KEY=VALUE`, as for Helm's `--set`. */
  readonly assignments: readonly string[];
}

export interface ScanLogger {
  /** This is called for every document, so the text is built only if it will be shown. */
  readonly showProgress?: (describe: () => string) => void;
  readonly clearProgress?: () => void;
  /** Reports something that podfit had to assume. */
  readonly notice?: (text: string) => void;
}

/** Combines the options with the `exclude` setting into what the file search needs. */
export function toSearchOptions(options: ScanOptions, config: Pick<Config, 'exclude'>): SearchOptions {
  const { base, ignored, allowsEmpty, exclude = [], settingsFile = '.' } = options;
  const exclusions = [
    createNestedCheckoutExclusion(base),
    ...(exclude.length > 0 ? [createFlagExclusion(exclude)] : []),
    ...(config.exclude.length > 0 ? [createSettingExclusion(config.exclude, dirname(settingsFile))] : []),
  ];
  return { base, ignored, allowsEmpty, exclusions };
}
