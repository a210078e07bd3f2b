import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import {
  isDefaulted,
  LIST_NAMES,
  findQuantityOrigin,
  type ListName,
  type ResourceBlock,
} from '../../policies/kubernetes/pod';
import { formatQuantity, RESOURCES, type ResourceName } from '../../policies/kubernetes/quantity';
import { aggregate } from '../../policies/kubernetes/requests';
import type { Flavor } from '../../policies/platforms/catalog';
import {
  describeAmount,
  describeAmounts,
  describeFlavor,
  describeTerm,
  RESOURCE_WORDS,
} from '../../policies/platforms/describe';
import { getNeedContainers } from '../../policies/platforms/need';
import { isFitted } from '../../policies/platforms/platform';
import type { WorkloadReport } from '../../policies/report/report';
import { formatTableRow } from '../../policies/report/table';
import { listAvailableFlavors } from '../../policies/rules/cap';
import { listDecisions, type Sized, type Sizing } from '../../policies/sizing/sizing';
import type { TextStyle } from './text-style';
import { formatQuantityOrigins } from './origins';
import { formatFindings, indentStyle, joinParagraphs, formatLocation, formatSection } from './text';

const BAR_WIDTH = 40;

/** Formats the output of `podfit explain`, which shows each step from a pod's containers to its flavor. */
export function formatExplanation(sizing: Sizing, entry: WorkloadReport, style: TextStyle): string[] {
  const part = (heading: string, lines: readonly string[]): string[] => formatSection(heading, lines, style);
  const { cluster, platform } = sizing.options;
  const { name } = platform.profile;
  const route = sizing.input.route === 'direct' ? `on ${name}'s own API` : `through Kubernetes ${cluster.version}`;
  const [, , flavor, , remarks] = formatTableRow(entry, platform.profile);
  const fitted = isFitted(sizing) ? sizing : undefined;
  return joinParagraphs(
    [
      `${style('bold', printable(sizing.workload.title))} in ${formatLocation(entry)}, ${route}${entry.qos ? `, ${entry.qos}` : ''}`,
    ],
    part('Containers', formatContainers(sizing)),
    part('Where the requests and limits come from', formatQuantityOrigins(sizing)),
    part('Need', formatNeed(sizing)),
    part('Flavor', [
      `${entry.flavor ? (flavor ?? '') : 'none'} (${remarks ?? ''})`,
      ...(fitted ? [...(fitted.fit.steps ?? []), ...formatNeighbourFlavors(fitted)] : []),
    ]),
    part('Requested against billed', fitted?.flavor ? formatBars(fitted, fitted.flavor) : []),
    part(`What podfit assumes where ${name}'s documentation says nothing`, listDecisions(sizing)),
    part(
      'Findings',
      formatFindings(
        entry.findings.map((finding) => ({ file: entry.file, ...finding })),
        indentStyle(style),
      ),
    ),
  );
}

function formatContainers({ pod, need }: Sizing): string[] {
  if (pod === null) return [];
  const counted = (need?.basis ?? pod).containers.map(({ name }) => name);
  const setters = new Set<string>();
  const getMark = (block: ResourceBlock, list: ListName, resource: ResourceName): string => {
    const origin = findQuantityOrigin(block, list, resource);
    if (origin.from !== 'platform') return isDefaulted(block, list, resource) ? '*' : '';
    setters.add(printable(origin.by));
    return '†';
  };
  const formatQuantities = (block: ResourceBlock): string[] =>
    RESOURCES.flatMap((resource) =>
      LIST_NAMES.map((list) => {
        const amount = block[list].get(resource);
        return amount === undefined ? '-' : formatQuantity(amount, resource) + getMark(block, list, resource);
      }),
    );
  const rows = [
    ...pod.containers.map((block) => [
      block.name,
      block.role +
        (block.isInjected ? `, injected${block.injection ? ` by ${block.injection.by}` : ''}` : '') +
        (counted.includes(block.name) ? '' : ', left out of the size'),
      ...formatQuantities(block),
    ]),
    ...(pod.podLevel ? [[pod.podLevel.name, '', ...formatQuantities(pod.podLevel)]] : []),
  ];
  const lines = alignColumns([['Name', 'Role', 'CPU request', 'CPU limit', 'Memory request', 'Memory limit'], ...rows]);
  const has = (mark: string): boolean => rows.some((row) => row.slice(2).some((cell) => cell.endsWith(mark)));
  return [
    ...lines,
    ...(has('*') ? ['* Not in the manifest: defaulted by Kubernetes.'] : []),
    ...(has('†') ? [`† Set by ${[...setters].join(' or ')}.`] : []),
  ];
}

