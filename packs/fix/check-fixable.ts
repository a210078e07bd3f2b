import { realpathSync } from 'node:fs';
import { addSkipReasons } from '../../policies/fix/fix-report';
import type { Report } from '../../policies/report/report';
import type { Finding } from '../../policies/rules/finding';
import { findFixableSuggestion } from '../../policies/rules/fixable';
import type { PlacedWorkload } from '../../policies/workloads/inventory';
import { findRepositoryRoot } from '../git/repository';
import { STDIN, type InputSource } from '../manifests/files/sources';
import type { ScanOptions } from '../scan/options';
import type { FixMarks, ReadTargetsOptions, TargetInventory, TargetListener } from '../scan/target-inventory';
import { checkTargets, readTargets, withRenderRun } from '../scan/targets';
import { OverlayFinder } from '../scan/unrendered/overlays';
import type { RunConfig } from '../settings/run-config';
import type { SkipPredictor, SkipReason } from './skip-predictor';
import { UnrenderedSkipReasons } from './skip-unrendered';
import { explainUnwritable } from './staged-file';

// `[fix]` in a report promises that `podfit fix` will try the suggestion, and knows no reason to decline it. The rules
// see only the workload's own text. So `check` also takes the steps of `fix` that write and render nothing, and removes
// the mark wherever one of them declines.

/** Reads and checks the targets, as `podfit check` does. */
export function checkFixable(
  paths: readonly string[],
  config: RunConfig,
  givenOptions: ReadTargetsOptions,
): Promise<{ targets: TargetInventory[]; report: Report }> {
  return withRenderRun(givenOptions, async (options) => {
    const marks = await prepareFixMarks(paths, config, options);
    const targets = await readTargets(paths, config, {
      ...options,
      createListener: marks.listen(options.createListener),
    });
    const report = checkTargets(targets, config);
    return { targets, report: { ...report, workloads: marks.apply(targets, report.workloads) } };
  });
}

export async function prepareFixMarks(
  paths: readonly string[],
  config: RunConfig,
  options: ScanOptions,
): Promise<FixMarks> {
  const predictor = options.render
    ? (await import('./verify/predict.js')).createRenderedPredictor(paths, config, options)
    : createUnrenderedPredictor(paths, config);
  return {
    listen: (other) => (target) => joinListeners(predictor.listen(target), other?.(target) ?? {}),
    apply(targets, rows) {
      const items = targets.flatMap(({ inventory }) => inventory.workloads);
      const marked = new Map<PlacedWorkload, Finding[]>();
      for (const [index, item] of items.entries()) {
        const findings = rows[index]?.findings.filter((finding) => findFixableSuggestion(finding)) ?? [];
        if (findings.length > 0) marked.set(item, findings);
      }
      const skipped = predictor.predict(targets, marked);
      return rows.map((row, index) => {
        const reasons = items[index] && skipped.get(items[index]);
        return reasons ? addSkipReasons(row, reasons) : row;
      });
    },
  };
}

function createUnrenderedPredictor(paths: readonly string[], config: RunConfig): SkipPredictor {
  const files = new Map<string | undefined, { source: InputSource; text: string }>();
  return {
    listen: () => ({
      onFile: ({ source, decoded }) => source.isPipe || files.set(source.name, { source, text: decoded?.text ?? '' }),
    }),
    predict([target], marked) {
      const skipped = new Map<PlacedWorkload, SkipReason[]>();
      if (target === undefined || marked.size === 0) return skipped;
      // Outside git, `fix` also searches the parent folder. That may be a whole home folder, too much for a check.
      const root = findRepositoryRoot(
        paths.filter((path) => path !== STDIN),
        realpathSync.native('.'),
      );
      const reasons = new UnrenderedSkipReasons(target.inventory, config, new OverlayFinder(root));
      const unwritable = new Map<string, string | undefined>();
      for (const [item, findings] of marked) {
        const { source, text = '' } = files.get(item.place.file) ?? {};
        if (source?.path === undefined) continue;
        if (!unwritable.has(source.path)) unwritable.set(source.path, explainUnwritable(source.path));
        const cause = unwritable.get(source.path);
        const skipReason =
          (cause && `the file ${cause}`) ??
          reasons.explainCommittedOutput(source, text) ??
          reasons.explainOverlay(item, source);
        if (skipReason !== undefined)
          skipped.set(
            item,
            findings.map(({ rule }) => ({ rule, skipReason })),
          );
      }
      return skipped;
    },
  };
}

function joinListeners(first: TargetListener, second: TargetListener): TargetListener {
  return {
    onObject(...args) {
      for (const listener of [first, second]) listener.onObject?.(...args);
    },
    onDocument(...args) {
      for (const listener of [first, second]) listener.onDocument?.(...args);
    },
    onFile(...args) {
      for (const listener of [first, second]) listener.onFile?.(...args);
    },
  };
}
