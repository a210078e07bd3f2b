import type { Pod } from '../../kubernetes/pod';
import type { Volume } from '../volumes';
import { isKind, type ClusterObject, type LimitRange, type Quota } from './cluster-object';
import { collectLimitRangeDefaults, type NamespaceDefault } from './defaults';

/** The cluster objects that admission reads for one pod. Their order does not depend on the order of the input. */
export interface AdmissionContext {
  /** The namespace is undefined if the input has no Namespace object for it. */
  readonly namespace: ClusterObject<'Namespace'> | undefined;
  readonly limitRanges: readonly LimitRange[];
  readonly defaults: readonly NamespaceDefault[];
  readonly quotas: readonly Quota[];
  readonly runtimeClasses: readonly ClusterObject<'RuntimeClass'>[];
  /** The PriorityClass that a pod gets if it names none. */
  readonly defaultPriorityClass: string | undefined;
  /** The SidecarSets, including the uncertain ones. */
  readonly sidecarSets: readonly ClusterObject<'SidecarSet'>[];
  readonly verticalAutoscaler?: ClusterObject<'VerticalPodAutoscaler'>;
  /** The workload's volumes, each followed toward its driver. This is unset if there are no objects to follow. */
  readonly volumes?: readonly Volume[];
  readonly uncertainObjects: readonly UncertainObject[];
  /** The LimitRanges among the uncertain objects. */
  readonly uncertainRanges: readonly LimitRange[];
  /**
   * The first uncertain Namespace that sets each key, such as `labels/istio-injection`, to anything but `disabled`.
   * Under `labels` or `annotations` is the first in which that map is not fully known.
   */
  readonly uncertainNamespaces: ReadonlyMap<string, UncertainObject>;
}

/** An object that may not apply as written, such as one that only some overlays deploy. It never causes a refusal. */
export interface UncertainObject {
  readonly object: ClusterObject;
  /**
   * Why it is uncertain:
   * - `unknown`: some of its values are not known yet.
   * - `unplaced`: the pod's namespace is not known.
   * - `copies`: equally near copies of it differ.
   * - `patched`: an overlay may patch it.
   * - `unrendered`: it is not on every overlay route of the pod.
   * - `kept`: it is the cluster's copy of a Namespace, whose labels survive an apply.
   */
  readonly cause: 'unknown' | 'unplaced' | 'copies' | 'patched' | 'unrendered' | 'kept';
}

export function createAdmissionContext(
  objects: readonly ClusterObject[],
  uncertainObjects: readonly UncertainObject[] = [],
): AdmissionContext {
  const defaultClasses = objects.filter((each) => isKind(each, 'PriorityClass')).filter(({ spec }) => spec.isDefault);
  const limitRanges = objects.filter((each) => isKind(each, 'LimitRange'));
  const uncertainRanges = uncertainObjects.map(({ object }) => object).filter((object) => isKind(object, 'LimitRange'));
  return {
    namespace: objects.find((each) => isKind(each, 'Namespace')),
    limitRanges,
    defaults: collectLimitRangeDefaults(limitRanges, uncertainRanges),
    quotas: objects.filter((each) => isKind(each, 'ResourceQuota')),
    runtimeClasses: objects.filter((each) => isKind(each, 'RuntimeClass')),
    // If several classes are the global default, the API server takes the one with the lowest value.
    defaultPriorityClass: defaultClasses.sort((a, b) => a.spec.value - b.spec.value)[0]?.name,
    sidecarSets: [...objects, ...uncertainObjects.map(({ object }) => object)].filter((each) =>
      isKind(each, 'SidecarSet'),
    ),
    uncertainObjects,
    uncertainRanges,
    uncertainNamespaces: indexNamespaces(uncertainObjects),
  };
}

function indexNamespaces(uncertainObjects: readonly UncertainObject[]): Map<string, UncertainObject> {
  const index = new Map<string, UncertainObject>();
  for (const uncertain of uncertainObjects.toReversed()) {
    const { object } = uncertain;
    if (!isKind(object, 'Namespace')) continue;
    for (const map of ['labels', 'annotations'] as const) {
      for (const [key, value] of object.spec[map]) if (value !== 'disabled') index.set(`${map}/${key}`, uncertain);
      if (object.unknowns.some((path) => path[1] === map)) index.set(map, uncertain);
    }
  }
  return index;
}

export const EMPTY_ADMISSION_CONTEXT: AdmissionContext = createAdmissionContext([]);

export function withoutLimitRanges(context: AdmissionContext): AdmissionContext {
  return { ...context, limitRanges: [], defaults: [], uncertainRanges: [] };
}

export function findRuntimeClass(
  { traits }: Pod,
  { runtimeClasses }: AdmissionContext,
): ClusterObject<'RuntimeClass'> | undefined {
  return traits && runtimeClasses.find(({ name }) => name === traits.runtimeClass);
}
