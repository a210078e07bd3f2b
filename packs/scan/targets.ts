import { listMissingPrefixes } from '../../policies/report/missing-prefixes';
import type { Report } from '../../policies/report/report';
import { mergeTargetReports } from '../../policies/report/targets';
import type { Config } from '../../policies/settings/config';
import { addCoverage } from '../../policies/report/coverage';
import type { ScanOptions } from './options';
import { checkInventory, scan } from './scan';
import type { ReadTargetsOptions, TargetInventory } from './target-inventory';
import type { RunConfig } from '../settings/run-config';
import { countUnrendered } from './coverage';

/**
 * Where a command gets its input: an inventory for each target. Without `--render` there is one, which has no name.
 * The paths, and the names of files and targets, start at `search.base`.
 */
export async function readTargets(
  paths: readonly string[],
  config: RunConfig,
  options: ReadTargetsOptions,
): Promise<TargetInventory[]> {
  if (options.render) {
    const { renderInventories } = await import('./rendered-targets.js');
    // The run outlasts the renders, since finding a Helm value may take one more.
    return withRenderRun(options, (shared) => renderInventories(paths, config, shared));
  }
  const inventory = scan(paths, config, options, options.createListener?.(undefined));
  return [{ name: undefined, inventory, usedFiles: new Set(), hasFailed: false }];
}

/**
 * For a command that reads its targets several times. All reads with the options that `work` gets share their renders
 * and downloads, so a tool runs again only for an input that has changed.
 */
export async function withRenderRun<Options extends ScanOptions, Result>(
  options: Options,
  work: (options: Options) => Promise<Result>,
): Promise<Result> {
  const { render } = options;
  if (render === undefined || render.run !== undefined) return work(options);
  const { startRenderRun } = await import('./render-run.js');
  return startRenderRun(options, (run) => work({ ...options, render: { ...render, run } }));
}

/** Checks each target by itself. The rows are in the order of the targets, and then of their inventories. */
export function checkTargets(targets: readonly TargetInventory[], config: Config): Report {
  const runs = targets.map(({ name, inventory, isDeclared, hasFailed, coverage }) => {
    const report = checkInventory(inventory, config);
    const hasGaps = inventory.unsizedInputs.length > 0;
    const total = addCoverage([coverage, countUnrendered(inventory, report, config)]);
    return { name: name ?? '', isDeclared, hasFailed, hasGaps, report, coverage: total };
  });
  const coverage = addCoverage(runs.map((run) => run.coverage));
  const [first] = runs;
  if (first !== undefined && targets[0]?.name === undefined)
    return coverage.sized + coverage.notSized === 0 ? first.report : { ...first.report, coverage };
  return {
    ...mergeTargetReports(runs, config.prices),
    missingPrefixes: listMissingPrefixes(targets.flatMap(({ inventory }) => inventory.unsizedInputs)),
    coverage,
  };
}
