import type { JsonObject } from '../util/json';
import { peek, peekList } from '../kubernetes/field-reader';
import { findPlaceholder, type Placeholder } from '../kubernetes/placeholder';
import { RESOURCES, type ResourceName } from '../kubernetes/quantity';
import { multiplyCounts } from './extensions/layout';
import { readReference, type Identity, type Reference } from './identity';
import type { ReplicaBounds } from './kinds';
import { hasFixedName } from './lifecycle';
import type { Workload } from './workload';

export type { ReplicaBounds };

/** A HorizontalPodAutoscaler, a KEDA ScaledObject or a Flagger Canary, reduced to its target and its replica bounds. */
export interface Autoscaler extends Identity {
  /** The target is undefined if it cannot be read or is not known yet. */
  readonly target: Reference | undefined;
  readonly bounds: ReplicaBounds;
  /** A HorizontalPodAutoscaler with a minimum above 0 leaves a workload of 0 replicas alone. KEDA scales it up. */
  readonly scalesFromZero: boolean;
  readonly hasFixedName: boolean;
  readonly placeholders: readonly Placeholder[];
  /** The resources whose usage it measures as a share of the requests. */
  readonly utilisationOf?: readonly ResourceName[];
}

/** The keys that lead to a bound, and the bound's default. */
type BoundField = readonly [keys: readonly string[], fallback?: number];

interface AutoscalerFields {
  /** The field of `spec` that names the workload. */
  readonly target: string;
  readonly min: BoundField;
  readonly max: BoundField;
}

const PAUSED_REPLICAS = ['metadata', 'annotations', 'autoscaling.keda.sh/paused-replicas'];
const PRIMARY_REPLICAS = ['spec', 'autoscalerRef', 'primaryScalerReplicas'];

/** For each type, says where an object keeps its target and bounds. It is undefined for an object that sets none. */
const AUTOSCALER_TYPES = new Map<string, (object: JsonObject) => AutoscalerFields | undefined>([
  [
    'autoscaling/HorizontalPodAutoscaler',
    () => ({ target: 'scaleTargetRef', min: [['spec', 'minReplicas'], 1], max: [['spec', 'maxReplicas']] }),
  ],
  ['keda.sh/ScaledObject', findKedaFields],
  ['flagger.app/Canary', findFlaggerFields],
]);

/** KEDA holds a paused workload at the annotation's count, whatever the bounds are. */
function findKedaFields(object: JsonObject): AutoscalerFields {
  const target = 'scaleTargetRef';
  if (peek(object, ...PAUSED_REPLICAS) != null) return { target, min: [PAUSED_REPLICAS], max: [PAUSED_REPLICAS] };
  return { target, min: [['spec', 'minReplicaCount'], 0], max: [['spec', 'maxReplicaCount'], 100] };
}

/**
 * Flagger scales the workload to zero and runs a copy of it, the primary, with a copy of its autoscaler. That changes
 * the number of pods only if the Canary gives the primary bounds of its own.
 */
function findFlaggerFields(object: JsonObject): AutoscalerFields | undefined {
  const [min, max] = [
    [...PRIMARY_REPLICAS, 'minReplicas'],
    [...PRIMARY_REPLICAS, 'maxReplicas'],
  ];
  const highest = [max, min].find((keys) => peek(object, ...keys) != null);
  return highest && { target: 'targetRef', min: [min, 1], max: [highest] };
}

export function isAutoscaler(type: string): boolean {
  return AUTOSCALER_TYPES.has(type);
}

/** `type` is the API group and the kind, such as `keda.sh/ScaledObject`. */
export function readAutoscaler(object: JsonObject, type: string, identity: Identity): Autoscaler | undefined {
  const fields = AUTOSCALER_TYPES.get(type)?.(object);
  if (fields === undefined) return undefined;
  const target = readReference(peek(object, 'spec', fields.target), 'Deployment');
  const placeholders: Placeholder[] = [];
  const read = ([path, fallback]: BoundField): number | null => {
    const written = peek(object, ...path) ?? fallback;
    const value = path === PAUSED_REPLICAS && typeof written === 'string' && /^\d+$/.test(written) ? +written : written;
    const text = findPlaceholder(value);
    if (text !== undefined && placeholders.every((known) => known.path !== path)) placeholders.push({ path, text });
    return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : null;
  };
  const bounds = { minReplicas: read(fields.min), maxReplicas: read(fields.max) };
  const scalesFromZero = identity.kind !== 'HorizontalPodAutoscaler' || bounds.minReplicas === 0;
  const isFixed = bounds.minReplicas !== null && bounds.minReplicas === bounds.maxReplicas;
  const utilisationOf = isFixed ? [] : RESOURCES.filter((resource) => scalesOnUtilisation(object, identity, resource));
  return {
    ...identity,
    target,
    bounds,
    scalesFromZero,
    hasFixedName: hasFixedName(object),
    placeholders,
    utilisationOf,
  };
}

function scalesOnUtilisation(object: JsonObject, { kind }: Identity, resource: ResourceName): boolean {
  const metrics = peekList(object, 'spec', 'metrics');
  // With no metrics, as in autoscaling/v1, Kubernetes scales on CPU utilisation.
  if (kind === 'HorizontalPodAutoscaler' && metrics.length === 0) return resource === 'cpu';
  const isMetric = (source: unknown): boolean =>
    peek(source, 'name') === resource &&
    (peek(source, 'target', 'averageUtilization') ?? peek(source, 'targetAverageUtilization')) != null;
  const isTrigger = (trigger: unknown): boolean =>
    peek(trigger, 'type') === resource &&
    (peek(trigger, 'metricType') ?? peek(trigger, 'metadata', 'type')) === 'Utilization';
  return (
    metrics.some((metric) => isMetric(peek(metric, 'resource') ?? peek(metric, 'containerResource'))) ||
    peekList(object, 'spec', 'triggers').some(isTrigger)
  );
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
