import type { JsonObject } from '../util/json';
import { peek } from '../kubernetes/field-reader';
import { findPlaceholder, type Placeholder } from '../kubernetes/placeholder';
import { multiplyCounts } from './extensions/layout';
import { readReference, type Identity, type Reference } from './identity';
import type { ReplicaBounds } from './kinds';
import { hasFixedName } from './lifecycle';
import type { Workload } from './workload';

export type { ReplicaBounds };

/** A HorizontalPodAutoscaler or a KEDA ScaledObject, reduced to its target and its replica bounds. */
export interface Autoscaler extends Identity {
  /** The target is undefined if it cannot be read or is not known yet. */
  readonly target: Reference | undefined;
  readonly bounds: ReplicaBounds;
  /** A HorizontalPodAutoscaler with a minimum above 0 leaves a workload of 0 replicas alone. KEDA scales it up. */
  readonly scalesFromZero: boolean;
  readonly hasFixedName: boolean;
  readonly placeholders: readonly Placeholder[];
}

type BoundField = readonly [key: string, fallback?: number];

const BOUND_FIELDS = new Map<string, { readonly min: BoundField; readonly max: BoundField }>([
  ['autoscaling/HorizontalPodAutoscaler', { min: ['minReplicas', 1], max: ['maxReplicas'] }],
  ['keda.sh/ScaledObject', { min: ['minReplicaCount', 0], max: ['maxReplicaCount', 100] }],
]);

export function isAutoscaler(type: string): boolean {
  return BOUND_FIELDS.has(type);
}

/** `type` is the API group and the kind, such as `keda.sh/ScaledObject`. */
export function readAutoscaler(object: JsonObject, type: string, identity: Identity): Autoscaler | undefined {
  const fields = BOUND_FIELDS.get(type);
  if (fields === undefined) return undefined;
  const target = readReference(peek(object, 'spec', 'scaleTargetRef'), 'Deployment');
  const placeholders: Placeholder[] = [];
  const read = ([key, fallback]: BoundField): number | null => {
    const value = peek(object, 'spec', key) ?? fallback;
    const text = findPlaceholder(value);
    if (text !== undefined) placeholders.push({ path: ['spec', key], text });
    return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : null;
  };
  const bounds = { minReplicas: read(fields.min), maxReplicas: read(fields.max) };
  const scalesFromZero = identity.kind === 'ScaledObject' || bounds.minReplicas === 0;
  return { ...identity, target, bounds, scalesFromZero, hasFixedName: hasFixedName(object), placeholders };
}

/**
 * Returns the autoscaler that controls a workload, with its bounds converted from replicas to pods. A kind that scales
 * itself, such as a Knative Service, is its own autoscaler.
 */
export function resolvePodAutoscaler(workload: Workload, external: Autoscaler | undefined): Autoscaler | undefined {
  const { apiVersion, kind, namespace, name, shape } = workload;
  if (external === undefined) {
    if (shape.bounds === undefined) return undefined;
    const fixed = { scalesFromZero: true, hasFixedName: workload.hasFixedName, placeholders: [] };
    return { apiVersion, kind, namespace, name, target: { kind, name }, bounds: shape.bounds, ...fixed };
  }
  if (workload.replicas === 0 && !external.scalesFromZero) return undefined;
  const { podsPerReplica = 1 } = shape;
  const { minReplicas, maxReplicas } = external.bounds;
  const bounds = {
    minReplicas: multiplyCounts(minReplicas, podsPerReplica),
    maxReplicas: multiplyCounts(maxReplicas, podsPerReplica),
  };
  return podsPerReplica === 1 ? external : { ...external, bounds };
}
