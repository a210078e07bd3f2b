import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import type { JsonAmounts } from '../../policies/report/report';
import { describeJsonAmounts } from '../../policies/report/table';
import type { PodStatusEntry, ContainerResources } from '../../policies/status/pod-status';
import { formatPodName, type StatusReport, type RequestTotal } from '../../policies/status/status-report';
import type { TextStyle } from './text-style';
import { formatError, joinParagraphs, formatSection } from './text';

function formatCell(amounts: JsonAmounts | null): string {
  return amounts === null ? '-' : describeJsonAmounts(amounts);
}

function describeState({ state, finished }: PodStatusEntry): string {
  return finished ? 'pod finished' : state.replaceAll('-', ' ');
}

function formatContainerRows({ name, desired, allocated, actual }: ContainerResources): string[][] {
  const pair = (list: ContainerResources['allocated'] | undefined): string =>
    list ? `${list.cpu ?? '-'} / ${list.memory ?? '-'}` : '-';
  const hasLimits = Object.keys({ ...desired.limits, ...actual?.limits }).length > 0;
  return [
    [name, 'requests', pair(desired.requests), pair(allocated), pair(actual?.requests)],
    ...(hasLimits ? [['', 'limits', pair(desired.limits), '', pair(actual?.limits)]] : []),
  ];
}

function formatTotals(totals: readonly RequestTotal[], none: string): string[] {
  return alignColumns(
    totals.map(({ name, pods, charge }) => [
      name ?? none,
      String(pods),
      pods === 1 ? 'pod' : 'pods',
      formatCell(charge),
    ]),
    [1],
  );
}

/** Formats the output of `podfit status`: the resize state of running pods, and what the scheduler counts for them. */
export function formatStatus(
  { pods, retries, nodes, queues = [], scheduler, kubernetesVersion, errors }: StatusReport,
  style: TextStyle,
): string[] {
  const part = (heading: string, lines: readonly string[]): string[] =>
    formatSection(printable(heading), lines.map(printable), style);
  const charger = scheduler === 'yunikorn' ? 'YuniKorn 1.9' : `Kubernetes ${kubernetesVersion}`;
  const table = alignColumns(
    [
      ['Pod', 'Resize', 'Desired', 'Allocated', 'Actual', `Charged by ${charger}`],
      ...pods.map((pod) => [
        formatPodName(pod),
        describeState(pod),
        formatCell(pod.desired),
        formatCell(pod.allocated),
        formatCell(pod.actual),
        pod.finished ? '-' : formatCell(pod.charge),
      ]),
    ],
    [],
    style.width,
  );
  const details = pods.flatMap((pod) => {
    if (pod.containers === undefined || pod.finished) return [];
    const amounts = alignColumns([
      ['', '', 'Desired', 'Allocated', 'Actual'],
      ...pod.containers.flatMap(formatContainerRows),
    ]);
    return [part(`${formatPodName(pod)}: ${describeState(pod)}`, [...(pod.detail ? [pod.detail] : []), ...amounts])];
  });
  const differences = pods.flatMap(({ differences: reasons = [], kubernetesCharge = null, ...pod }) =>
    reasons.length === 0
      ? []
      : `${formatPodName(pod)}: ${formatCell(pod.charge)} against ${formatCell(kubernetesCharge)}. ${reasons.join(' ')}`,
  );
  return joinParagraphs(
    pods.length === 0 ? ['No pods were found.'] : table,
    joinParagraphs(...details),
    part(
      'Deferred resizes, in the order of retry',
      retries.map(
        ({ node, ordered, pods: names }) =>
          `${node ?? '(no node)'}: ${names.join(', ')}${ordered ? '' : ' (this version keeps no order)'}`,
      ),
    ),
    part('Charged by node', formatTotals(nodes, '(no node)')),
    part('Charged by queue', formatTotals(queues, '(other schedulers)')),
    part(`Where YuniKorn differs from Kubernetes ${kubernetesVersion}`, differences),
    errors.map((error) => formatError(error, style)),
  );
}
