import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import type { Size } from '../../policies/platforms/catalog';
import { describeFlavor } from '../../policies/platforms/describe';
import type { Profile } from '../../policies/platforms/platform';
import type { ContainerEffect } from '../../policies/resize/effects';
import type { ResizePlan } from '../../policies/resize/plan-resize';
import type { Paint } from './colour';
import { paragraphs, section } from './text';

const ACTIONS: Readonly<Record<ContainerEffect['action'], string>> = {
  unchanged: 'unchanged',
  resized: 'resized live',
  restarted: 'restarted',
  'next-start': 'at its next start',
};

function move({ from, to }: { from: string | null; to: string | null }): string {
  return `${from ?? 'none'} → ${to ?? 'none'}`;
}

function containerRow({ name, action, changes, why }: ContainerEffect): string[] {
  const figures = changes.map(
    (change) =>
      `${change.list}.${change.resource} ${move(change)}${change.inherited ? ' (inherited from the pod)' : ''}`,
  );
  return action === 'unchanged' ? [name, ACTIONS[action]] : [name, ACTIONS[action], `${figures.join(', ')}: ${why}`];
}

function flavorLine({ before, after }: ResizePlan['flavor']): string {
  const [from, to] = [before, after].map((flavor: Size | null) => (flavor ? describeFlavor(flavor) : 'none')) as [
    string,
    string,
  ];
  return from === to ? `${from}, before and after` : `${from} → ${to}`;
}

/** Formats the output of `podfit resize`: whether Kubernetes allows an in-place resize, and what it would do. */
export function formatResize(plan: ResizePlan, title: string, platform: Profile, paint: Paint): string[] {
  const part = (heading: string, lines: readonly string[]): string[] => section(heading, lines.map(printable), paint);
  const outcome =
    plan.allowed && plan.node && plan.node.outcome !== 'fits'
      ? paint('warning', `, but on its node it is ${plan.node.outcome}`)
      : '';
  const verdict = plan.allowed ? paint('good', 'allows') : paint('error', 'refuses');
  return paragraphs(
    [`Kubernetes ${plan.kubernetesVersion} ${verdict} this resize of ${printable(title)}${outcome}.`],
    part('Reasons', plan.reasons),
    part(
      'What would work',
      plan.remedies.flatMap(({ text, command }) => (command ? [text, `  ${command}`] : text)),
    ),
    part('Node', plan.allowed && plan.node ? [plan.node.message] : []),
    part('Containers', alignColumns(plan.containers.map(containerRow))),
    part(
      'Pod level',
      plan.podLevel.map((change) => `${change.list}.${change.resource} ${move(change)}`),
    ),
    part(
      'Limits change in this order',
      plan.order.map(
        (step, index) => `${index + 1}. ${step.resource} of ${step.container ?? 'the pod'}: ${move(step)}`,
      ),
    ),
    part('Risks', plan.risks),
    part('Silently dropped', plan.dropped),
    part('Command', plan.allowed ? [plan.command ?? 'None: no request or limit changes.'] : []),
    part(`${platform.name} flavor`, [flavorLine(plan.flavor)]),
    plan.notes,
  );
}
