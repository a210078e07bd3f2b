import { alignColumns } from '../../../policies/util/columns';
import { InputError } from '../../../policies/util/input-error';
import {
  formatQuantity,
  parseQuantity,
  perResource,
  RESOURCES,
  type Amounts,
  type Quantity,
  type Resource,
} from '../../../policies/kubernetes/quantity';
import { reportedId } from '../../../policies/platforms';
import { sizeOf, type Catalog } from '../../../policies/platforms/catalog';
import { describeAmount, describeFlavor } from '../../../policies/platforms/describe';
import { isFitted } from '../../../policies/platforms/platform';
import { container, pod } from '../../../policies/platforms/samples';
import { figuresOf } from '../../../policies/report/entry';
import { describeFigures } from '../../../policies/report/table';
import type { Config } from '../../../policies/settings/config';
import { size, type Sized } from '../../../policies/sizing/sizing';
import { inventoryOf } from '../../../policies/workloads/inventory';
import { EXIT, formatFlag, print, type Arguments, type Command, type ExitCode } from '../command';
import { formatJson } from '../../formatters/json';
import { CLUSTER_FLAGS, configFor } from '../settings';

/** No pod needs so few bytes, so a bare number up to here is meant as GiB. */
const MOST_BARE_GIB = 4096;
const LONGEST_ROW = 32;

export const command: Command = {
  usage: ['flavors', 'flavors --cpu CPU --memory MEMORY'],
  about: 'Lists the catalog, or gives the flavor for a need.',
  flags: {
    cpu: { value: 'CPU', help: 'The CPU needed, such as 500m or 6.' },
    memory: { value: 'MEMORY', help: 'The memory needed, such as 512Mi or 15Gi. A small bare number is GiB.' },
    'opt-in': { help: "Allow an upgrade to a large instance, where the platform asks for a pod's consent." },
    ...formatFlag('text', 'json'),
    ...CLUSTER_FLAGS,
  },
  examples: ['podfit flavors', 'podfit flavors --cpu 6 --memory 15Gi', 'podfit flavors --platform fargate'],
  run(args) {
    if (args.positionals.length > 0)
      throw new InputError('flavors takes no file. Give a need with --cpu and --memory.');
    const config = configFor(args);
    const { catalog, profile } = config.platform;
    if (args.has('opt-in') && profile.optIn === undefined)
      throw new InputError(`--opt-in: ${profile.name} has no opt-in.`);
    if (args.has('cpu') || args.has('memory')) return printFlavorFor(args, config);
    const remarks = config.platform.remarksOnSizes();
    print(
      args.get('format') === 'json'
        ? formatJson({ version: 1, platform: reportedId(profile), flavors: catalog.map(sizeOf), remarks })
        : [...catalogLines(catalog), ...remarks],
    );
    return EXIT.pass;
  },
};

/** A long row that rises by one GiB is shown by its ends. */
function describeRow(sizes: readonly string[]): string {
  const isRun = sizes.length > LONGEST_ROW && sizes.every((each, index) => Number(each) === Number(sizes[0]) + index);
  return isRun ? `${sizes[0] ?? ''} to ${sizes.at(-1) ?? ''}, in steps of 1` : sizes.join(' ');
}

function catalogLines(catalog: Catalog): string[] {
  if (catalog.length === 0) return [];
  const rows = [...new Set(catalog.map(({ cpu }) => cpu))].map((cpu) => {
    const sizes = catalog
      .filter((flavor) => flavor.cpu === cpu)
      .map((flavor) => `${flavor.memoryGiB}${flavor.isUpgradeTarget ? '' : '*'}`);
    return [String(cpu), describeRow(sizes)];
  });
  return [
    ...alignColumns([['vCPU', 'Memory, GiB'], ...rows], [0]),
    ...(catalog.every(({ isUpgradeTarget }) => isUpgradeTarget) ? [] : ['* Only for an exact need or a pin.']),
  ];
}

function readAmount(args: Arguments, resource: Resource): Quantity {
  const text = args.get(resource) ?? '0';
  const isBareGib = resource === 'memory' && /^[\d.]+$/.test(text) && Number(text) <= MOST_BARE_GIB;
  const amount = parseQuantity(isBareGib ? `${text}Gi` : text);
  if (typeof amount === 'bigint' && amount >= 0n && /\d/.test(text)) return amount;
  throw new InputError(
    `--${resource} is "${text}", but must be a quantity such as ${resource === 'cpu' ? '500m or 6' : '512Mi or 15Gi'}.`,
  );
}

/** A pod of one container with those requests. */
function sizeRequests(amounts: Amounts, optsIn: boolean, config: Config): Sized {
  const { optIn } = config.platform.profile;
  const requests = Object.fromEntries(
    RESOURCES.map((resource) => [resource, formatQuantity(amounts[resource], resource)]),
  );
  const annotations = optsIn && optIn !== undefined ? { [optIn]: 'true' } : {};
  const [item] = inventoryOf(pod([container('app', { requests })], annotations), config).workloads;
  const sizing = item && size(item.workload, { ...config, injectors: [], takesEveryPod: true });
  if (sizing === undefined || !isFitted(sizing))
    throw new InputError('--cpu or --memory is too large to be a quantity.');
  return sizing;
}

function printFlavorFor(args: Arguments, config: Config): ExitCode {
  const { profile } = config.platform;
  const amounts = perResource((resource) => readAmount(args, resource));
  const { need, fit } = sizeRequests(amounts, args.has('opt-in'), config);
  const { flavor, outcome } = fit.upgrade;
  let verdict = 'is refused: no flavor covers it';
  if (flavor) {
    const asPin = profile.pin ? ` (as a pin: "${flavor.pin}")` : '';
    verdict = `${outcome === 'exact' ? 'is exactly' : 'is upgraded to'} ${describeFlavor(flavor)}${asPin}`;
  }
  if (fit.upgrade.outcome === 'gated')
    verdict = `is refused. With ${profile.optIn ?? ''}: "true" it gets ${describeFlavor(fit.upgrade.withOptIn)}`;
  const added =
    need.reserved > 0n ? `, with the ${describeAmount(need.reserved, 'memory')} that ${profile.name} adds,` : '';
  const figures = figuresOf(need);
  const message = [
    `A need of ${describeFigures(figures)}${added} ${verdict}.`,
    ...(flavor ? (fit.steps ?? []) : []),
  ].join(' ');
  const result = { need: figures, flavor: sizeOf(flavor), outcome: flavor ? outcome : 'refused', message };
  print(
    args.get('format') === 'json' ? formatJson({ version: 1, platform: reportedId(profile), ...result }) : [message],
  );
  return flavor ? EXIT.pass : EXIT.failure;
}