function formatNeed({ need }: Sizing): string[] {
  if (need === null) return [];
  const row = (resource: ResourceName): string[] => [
    RESOURCE_WORDS[resource],
    describeAmount(need[resource], resource),
    `set by ${describeTerm(need, resource)}`,
  ];
  return alignColumns(RESOURCES.map(row));
}

/** Finds the flavors around the pod's own: the next memory size each way, and the closest with less and more CPU. */
function findNeighbourFlavors(sizing: Sized): Flavor[] {
  const { fit, options, need } = sizing;
  const catalog = options.platform.catalog.length === 0 ? [] : listAvailableFlavors(sizing);
  const centre =
    fit.granted ?? fit.intended ?? (fit.upgrade.outcome === 'gated' ? fit.upgrade.withOptIn : catalog.at(-1));
  if (centre === undefined) return [];
  const findNearestWithCpu = (cpu: number | undefined): Flavor | undefined => {
    const row = catalog.filter((flavor) => flavor.cpu === cpu);
    return row.find(({ amounts }) => amounts.memory >= need.memory) ?? row.at(-1);
  };
  const sameCpu = catalog.filter(({ cpu }) => cpu === centre.cpu);
  return [
    findNearestWithCpu(catalog.findLast(({ cpu }) => cpu < centre.cpu)?.cpu),
    sameCpu.findLast(({ memoryGiB }) => memoryGiB < centre.memoryGiB),
    catalog.length > 0 ? centre : undefined,
    sameCpu.find(({ memoryGiB }) => memoryGiB > centre.memoryGiB),
    findNearestWithCpu(catalog.find(({ cpu }) => cpu > centre.cpu)?.cpu),
  ].filter((flavor) => flavor !== undefined);
}

function formatNeighbourFlavors(sizing: Sized): string[] {
  const { need, fit, flavor: billed } = sizing;
  const describeFit = (flavor: Flavor): string => {
    const short = RESOURCES.filter((resource) => flavor.amounts[resource] < need[resource]);
    if (flavor === billed) return 'billed';
    if (short.length > 0)
      return `short by ${short.map((each) => describeAmount(need[each] - flavor.amounts[each], each)).join(' and ')}`;
    if (fit.upgrade.outcome === 'gated') return 'covers the need, with the opt-in or a pin';
    return flavor.isUpgradeTarget ? 'covers the need' : 'covers the need, but only a pin gets it';
  };
  return alignColumns(
    findNeighbourFlavors(sizing).map((flavor) => [
      flavor === billed ? '>' : ' ',
      describeFlavor(flavor),
      describeFit(flavor),
    ]),
  );
}

function formatBars({ pod, need, options }: Sized, flavor: Flavor): string[] {
  const row = (resource: ResourceName): string[] => {
    const billed = flavor.amounts[resource];
    const ofPod = need.basis ? undefined : pod.podLevel?.requests.get(resource);
    const requested = ofPod ?? aggregate(getNeedContainers(need, pod), 'requests', resource);
    const width = (amount: bigint): number =>
      Math.min(BAR_WIDTH, Math.round((Number(amount) / Number(billed)) * BAR_WIDTH));
    const bar = '█'.repeat(width(requested)).padEnd(width(need[resource]), '▒').padEnd(BAR_WIDTH, '░');
    const share = `${Number((requested * 100n) / billed)}%`;
    return [
      RESOURCE_WORDS[resource],
      bar,
      `${describeAmount(requested, resource)} of ${describeAmount(billed, resource)} (${share})`,
    ];
  };
  const usable = describeAmounts({ cpu: flavor.amounts.cpu, memory: options.platform.usableMemory(flavor) });
  return [
    ...alignColumns(RESOURCES.map(row)),
    `█ requested  ▒ needed beyond that  ░ rounded up. Containers can use ${usable}.`,
  ];
}
