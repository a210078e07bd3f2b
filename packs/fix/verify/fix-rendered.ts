import { realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { MendedReport } from '../../../policies/fix/rows';
import type { Config } from '../../../policies/settings/config';
import type { Decoded } from '../../manifests/encoding';
import { isWithin } from '../../manifests/files/ancestors';
import { Overlays } from '../../scan/unrendered/overlays';
import { rootOf } from '../../git/repository';
import { inScratch } from '../../util/temp-folder';
import { checkTargets } from '../../scan/targets';
import { copyWith } from './copy';
import { takePicture, type Ground, type Picture, type Scope } from './picture';
import { planFlavors, planSuggestions, type FixPlan, type IsRequested } from './plan';
import { Proof, type State } from './proof';
import { addFixesToReport, skipRenderedFix, type RenderedFix } from './rendered-fix';
import { Sources } from './sources';
import { blindSpotsIn, unseenPatchesIn } from './unseen';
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
  /** The new text of each changed file, by its name. Nothing has been written yet. */
  readonly files: ReadonlyMap<string, Decoded>;
  /** The number of edited workloads. Each counts once, however many targets deploy it. */
  readonly edited: number;
  /** The report on the requested targets, as they render with the edits. */
  readonly report: MendedReport;
}

/** Plans and verifies the edits for the targets under `paths`, and returns the new texts without writing them. */
export async function fixRendered(
  paths: readonly string[],
  rules: readonly string[],
  config: Config,
  options: ScanOptions,
): Promise<FixedSources> {
  const base = realpathSync.native('.');
  const checkout = { root: rootOf(paths, base), base };
  const asked: Scope = { paths, options };
  const all = widened(asked, checkout);
  const look = (scope: Scope, ground: Ground): Promise<Picture> => takePicture(scope, ground, checkout.root, config);
  const own = await look(asked, checkout);
  const first = all === asked ? own : await look(all, checkout);
  const isAsked = all === asked ? () => true : askedIn(own, first);
  const overlays = new Overlays();
  const blindSpotAt = blindSpotsIn(first, checkout, overlays);
  const unseenPatchOf = unseenPatchesIn(first, checkout, overlays, config);
  const uses = new Set([...own.targets, ...first.targets].flatMap((target) => [...target.uses]));
  for (const path of paths) uses.add(resolve(base, path));

  return inScratch(async (scratch) => {
    const render = (scope: Scope, { edited }: Sources): Promise<Picture> =>
      look(scope, copyWith(edited, checkout, uses, scratch));
    let state: State = { sources: new Sources(base), snapshot: first };
    const results: RenderedFix[] = [];
    const edited = new Set<string>();
    const verifyPlan = async ({ candidates, skipped }: FixPlan): Promise<void> => {
      const unverifiable = new Map<RenderedFix, string>();
      for (const fix of candidates) {
        const skipReason = fix.sourceEdits.map(({ file }) => blindSpotAt(file)).find(Boolean) ?? unseenPatchOf(fix);
        if (skipReason !== undefined) unverifiable.set(fix, skipReason);
      }
      const proof = new Proof(state, (sources) => render(all, sources));
      await proof.prove(candidates.filter((fix) => !unverifiable.has(fix)));
      const rejected = [...unverifiable, ...proof.declined].map(([fix, skipReason]) =>
        skipRenderedFix(fix, skipReason),
      );
      for (const fix of [...skipped, ...rejected, ...proof.proved]) results.push(fix);
      for (const { file = '', sourceTitle } of proof.proved) edited.add(`${file}\n${sourceTitle}`);
      state = proof.state;
    };
    if (rules.length > 0) await verifyPlan(planSuggestions(state, rules, isAsked, config));
    await verifyPlan(planFlavors(state, isAsked, config));

    const { sources, snapshot } = state;
    const last = all === asked ? snapshot : sources.edited.size === 0 ? own : await render(asked, sources);
    return {
      files: sources.edited,
      edited: edited.size,
      report: addFixesToReport(checkTargets(last.targets, config), results),
    };
  });
}

/** Returns a scope that covers the whole repository. It is the same object if the requested scope already does. */
function widened(asked: Scope, { root, base }: Ground): Scope {
  const { paths, options } = asked;
  const { render, exclude = [] } = options;
  const isNarrowed = exclude.length > 0 || Boolean(render?.targets.length);
  if (paths.some((path) => isWithin(resolve(base, path), root)) && !isNarrowed) return asked;
  return {
    paths: [relative(base, root) || '.', ...paths],
    options: { ...options, exclude: [], render: render && { ...render, targets: [] } },
  };
}

/**
 * Finds the requested workloads in the render of the whole repository, where a requested path may not be a target of
 * its own: a base is part of its overlays there, and an overlay is part of the cluster that deploys it.
 */
function askedIn(own: Picture, all: Picture): IsRequested {
  const filesByTarget = new Map<string, Set<string | undefined>>();
  for (const { name = '', uses } of own.targets) {
    const files = own.objects.flatMap(({ target, items, locate }) =>
      target === name && items.length > 0 ? [locate([])?.file] : [],
    );
    const same = all.targets.filter((target) => target.name === name);
    const holders = all.targets.filter((target) => [...uses].every((path) => target.uses.has(path)));
    for (const { name: holder = '' } of same.length > 0 && uses.size > 0 ? same : holders)
      filesByTarget.set(holder, new Set([...(filesByTarget.get(holder) ?? []), ...files]));
  }
  return ({ target, locate }) => filesByTarget.get(target)?.has(locate([])?.file) === true;
}
