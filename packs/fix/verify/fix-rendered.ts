import { realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { FixReport } from '../../../policies/fix/fix-report';
import type { Config } from '../../../policies/settings/config';
import type { FileChange } from '../save-files';
import { isWithin } from '../../manifests/files/ancestors';
import { OverlayFinder } from '../../scan/unrendered/overlays';
import { findRepositoryRoot } from '../../git/repository';
import { withTempFolder } from '../../util/temp-folder';
import { checkTargets, withRenderRun } from '../../scan/targets';
import { copyCheckout } from './copy';
import { takeSnapshot, type Checkout, type RenderSnapshot, type RenderScope } from './snapshot';
import { planFlavors, planSuggestions, type FixPlan, type IsRequested } from './plan';
import { FixVerifier, type VerifiedState } from './verifier';
import { addFixesToReport, skipRenderedFix, type RenderedFix } from './rendered-fix';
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
//   3. Skip the fixes whose effect no render would show (unverifiable.ts).
//   4. Render an edited copy of the checkout (copy.ts). Keep a fix only if the result is the old render with the
//      planned changes and no others (verifier.ts, mismatches.ts).
//
// For example, base/web.yaml requests 2100m CPU, and the overlays dev and prod both include it. `--rule flavor-waste`
// plans 2 CPUs for both, so the base is edited. If prod alone is exempt from that rule, the second render shows an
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
  const snapshotScope = (scope: RenderScope, location: Checkout): Promise<RenderSnapshot> =>
    takeSnapshot(scope, location, checkout.root, config);
  const own = await snapshotScope(requested, checkout);
  const first = all === requested ? own : await snapshotScope(all, checkout);
  const isRequested = all === requested ? () => true : matchRequestedObjects(own, first);
  const overlays = new OverlayFinder();
  const explainUnverifiableFile = createUnverifiableFileCheck(first, checkout, overlays);
  const explainUnrenderedPatch = createUnrenderedPatchCheck(first, checkout, overlays, config);
  const usedFiles = new Set([...own.targets, ...first.targets].flatMap((target) => [...target.usedFiles]));
  for (const path of paths) usedFiles.add(resolve(base, path));

  return withTempFolder(async (tempFolder) => {
    const render = (scope: RenderScope, { edited }: SourceFiles): Promise<RenderSnapshot> =>
      snapshotScope(scope, copyCheckout(edited, checkout, usedFiles, tempFolder));
    let state: VerifiedState = { sources: new SourceFiles(base), snapshot: first };
    const results: RenderedFix[] = [];
    const edited = new Set<string>();
    const verifyPlan = async ({ candidates, skipped }: FixPlan): Promise<void> => {
      const unverifiable = new Map<RenderedFix, string>();
      for (const fix of candidates) {
        const skipReason =
          fix.sourceEdits
            .map(({ file }) => explainUnverifiableFile(file) ?? explainProtectedFile(file))
            .find(Boolean) ?? explainUnrenderedPatch(fix);
        if (skipReason !== undefined) unverifiable.set(fix, skipReason);
      }
      const verifier = new FixVerifier(state, (sources) => render(all, sources), options.render?.run?.renderer);
      await verifier.verify(candidates.filter((fix) => !unverifiable.has(fix)));
      const rejected = [...unverifiable, ...verifier.rejected].map(([fix, skipReason]) =>
        skipRenderedFix(fix, skipReason),
      );
      for (const fix of [...skipped, ...rejected, ...verifier.verified]) results.push(fix);
      for (const { file = '', sourceTitle } of verifier.verified) edited.add(`${file}\n${sourceTitle}`);
      state = verifier.state;
    };
    if (rules.length > 0) await verifyPlan(planSuggestions(state, rules, isRequested, config));
    await verifyPlan(planFlavors(state, isRequested, config));

    const { sources, snapshot } = state;
    const last = all === requested ? snapshot : sources.edited.size === 0 ? own : await render(requested, sources);
    return {
      files: sources.listChanges(),
      checkUnedited: () => checkTargets(own.targets, config),
      edited: edited.size,
      report: addFixesToReport(checkTargets(last.targets, config), results),
    };
  });
}

/** Returns a scope that covers the whole repository. It is the same object if the requested scope already does. */
function widenToRepository(requested: RenderScope, { root, base }: Checkout): RenderScope {
  const { paths, options } = requested;
  const { render, exclude = [] } = options;
  const isNarrowed = exclude.length > 0 || Boolean(render?.targets.length);
  if (paths.some((path) => isWithin(resolve(base, path), root)) && !isNarrowed) return requested;
  return {
    paths: [relative(base, root) || '.', ...paths],
    options: { ...options, exclude: [], render: render && { ...render, targets: [] } },
  };
}

/**
 * Finds the requested workloads in the render of the whole repository, where a requested path may not be a target of
 * its own: a base is part of its overlays there, and an overlay is part of the cluster that deploys it.
 */
function matchRequestedObjects(own: RenderSnapshot, all: RenderSnapshot): IsRequested {
  const filesByTarget = new Map<string, Set<string | undefined>>();
  for (const { name = '', usedFiles } of own.targets) {
    const files = own.objects.flatMap(({ target, items, locate }) =>
      target === name && items.length > 0 ? [locate([])?.file] : [],
    );
    const same = all.targets.filter((target) => target.name === name);
    const enclosingTargets = all.targets.filter((target) => [...usedFiles].every((path) => target.usedFiles.has(path)));
    for (const { name: enclosingTarget = '' } of same.length > 0 && usedFiles.size > 0 ? same : enclosingTargets)
      filesByTarget.set(enclosingTarget, new Set([...(filesByTarget.get(enclosingTarget) ?? []), ...files]));
  }
  return ({ target, locate }) => filesByTarget.get(target)?.has(locate([])?.file) === true;
}
