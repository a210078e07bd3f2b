import { alignColumns } from '../../../policies/basics/columns';
import { InputError } from '../../../policies/basics/input-error';
import { parseQuantity, perResource, type Quantity, type Resource } from '../../../policies/kubernetes/quantity';
import { sizeOf, type Catalog } from '../../../policies/platforms/catalog';
import { OPT_IN } from '../../../policies/platforms/cci/keys';
import { GATE_CPU, upgrade } from '../../../policies/platforms/cci/upgrade';
import { describeFlavor } from '../../../policies/platforms/describe';
import { figuresOf } from '../../../policies/report/entry';
import { describeFigures } from '../../../policies/report/table';
import { EXIT, formatFlag, print, type Arguments, type Command, type ExitCode } from '../command';
import { formatJson } from '../output/json';
import { CLUSTER_FLAGS, configFor } from '../settings';

/** No pod needs so few bytes, so a bare number up to here is meant as GiB. */
const MOST_BARE_GIB = 4096;

export const command: Command = {
  usage: ['flavors', 'flavors --cpu CPU --memory MEMORY'],
  about: 'Lists the catalog, or gives the flavor for a need.',
  flags: {
    cpu: { value: 'CPU', help: 'The CPU needed, such as 500m or 6.' },
    memory: { value: 'MEMORY', help: 'The memory needed, such as 512Mi or 15Gi. A small bare number is GiB.' },
    'opt-in': { help: `Allow an upgrade past ${GATE_CPU} vCPUs, as the annotation does.` },
    ...formatFlag('text', 'json'),
    ...CLUSTER_FLAGS,
  },
  examples: ['podfit flavors', 'podfit flavors --cpu 6 --memory 15Gi'],
  run(args) {
    if (args.positionals.length > 0)
      throw new InputError('flavors takes no file. Give a need with --cpu and --memory.');
    const { catalog } = configFor(args).platform;
    if (args.has('cpu') || args.has('memory')) return printFlavorFor(args, catalog);
    const flavors = catalog.map(sizeOf);
    print(args.get('format') === 'json' ? formatJson({ version: 1, flavors }) : catalogLines(catalog));
    return EXIT.pass;
  },
};

function catalogLines(catalog: Catalog): string[] {
  const rows = [...new Set(catalog.map(({ cpu }) => cpu))].map((cpu) => {
    const sizes = catalog
      .filter((flavor) => flavor.cpu === cpu)
      .map((flavor) => `${flavor.memoryGiB}${flavor.isUpgradeTarget ? '' : '*'}`);
    return [String(cpu), sizes.join(' ')];
  });
  return [
    ...alignColumns([['vCPU', 'Memory, GiB'], ...rows], [0]),
    ...(catalog.every(({ isUpgradeTarget }) => isUpgradeTarget) ? [] : ['* Only for an exact need or a pin.']),
    ...(catalog.some(({ cpu }) => cpu > GATE_CPU) ? [`An upgrade past ${GATE_CPU} vCPU takes ${OPT_IN}: "true".`] : []),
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

function printFlavorFor(args: Arguments, catalog: Catalog): ExitCode {
  const amounts = perResource((resource) => readAmount(args, resource));
  const result = upgrade(amounts, catalog, args.has('opt-in'));
  const need = figuresOf(amounts);
  const { flavor, outcome } = result;
  let verdict = 'is refused: no flavor covers it';
  if (flavor)
    verdict = `${outcome === 'exact' ? 'is exactly' : 'is upgraded to'} ${describeFlavor(flavor)} (as a pin: "${flavor.pin}")`;
  if (result.outcome === 'gated')
    verdict = `is refused. With ${OPT_IN}: "true" it gets ${describeFlavor(result.withOptIn)}`;
  const message = `A need of ${describeFigures(need)} ${verdict}.`;
  print(
    args.get('format') === 'json'
      ? formatJson({ version: 1, need, flavor: sizeOf(flavor), outcome: flavor ? outcome : 'refused', message })
      : [message],
  );
  return flavor ? EXIT.pass : EXIT.failure;
}
