import type { JsonObject } from '../util/json';
import { peek } from '../kubernetes/field-reader';
import type { PodKind } from './kinds';

/** How a rolling update replaces pods. Each value is a number of pods, or a percentage such as `25%`. */
export interface RollingUpdate {
  readonly maxSurge: unknown;
  readonly maxUnavailable: unknown;
}

const DEFAULT_ROLLING_UPDATE: RollingUpdate = { maxSurge: '25%', maxUnavailable: '25%' };

/** Returns undefined unless the workload is a Deployment that can start a new pod before it stops an old one. */
export function readRollingUpdate({ spec }: JsonObject, { group, kind }: PodKind): RollingUpdate | undefined {
  if (group !== 'apps' || kind !== 'Deployment') return undefined;
  const strategy = peek(spec, 'strategy');
  if (strategy == null) return DEFAULT_ROLLING_UPDATE;
  if ((peek(strategy, 'type') ?? 'RollingUpdate') !== 'RollingUpdate') return undefined;
  return {
    maxSurge: peek(strategy, 'rollingUpdate', 'maxSurge') ?? DEFAULT_ROLLING_UPDATE.maxSurge,
    maxUnavailable: peek(strategy, 'rollingUpdate', 'maxUnavailable') ?? DEFAULT_ROLLING_UPDATE.maxUnavailable,
  };
}

/**
 * Whether a rollout must start an extra pod before any old pod may stop. If both values come to zero, Kubernetes lets
 * one pod stop.
 */
export function needsRoomToRoll({ maxSurge, maxUnavailable }: RollingUpdate, replicas: number): boolean {
  return Math.floor(toPodCount(maxUnavailable, replicas)) === 0 && toPodCount(maxSurge, replicas) > 0;
}

function toPodCount(value: unknown, replicas: number): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^\d+%$/.test(value) ? (parseInt(value) * replicas) / 100 : NaN;
}
