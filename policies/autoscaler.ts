import type { JsonObject } from './json';
import { peek } from './kubernetes/field-reader';
import { readReference, type Identity, type Reference } from './workload';

/** Null where the bound cannot be read. */
export interface Bounds {
  readonly minReplicas: number | null;
  readonly maxReplicas: number | null;
}

export interface Autoscaler {
  readonly namespace: string | null;
  readonly target: Reference;
  readonly bounds: Bounds;
}

type Field = readonly [key: string, fallback?: number];

const BOUND_FIELDS = new Map<string, { readonly min: Field; readonly max: Field }>([
  ['autoscaling/HorizontalPodAutoscaler', { min: ['minReplicas', 1], max: ['maxReplicas'] }],
  ['keda.sh/ScaledObject', { min: ['minReplicaCount', 0], max: ['maxReplicaCount', 100] }],
]);

export function isAutoscaler(type: string): boolean {
  return BOUND_FIELDS.has(type);
}

/** `type` is the API group and the kind. */
export function readAutoscaler(object: JsonObject, type: string, { namespace }: Identity): Autoscaler | undefined {
  const fields = BOUND_FIELDS.get(type);
  const target = fields && readReference(peek(object, 'spec', 'scaleTargetRef'), 'Deployment');
  if (fields === undefined || target === undefined) return undefined;
  const read = ([key, fallback]: Field): number | null => {
    const value = peek(object, 'spec', key) ?? fallback;
    return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : null;
  };
  return { namespace, target, bounds: { minReplicas: read(fields.min), maxReplicas: read(fields.max) } };
}
