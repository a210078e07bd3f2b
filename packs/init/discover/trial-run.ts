import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TargetSetting } from '../../../policies/settings/settings';
import { InputError } from '../../../policies/util/input-error';
import type { Discovery } from '../../render/discovery';
import type { TargetRoot } from '../../render/discovery/roots';
import { findDeclaredRenders } from '../../render/discovery/targets';
import { toRelativePath } from '../../render/tree';
import type { ScanOptions } from '../../scan/options';
import { discoverInventories } from '../../scan/rendered-targets';
import type { TargetInventory } from '../../scan/target-inventory';
import type { RunConfig } from '../../settings/run-config';
import { toExcludeLines, type ExcludedPath } from './globs';

/** What `podfit check .` finds under a draft of the settings. */
export interface TrialRun extends Discovery {
  readonly inventories: readonly TargetInventory[];
  readonly declaredRoots: ReadonlySet<TargetRoot>;
}

export type TrySettings = (targets: readonly TargetSetting[], excluded: readonly ExcludedPath[]) => Promise<TrialRun>;

export function createTrial(config: RunConfig, options: ScanOptions): TrySettings {
  return async (targets, excluded) => {
    const exclude = excluded.flatMap((each) => toExcludeLines([each], [])).map(({ glob }) => glob);
    const run = await discoverInventories(['.'], { ...config, targets, exclude }, options);
    // Without its tools podfit would take every target for a broken one.
    const [failure] = run.targets.flatMap(({ failures }) => failures.filter(({ isRunWide }) => isRunWide));
    if (failure) throw new InputError(`Nothing was written. ${failure.cause}`);
    const declared = findDeclaredRenders(run.roots, new Set());
    return {
      ...run,
      declaredRoots: new Set(run.roots.filter(({ renders }) => renders.some((each) => declared.has(each)))),
    };
  };
}

/** Returns the path as the settings file states it: from the working directory, with forward slashes. */
export function toSettingsPath(path: string): string {
  const base = realpathSync.native('.');
  return toRelativePath(base, resolve(base, path));
}
