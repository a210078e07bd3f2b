/**
 * `podfit init --discover` works out the settings for a repository by trying drafts of them, as a person would.
 *
 * 1. A run without settings shows the folders of examples and tests, which are excluded.
 * 2. Each chart that has other values files gets an entry of `targets` for each environment, and a run checks them.
 * 3. Inferred targets that still fail are excluded. That can turn their bases into targets, so this step is repeated.
 *
 * The runs share their renders, so each chart and kustomization goes through its tool about once.
 */
import type { PlatformProfile } from '../../../policies/platforms/platform';
import type { Settings, TargetSetting } from '../../../policies/settings/settings';
import type { ScanLogger, ScanOptions } from '../../scan/options';
import { withRenderRun } from '../../scan/targets';
import { configureRun, type RunConfig } from '../../settings/run-config';
import { SETTINGS_FILE } from '../../settings/settings-file';
import { ensureAbsent, findSchemaPath, writeNewFiles } from '../write-files';
import { findFailingPaths, findSampleFolders, isExcluded } from './exclusions';
import { toExcludeLines, type ExcludeLine } from './globs';
import { formatDiscoveredSettings } from './settings-text';
import { nameReleases, planTargets, reviseTargets, type PlannedTarget } from './targets';
import { createTrial, toSettingsPath, type TrialRun } from './trial-run';

const MAX_ROUNDS = 8;

export interface DiscoveredSettings {
  readonly targets: readonly PlannedTarget[];
  readonly exclude: readonly ExcludeLine[];
  /** The run under these settings. */
  readonly run: TrialRun;
}

/** Writes podfit.yaml in the working directory, unless it exists. */
export async function writeDiscoveredSettings(
  profile: PlatformProfile,
  logger: ScanLogger,
): Promise<DiscoveredSettings> {
  ensureAbsent([SETTINGS_FILE]);
  // The notices of a draft would be repeated, or no longer be true of the final settings.
  const { showProgress, clearProgress } = logger;
  const progress = { showProgress: showProgress?.bind(logger), clearProgress: clearProgress?.bind(logger) };
  const settings = await discoverSettings(configureRun({ platform: profile.id } as Settings), { logger: progress });
  const header = [
    `# yaml-language-server: $schema=${findSchemaPath()}`,
    '',
    '# The platform that the pods run on.',
    `platform: ${profile.id}`,
  ];
  writeNewFiles('.', { [SETTINGS_FILE]: formatDiscoveredSettings(settings.targets, settings.exclude, header) });
  return settings;
}

function discoverSettings(config: RunConfig, options: Pick<ScanOptions, 'logger'>): Promise<DiscoveredSettings> {
  return withRenderRun<ScanOptions, DiscoveredSettings>(
    { ...options, render: { targets: [], allowRemote: [] } },
    async (shared) => {
      const trySettings = createTrial(config, shared);
      let run = await trySettings([], []);
      const allFiles = [...run.repository.files.keys()].map(toSettingsPath);
      const excluded = findSampleFolders(run);
      if (excluded.length > 0) run = await trySettings([], excluded);

      let targets = nameReleases(planTargets(run));
      if (targets.length > 0) {
        targets = reviseTargets(targets, await trySettings(listEntries(targets), excluded));
        run = await trySettings(listEntries(targets), excluded);
      }

      for (let round = 0; round < MAX_ROUNDS; round++) {
        const failing = findFailingPaths(run).filter(({ path }) => !isExcluded(path, excluded));
        if (failing.length === 0) break;
        excluded.push(...failing);
        run = await trySettings(listEntries(targets), excluded);
      }
      const outermost = excluded.filter(
        (each) =>
          !isExcluded(
            each.path,
            excluded.filter((other) => other !== each),
          ),
      );
      const keptFiles = allFiles.filter((file) => !isExcluded(file, outermost));
      return { targets, exclude: toExcludeLines(outermost, keptFiles), run };
    },
  );
}

function listEntries(targets: readonly PlannedTarget[]): TargetSetting[] {
  return targets.flatMap(({ entry, isDisabled }) => (isDisabled ? [] : entry));
}
