import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Config } from '../../../policies/settings/config';
import type { PlacedWorkload } from '../../../policies/workloads/inventory';
import { findRepositoryRoot } from '../../git/repository';
import { STDIN } from '../../manifests/files/sources';
import type { ScanOptions } from '../../scan/options';
import type { TargetInventory } from '../../scan/target-inventory';
import { OverlayFinder } from '../../scan/unrendered/overlays';
import { explainUnwritable } from '../staged-file';
import type { SkipPredictor, SkipReason } from '../skip-predictor';
import { planSuggestions } from './plan';
import { widenToRepository } from './scope';
import { listenForObjects, type DeployedObject, type RenderScope } from './snapshot';
import { SourceFiles } from './source-files';
import { createUnrenderedPatchCheck, createUnverifiableFileCheck } from './unverifiable';

/** Plans the suggestions as `fix --render` does, on the targets that `check --render` has rendered anyway. */
export function createRenderedPredictor(paths: readonly string[], config: Config, options: ScanOptions): SkipPredictor {
  const base = realpathSync.native('.');
  const checkout = {
    base,
    root: findRepositoryRoot(
      paths.filter((path) => path !== STDIN),
      base,
    ),
  };
  const scope = { paths, options };
  const objects: DeployedObject[] = [];
  const add = (object: DeployedObject): unknown => object.items.length > 0 && objects.push(object);
  return {
    listen(target = '') {
      const { onObject, onDocument } = listenForObjects(target, base, add);
      return {
        onObject,
        onDocument: (document, items, file) => file.source.isPipe || onDocument?.(document, items, file),
      };
    },
    predict(targets, marked) {
      const snapshot = { targets, objects };
      const overlays = new OverlayFinder(checkout.root);
      const explainUnverifiable = createUnverifiableFileCheck(snapshot, checkout, overlays);
      const isNarrowed = widenToRepository(scope, checkout) !== scope;
      const reasons = new Map<string, string | undefined>();
      const explainUnverifiableFile = (file: string): string | undefined => {
        if (!reasons.has(file)) {
          const cause = explainUnwritable(file);
          const other = isNarrowed ? findUncheckedOverlay(file, targets, overlays, scope) : undefined;
          const shared = other && `${other} uses it too, and is not among the targets of this run`;
          reasons.set(file, explainUnverifiable(file) ?? (cause && `${file} ${cause}`) ?? shared);
        }
        return reasons.get(file);
      };
      const explainUnrenderedPatch = createUnrenderedPatchCheck(snapshot, checkout, overlays, config);
      const state = { snapshot, sources: new SourceFiles(base) };

      const skipped = new Map<PlacedWorkload, SkipReason[]>();
      // The command that `check` prints names the rules of the listed findings, which leave out the infos.
      for (const isInfo of [false, true]) {
        const listRules = (item: PlacedWorkload): string[] =>
          marked.get(item)?.flatMap(({ rule, level }) => ((level === 'info') === isInfo ? rule : [])) ?? [];
        const rules = [...new Set([...marked.keys()].flatMap(listRules))];
        if (rules.length === 0) continue;
        const isRequested = ({ items }: DeployedObject): boolean =>
          items.some((item) => marked.get(item)?.some(({ rule }) => rules.includes(rule)));
        const context = { config, base, isRequested, explainUnverifiableFile, explainUnrenderedPatch };
        const plan = planSuggestions(state, rules, context);
        for (const fix of [...plan.candidates, ...plan.skipped])
          if (fix.skipped.length > 0) skipped.set(fix.item, [...(skipped.get(fix.item) ?? []), ...fix.skipped]);
      }
      return skipped;
    },
  };
}

/**
 * A run on part of the repository has not rendered the other overlays of a base, which `fix` will not change. This
 * finds one from the kustomization files. An overlay on top of a checked target does not count, since `fix` edits for it.
 */
function findUncheckedOverlay(
  file: string,
  targets: readonly TargetInventory[],
  overlays: OverlayFinder,
  { paths, options: { exclude = [], render } }: RenderScope,
): string | undefined {
  const path = resolve(file);
  const source = { name: file, path, isNamed: false };
  if (render?.targets.length === 0) {
    // An excluded overlay has a say only if it renders, which the files do not show.
    if (exclude.length > 0) return undefined;
    const folders = paths.map((each) => resolve(each));
    if (!overlays.hasKustomizationOutside(source, folders)) return undefined;
  }
  const chains = overlays.findKustomizations(source);
  const own = targets
    .filter(({ usedFiles }) => usedFiles.has(path))
    .map(({ usedFiles }) => chains.flat().filter((step) => usedFiles.has(resolve(step))));
  const isChecked = (chain: readonly string[]): boolean =>
    own.some((steps) => steps.every((step) => chain.includes(step)) || chain.every((step) => steps.includes(step)));
  return own.length === 0 ? undefined : chains.find((chain) => !isChecked(chain))?.at(-1);
}
