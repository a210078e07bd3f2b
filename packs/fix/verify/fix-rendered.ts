import { realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { peekList } from '../../../policies/kubernetes/field-reader';
import type { FixReport } from '../../../policies/fix/fix-report';
import type { Config } from '../../../policies/settings/config';
import type { FileChange } from '../save-files';
import { parseSettings } from '../../settings/settings-text';
import { OverlayFinder } from '../../scan/unrendered/overlays';
import { findRepositoryRoot } from '../../git/repository';
import { withTempFolder } from '../../util/temp-folder';
import { checkTargets, withRenderRun } from '../../scan/targets';
import { copyCheckout } from './copy';
import { takeSnapshot, type RenderSnapshot, type RenderScope } from './snapshot';
import { planFlavors, planSuggestions, type FixPlan, type PlanContext } from './plan';
import { FixVerifier, type VerifiedState } from './verifier';
import { addFixesToReport, skipRenderedFix, type RenderedFix } from './rendered-fix';
import { matchExcludedTargets, matchRequestedObjects, widenToRepository, withOwnTargets } from './scope';
import { SourceFiles } from './source-files';
import { createUnverifiableFileCheck, createUnrenderedPatchCheck } from './unverifiable';
import type { ScanOptions } from '../../scan/options';

// `podfit fix --render` edits source files, and verifies each edit by rendering again.
//
// A fix is planned on a rendered workload, but must be written into a file that other targets may share or patch.
// So one pass for the rules' suggestions, and then one for the flavors, each take these steps:
//
//   1. Render every target of the repository, not only the requested ones (snapshot.ts).
//   2. Plan each workload's fix (plan.ts), and find the source fields to change (locate-edits.ts).
//   3. Skip the fixes that would change other workloads (shared-fields.ts), and those whose effect no render would
//      show (unverifiable.ts). `check` takes the steps up to here too, to decide what to mark `[fix]` (predict.ts).
//   4. Render an edited copy of the checkout (copy.ts). Keep a fix only if the result is the old render with the
//      planned changes and no others (verifier.ts, mismatches.ts).
//
// For example, base/web.yaml requests 2100m CPU, and the overlays dev and prod both include it. `--rule flavor-waste`
// plans 2 CPUs for both, so the base is edited. If prod alone is exempt from that rule, the edit would be an
// unplanned change in prod. The base then stays as it is, and the report says why.

export interface FixedSources {
  /** Nothing has been written yet. */
  readonly files: readonly FileChange[];
  /** The number of edited workloads. Each counts once, however many targets deploy it. */
  readonly edited: number;
  /** The report on the requested targets, as they render with the edits. */
  readonly report: FixReport;
  /** Reports on the targets without the edits, in case they cannot be written. */
  readonly checkUnedited: () => FixReport;
}

/** Plans and verifies the edits for the targets under `paths`, and returns the new texts without writing them. */
export function fixRendered(
  paths: readonly string[],
  rules: readonly string[],
  config: Config,
  options: ScanOptions,
  explainProtectedFile: (file: string) => string | undefined,
): Promise<FixedSources> {
  return withRenderRun(options, (shared) => planAndVerify(paths, rules, config, shared, explainProtectedFile));
}

async function planAndVerify(
  paths: readonly string[],
  rules: readonly string[],
  config: Config,
  options: ScanOptions,
  explainProtectedFile: (file: string) => string | undefined,
): Promise<FixedSources> {
  const base = realpathSync.native('.');
  const checkout = { root: findRepositoryRoot(paths, base), base };
  const requested: RenderScope = { paths, options };
  const all = widenToRepository(requested, checkout);
  const own = await takeSnapshot(requested, checkout, checkout.root, config);
  const first = all === requested ? own : await takeSnapshot(all, checkout, checkout.root, config);
  const overlays = new OverlayFinder(checkout.root);
  const isExcluded = matchExcludedTargets(own, requested);
  const included = { ...first, targets: first.targets.filter((target) => !isExcluded(target)) };
  const context: PlanContext = {
    config,
    base,
    isRequested: all === requested ? () => true : matchRequestedObjects(own, first),
    explainUnverifiableFile: createUnverifiableFileCheck(included, checkout, overlays),
    explainUnrenderedPatch: createUnrenderedPatchCheck(included, checkout, overlays, config),
  };
  const usedFiles = new Set([...own.targets, ...first.targets].flatMap((target) => [...target.usedFiles]));
  for (const path of paths) usedFiles.add(resolve(base, path));

  return withTempFolder(async (tempFolder) => {
    const render = (scope: RenderScope, sources: SourceFiles): Promise<RenderSnapshot> =>
      takeSnapshot(
        scope,
        copyCheckout(sources.edited, checkout, usedFiles, tempFolder),
        checkout.root,
        withEditedTargets(config, options, sources),
      );
    const results: RenderedFix[] = [];
    const edited = new Set<string>();
    const verifyPlan = async (
      { candidates, skipped }: FixPlan,
      start: VerifiedState,
      renderWith: (sources: SourceFiles) => Promise<RenderSnapshot>,
    ): Promise<VerifiedState> => {
      const unwritable = new Map<RenderedFix, string>();
      for (const fix of candidates) {
        const skipReason = fix.sourceEdits.map(({ file }) => explainProtectedFile(file)).find(Boolean);
        if (skipReason !== undefined) unwritable.set(fix, skipReason);
      }
      const verifier = new FixVerifier(start, renderWith, options.render?.run?.renderer);
      await verifier.verify(candidates.filter((fix) => !unwritable.has(fix)));
      const rejected = [...unwritable, ...verifier.rejected].map(([fix, skipReason]) =>
        skipRenderedFix(fix, skipReason),
      );
      for (const fix of [...skipped, ...rejected, ...verifier.verified]) results.push(fix);
      for (const { file, sourceTitle, helmValues } of verifier.verified)
        edited.add(JSON.stringify([file, sourceTitle, helmValues]));
      return verifier.state;
    };
    const renderAll = (sources: SourceFiles): Promise<RenderSnapshot> => render(all, sources);
    let state: VerifiedState = { sources: new SourceFiles(base), snapshot: first };
    if (rules.length > 0) {
      const start = { ...state, snapshot: withOwnTargets(first, own) };
      const hasOwn = start.snapshot.targets.length > first.targets.length;
      const { sources, snapshot } = await verifyPlan(planSuggestions(start, rules, context), start, async (each) =>
        hasOwn ? withOwnTargets(await renderAll(each), await render(requested, each)) : renderAll(each),
      );
      // A flavor depends only on what is deployed, so a base has no say of its own in the second pass.
      if (sources.edited.size > 0) state = { sources, snapshot: hasOwn ? await renderAll(sources) : snapshot };
    }
    const { sources, snapshot } = await verifyPlan(planFlavors(state, context), state, renderAll);
    const last = all === requested ? snapshot : sources.edited.size === 0 ? own : await render(requested, sources);
    return {
      files: sources.listChanges(),
      checkUnedited: () => checkTargets(own.targets, config),
      edited: edited.size,
      report: addFixesToReport(checkTargets(last.targets, config), results),
    };
  });
}

/** The setting `targets` may hold values, and so be among the edited files. */
function withEditedTargets(config: Config, { settingsFile }: ScanOptions, { edited }: SourceFiles): Config {
  const name = settingsFile === undefined ? '' : relative(realpathSync.native('.'), realpathSync.native(settingsFile));
  const text = edited.get(name)?.text;
  if (text === undefined) return config;
  const stored = peekList(parseSettings(Buffer.from(text)).stored, 'targets') as Config['targets'];
  return {
    ...config,
    targets: config.targets.map((target, index) =>
      stored[index]?.path === target.path ? { ...target, values: stored[index].values } : target,
    ),
  };
}
