import { InputError } from '../../policies/util/input-error';
import type { Report } from '../../policies/report/report';
import { joinTargets } from '../../policies/report/targets';
import type { Config } from '../../policies/settings/config';
import type { Arguments, Flags } from '../cli/command';
import type { Search } from '../manifests/files/sources';
import { checkAll, scan } from './scan';
import type { CommandConfig } from '../cli/settings';
import type { Reading, TargetInventory } from './target-inventory';

export const RENDER_FLAGS: Flags = {
  render: {
    help: 'Render Kustomize, Helm, Argo CD and Flux with your kustomize and helm, and take each target apart.',
  },
  'no-render': { help: 'Run nothing, whatever the setting render says.' },
  target: { value: 'NAME', repeats: true, help: 'With --render, only this target. May be a glob, and be repeated.' },
  'allow-remote': {
    value: 'PREFIX',
    repeats: true,
    help: 'With --render, fetch bases and charts from under this address. May be repeated.',
  },
};

export function isRendering(args: Arguments, config: Pick<Config, 'render'>): boolean {
  if (args.has('render') && args.has('no-render')) throw new InputError('Give --render or --no-render, not both.');
  const renders = args.has('render') || (config.render && !args.has('no-render'));
  const idle = renders ? undefined : ['target', 'allow-remote'].find(args.has);
  if (idle !== undefined) throw new InputError(`--${idle} needs --render.`);
  return renders;
}

/**
 * Where a command gets its input: an inventory for each target. Without `--render` there is one, which has no name.
 * The paths, and the names of files and targets, start at `search.base`.
 */
export async function readTargets(
  paths: readonly string[],
  args: Arguments,
  config: CommandConfig,
  search: Search,
  reading: Reading = {},
): Promise<TargetInventory[]> {
  if (isRendering(args, config)) {
    const { renderInventories } = await import('./rendered-targets.js');
    return renderInventories(paths, args, config, search, reading);
  }
  const inventory = scan(paths, config, search, reading.onlookerFor?.(undefined));
  return [{ name: undefined, inventory, uses: new Set(), hasFailed: false }];
}

/** Judges each target by itself. The rows are in the order of the targets, and then of their inventories. */
export function checkTargets(targets: readonly TargetInventory[], config: Config): Report {
  const [first] = targets;
  if (first !== undefined && first.name === undefined) return checkAll(first.inventory, config);
  return joinTargets(
    targets.map(({ name = '', inventory, hasFailed }) => ({
      name,
      hasFailed,
      hasGaps: inventory.gaps.length > 0,
      report: checkAll(inventory, config),
    })),
    config.prices,
  );
}
