import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import type { Figures } from '../../policies/report/report';
import { describeFigures } from '../../policies/report/table';
import type { PodEntry, SideBySide } from '../../policies/status/pod-status';
import { fullName, type StatusReport, type Total } from '../../policies/status/status-report';
import type { Paint } from './colour';
import { errorLine, paragraphs, section } from './text';

function cell(figures: Figures | null): string {
  return figures === null ? '-' : describeFigures(figures);
}

function stateWords({ state, finished }: PodEntry): string {
  return finished ? 'pod finished' : state.replaceAll('-', ' ');
}

function containerRows({ name, desired, allocated, actual }: SideBySide): string[][] {
  const pair = (list: SideBySide['allocated'] | undefined): string =>
    list ? `${list.cpu ?? '-'} / ${list.memory ?? '-'}` : '-';
  const hasLimits = Object.keys({ ...desired.limits, ...actual?.limits }).length > 0;
  return [
    [name, 'requests', pair(desired.requests), pair(allocated), pair(actual?.requests)],
    ...(hasLimits ? [['', 'limits', pair(desired.limits), '', pair(actual?.limits)]] : []),
  ];
}

function totalLines(totals: readonly Total[], none: string): string[] {
  return alignColumns(
    totals.map(({ name, pods, charge }) => [name ?? none, String(pods), pods === 1 ? 'pod' : 'pods', cell(charge)]),
    [1],
  );
}

/** Formats the output of `podfit status`: the resize state of running pods, and what the scheduler counts for them. */
export function formatStatus(
  { pods, retries, nodes, queues = [], scheduler, kubernetesVersion, errors }: StatusReport,
  paint: Paint,
): string[] {
  const part = (heading: string, lines: readonly string[]): string[] =>
    section(printable(heading), lines.map(printable), paint);
  const charger = scheduler === 'yunikorn' ? 'YuniKorn 1.9' : `Kubernetes ${kubernetesVersion}`;
  const table = alignColumns([
    ['Pod', 'Resize', 'Desired', 'Allocated', 'Actual', `Charged by ${charger}`],
    ...pods.map((pod) => [
      fullName(pod),
      stateWords(pod),
      cell(pod.desired),
      cell(pod.allocated),
      cell(pod.actual),
      pod.finished ? '-' : cell(pod.charge),
    ]),
  ]);
  const details = pods.flatMap((pod) => {
    if (pod.containers === undefined || pod.finished) return [];
    const figures = alignColumns([
      ['', '', 'Desired', 'Allocated', 'Actual'],
      ...pod.containers.flatMap(containerRows),
    ]);
    return [part(`${fullName(pod)}: ${stateWords(pod)}`, [...(pod.detail ? [pod.detail] : []), ...figures])];
  });
  const differences = pods.flatMap(({ differences: reasons = [], kubernetesCharge = null, ...pod }) =>
    reasons.length === 0
      ? []
      : `${fullName(pod)}: ${cell(pod.charge)} against ${cell(kubernetesCharge)}. ${reasons.join(' ')}`,
  );
  return paragraphs(
    pods.length === 0 ? ['No pods were found.'] : table,
    paragraphs(...details),
    part(
      'Deferred resizes, in the order of retry',
      retries.map(
        ({ node, ordered, pods: names }) =>
          `${node ?? '(no node)'}: ${names.join(', ')}${ordered ? '' : ' (this version keeps no order)'}`,
      ),
    ),
    part('Charged by node', totalLines(nodes, '(no node)')),
    part('Charged by queue', totalLines(queues, '(other schedulers)')),
    part(`Where YuniKorn differs from Kubernetes ${kubernetesVersion}`, differences),
    errors.map((error) => errorLine(error, paint)),
  );
}
