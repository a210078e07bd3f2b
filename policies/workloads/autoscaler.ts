import type { JsonObject } from '../util/json';
import { peek } from '../kubernetes/field-reader';
import { placeholderIn, type Placeholder } from '../kubernetes/placeholder';
import { times } from './extensions/layout';
import { readReference, type Identity, type Reference } from './identity';
import type { Bounds } from './kinds';
import { hasFixedName } from './lifecycle';
import type { Workload } from './workload';

export type { Bounds };

/** A HorizontalPodAutoscaler or a KEDA ScaledObject, reduced to its target and its replica bounds. */
export interface Autoscaler extends Identity {
  /** The target is undefined if it cannot be read or is not known yet. */
  readonly target: Reference | undefined;
  readonly bounds: Bounds;
  /** A HorizontalPodAutoscaler with a minimum above 0 leaves a workload of 0 replicas alone. KEDA scales it up. */
  readonly scalesFromZero: boolean;
  readonly hasFixedName: boolean;
  readonly placeholders: readonly Placeholder[];
}

type Field = readonly [key: string, fallback?: number];

const BOUND_FIELDS = new Map<string, { readonly min: Field; readonly max: Field }>([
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
  const read = ([key, fallback]: Field): number | null => {
    const value = peek(object, 'spec', key) ?? fallback;
    const text = placeholderIn(value);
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
export function scalerOfPods(workload: Workload, outside: Autoscaler | undefined): Autoscaler | undefined {
  const { apiVersion, kind, namespace, name, shape } = workload;
  if (outside === undefined) {
    if (shape.bounds === undefined) return undefined;
    const fixed = { scalesFromZero: true, hasFixedName: workload.hasFixedName, placeholders: [] };
    return { apiVersion, kind, namespace, name, target: { kind, name }, bounds: shape.bounds, ...fixed };
  }
  if (workload.replicas === 0 && !outside.scalesFromZero) return undefined;
  const { podsPerReplica = 1 } = shape;
  const { minReplicas, maxReplicas } = outside.bounds;
  const bounds = { minReplicas: times(minReplicas, podsPerReplica), maxReplicas: times(maxReplicas, podsPerReplica) };
  return podsPerReplica === 1 ? outside : { ...outside, bounds };
}
