import { alignColumns } from '../../../policies/util/columns';
import { InputError } from '../../../policies/util/input-error';
import {
  formatQuantity,
  parseQuantity,
  perResource,
  RESOURCES,
  type Amounts,
  type Quantity,
  type ResourceName,
} from '../../../policies/kubernetes/quantity';
import { getReportedPlatformId } from '../../../policies/platforms';
import { toFlavorSize, type Catalog } from '../../../policies/platforms/catalog';
import { describeAmount, describeFlavor } from '../../../policies/platforms/describe';
import { isFitted } from '../../../policies/platforms/platform';
import { container, pod } from '../../../policies/platforms/samples';
import { toJsonAmounts } from '../../../policies/report/workload-row';
import { describeJsonAmounts } from '../../../policies/report/table';
import type { Config } from '../../../policies/settings/config';
import { sizeWorkload, type Sized } from '../../../policies/sizing/sizing';
import { createInventory } from '../../../policies/workloads/inventory';
import { EXIT, formatFlag, type ParsedArguments, type Command, type ExitCode } from '../command';
import { print } from '../output';
import { formatJson } from '../../formatters/json';
import { CLUSTER_FLAGS, loadConfig } from '../settings';

/** No pod needs so few bytes, so a bare number up to here is meant as GiB. */
const MAX_BARE_GIB = 4096;
const MAX_ROW_LENGTH = 32;

export const command: Command = {
  usage: ['flavors', 'flavors --cpu CPU --memory MEMORY'],
  about:
    'Lists the flavors, which are the pod sizes that the platform offers. With --cpu and --memory, it prints the ' +
    'flavor that such a pod gets, and exits 1 if there is none.',
  flags: {
    cpu: { value: 'CPU', help: 'The CPU needed, such as 500m or 6.' },
    memory: {
      value: 'MEMORY',
      help: 'The memory needed, such as 512Mi or 15Gi. A number up to 4096 without a unit means GiB.',
    },
    'opt-in': {
      help: 'Act as if the pod had the annotation that allows a large flavor, on a platform that requires one.',
    },
    ...formatFlag('text', 'json'),
    ...CLUSTER_FLAGS,
  },
  examples: ['podfit flavors', 'podfit flavors --cpu 6 --memory 15Gi', 'podfit flavors --platform fargate'],
  run(args) {
    if (args.positionals.length > 0)
      throw new InputError('flavors takes no file. Give a need with --cpu and --memory.');
    const config = loadConfig(args);
    const { catalog, profile } = config.platform;
    if (args.has('opt-in') && profile.optIn === undefined)
      throw new InputError(`--opt-in: ${profile.name} has no opt-in.`);
    if (args.has('cpu') || args.has('memory')) return printFlavorForNeed(args, config);
    const remarks = config.platform.describeSizes();
    print(
      args.get('format') === 'json'
        ? formatJson({
            version: 1,
            platform: getReportedPlatformId(profile),
            flavors: catalog.map(toFlavorSize),
            remarks,
          })
        : [...formatCatalog(catalog), ...remarks],
    );
    return EXIT.pass;
  },
};

/** A long row that rises by one GiB is shown by its ends. */
function describeRow(sizes: readonly string[]): string {
  const isRun =
    sizes.length > MAX_ROW_LENGTH && sizes.every((each, index) => Number(each) === Number(sizes[0]) + index);
  return isRun ? `${sizes[0] ?? ''} to ${sizes.at(-1) ?? ''}, in steps of 1` : sizes.join(' ');
}

function formatCatalog(catalog: Catalog): string[] {
  if (catalog.length === 0) return [];
  const rows = [...new Set(catalog.map(({ cpu }) => cpu))].map((cpu) => {
    const sizes = catalog
      .filter((flavor) => flavor.cpu === cpu)
      .map((flavor) => `${flavor.memoryGiB}${flavor.isUpgradeTarget ? '' : '*'}`);
    return [String(cpu), describeRow(sizes)];
  });
  return [
    ...alignColumns([['vCPU', 'Memory, GiB'], ...rows], [0]),
    ...(catalog.every(({ isUpgradeTarget }) => isUpgradeTarget)
      ? []
      : ['* A pod is never rounded up to this size. It must need exactly that, or be pinned to it.']),
  ];
}

function readAmount(args: ParsedArguments, resource: ResourceName): Quantity {
  const text = args.get(resource) ?? '0';
  const isBareGib = resource === 'memory' && /^[\d.]+$/.test(text) && Number(text) <= MAX_BARE_GIB;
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
  const [item] = createInventory(pod([container('app', { requests })], annotations), config).workloads;
  const sizing = item && sizeWorkload(item.workload, { ...config, injectors: [], takesEveryPod: true });
  if (sizing === undefined || !isFitted(sizing))
    throw new InputError('--cpu or --memory is too large to be a quantity.');
  return sizing;
}

function printFlavorForNeed(args: ParsedArguments, config: Config): ExitCode {
  const { profile } = config.platform;
  const amounts = perResource((resource) => readAmount(args, resource));
  const { need, fit } = sizeRequests(amounts, args.has('opt-in'), config);
  const { flavor, outcome } = fit.upgrade;
  let conclusion = 'is refused: no flavor covers it';
  if (flavor) {
    const asPin = profile.pin ? ` (as a pin: "${flavor.pin}")` : '';
    conclusion = `${outcome === 'exact' ? 'is exactly' : 'is upgraded to'} ${describeFlavor(flavor)}${asPin}`;
  }
  if (fit.upgrade.outcome === 'gated')
    conclusion = `is refused. With ${profile.optIn ?? ''}: "true" it gets ${describeFlavor(fit.upgrade.withOptIn)}`;
  const added =
    need.reserved > 0n ? `, with the ${describeAmount(need.reserved, 'memory')} that ${profile.name} adds,` : '';
  const needAmounts = toJsonAmounts(need);
  const message = [
    `A need of ${describeJsonAmounts(needAmounts)}${added} ${conclusion}.`,
    ...(flavor ? (fit.steps ?? []) : []),
  ].join(' ');
  const result = { need: needAmounts, flavor: toFlavorSize(flavor), outcome: flavor ? outcome : 'refused', message };
  print(
    args.get('format') === 'json'
      ? formatJson({ version: 1, platform: getReportedPlatformId(profile), ...result })
      : [message],
  );
  return flavor ? EXIT.pass : EXIT.failure;
}
