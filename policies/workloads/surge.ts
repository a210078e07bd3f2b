import type { JsonObject } from '../util/json';
import { peek } from '../kubernetes/field-reader';
import type { Kind } from './kinds';

/** How a rolling update replaces pods. Each value is a number of pods, or a percentage such as `25%`. */
export interface Surge {
  readonly maxSurge: unknown;
  readonly maxUnavailable: unknown;
}

const USUAL: Surge = { maxSurge: '25%', maxUnavailable: '25%' };

/** Returns undefined unless the workload is a Deployment that can start a new pod before it stops an old one. */
export function readSurge({ spec }: JsonObject, { group, kind }: Kind): Surge | undefined {
  if (group !== 'apps' || kind !== 'Deployment') return undefined;
  const strategy = peek(spec, 'strategy');
  if (strategy == null) return USUAL;
  if ((peek(strategy, 'type') ?? 'RollingUpdate') !== 'RollingUpdate') return undefined;
  return {
    maxSurge: peek(strategy, 'rollingUpdate', 'maxSurge') ?? USUAL.maxSurge,
    maxUnavailable: peek(strategy, 'rollingUpdate', 'maxUnavailable') ?? USUAL.maxUnavailable,
  };
}

/**
 * Whether a rollout must start an extra pod before any old pod may stop. If both values come to zero, Kubernetes lets
 * one pod stop.
 */
export function needsRoomToRoll({ maxSurge, maxUnavailable }: Surge, replicas: number): boolean {
  return Math.floor(podsIn(maxUnavailable, replicas)) === 0 && podsIn(maxSurge, replicas) > 0;
}

function podsIn(figure: unknown, replicas: number): number {
  if (typeof figure === 'number') return figure;
  return typeof figure === 'string' && /^\d+%$/.test(figure) ? (parseInt(figure) * replicas) / 100 : NaN;
}
