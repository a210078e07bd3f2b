import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import type { FlavorSize } from '../../policies/platforms/catalog';
import { describeFlavor } from '../../policies/platforms/describe';
import type { PlatformProfile } from '../../policies/platforms/platform';
import type { ContainerEffect } from '../../policies/resize/effects';
import type { ResizePlan } from '../../policies/resize/plan-resize';
import type { TextStyle } from './text-style';
import { joinParagraphs, formatSection, indentStyle } from './text';

const ACTIONS: Readonly<Record<ContainerEffect['action'], string>> = {
  unchanged: 'unchanged',
  resized: 'resized live',
  restarted: 'restarted',
  'next-start': 'at its next start',
};

function formatTransition({ from, to }: { from: string | null; to: string | null }): string {
  return `${from ?? 'none'} → ${to ?? 'none'}`;
}

function formatContainerRow({ name, action, changes, why }: ContainerEffect): string[] {
  const transitions = changes.map(
    (change) =>
      `${change.list}.${change.resource} ${formatTransition(change)}${change.inherited ? ' (inherited from the pod)' : ''}`,
  );
  return action === 'unchanged'
    ? [name, ACTIONS[action]]
    : [name, ACTIONS[action], `${transitions.join(', ')}: ${why}`];
}

function formatFlavorChange({ before, after }: ResizePlan['flavor']): string {
  const [from, to] = [before, after].map((flavor: FlavorSize | null) => (flavor ? describeFlavor(flavor) : 'none')) as [
    string,
    string,
  ];
  return from === to ? `${from}, before and after` : `${from} → ${to}`;
}

/** Formats the output of `podfit resize`: whether Kubernetes allows an in-place resize, and what it would do. */
export function formatResize(plan: ResizePlan, title: string, platform: PlatformProfile, style: TextStyle): string[] {
  const part = (heading: string, lines: readonly string[]): string[] =>
    formatSection(heading, lines.map(printable), style);
  const outcome =
    plan.allowed && plan.node && plan.node.outcome !== 'fits'
      ? style('warning', `, but on its node it is ${plan.node.outcome}`)
      : '';
  const verdict = plan.allowed ? style('good', 'allows') : style('error', 'refuses');
  return joinParagraphs(
    [`Kubernetes ${plan.kubernetesVersion} ${verdict} this resize of ${printable(title)}${outcome}.`],
    part('Reasons', plan.reasons),
    part(
      'What would work',
      plan.remedies.flatMap(({ text, command }) => (command ? [text, `  ${command}`] : text)),
    ),
    part('Node', plan.allowed && plan.node ? [plan.node.message] : []),
    part('Containers', alignColumns(plan.containers.map(formatContainerRow), [], indentStyle(style).width)),
    part(
      'Pod level',
      plan.podLevel.map((change) => `${change.list}.${change.resource} ${formatTransition(change)}`),
    ),
    part(
      'Limits change in this order',
      plan.order.map(
        (step, index) => `${index + 1}. ${step.resource} of ${step.container ?? 'the pod'}: ${formatTransition(step)}`,
      ),
    ),
    part('Risks', plan.risks),
    part('Silently dropped', plan.dropped),
    part('Command', plan.allowed ? [plan.command ?? 'None: no request or limit changes.'] : []),
    part(`${platform.name} flavor`, [formatFlavorChange(plan.flavor)]),
    plan.notes,
  );
}
