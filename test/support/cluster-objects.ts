import { configure, evaluate, createSizer } from '../../policies';
import { listAllFindings } from '../../policies/report/report';
import { createInventory } from '../../policies/workloads/inventory';
import { figures } from './pods';

const named = (apiVersion, kind, name, namespace?) => ({
  apiVersion,
  kind,
  metadata: { name, ...(namespace && { namespace }) },
});

export function namespace(name = 'shop', metadata = {}) {
  return { apiVersion: 'v1', kind: 'Namespace', metadata: { name, ...metadata } };
}

/** Each item is of type Container unless it says otherwise, and takes figures such as `500m/1Gi`. */
export function limitRange(items, { name = 'limits', namespace = 'shop' } = {}) {
  const limits = [items].flat().map(({ type = 'Container', ...lists }) => ({
    type,
    ...Object.fromEntries(Object.entries(lists).map(([field, list]) => [field, figures(list)])),
  }));
  return { ...named('v1', 'LimitRange', name, namespace), spec: { limits } };
}

/** Other options go into its spec. */
export function quota(hard, { name = 'quota', namespace = 'shop', used, ...spec } = {}) {
  const status = used && { status: { hard, used } };
  return { ...named('v1', 'ResourceQuota', name, namespace), spec: { hard, ...spec }, ...status };
}

export function runtimeClass(name, overhead?) {
  const fixed = overhead && { overhead: { podFixed: figures(overhead) } };
  return { ...named('node.k8s.io/v1', 'RuntimeClass', name), handler: 'sandbox', ...fixed };
}

export function priorityClass(name, globalDefault = false, value = 1000) {
  return { ...named('scheduling.k8s.io/v1', 'PriorityClass', name), value, globalDefault };
}

/** What admission makes of a workload among those objects, with the whole `sizing`. */
export function admittedOf(object, around, settings?) {
  const config = configure(settings);
  const inventory = createInventory([object, ...around], config);
  const sizing = createSizer(inventory, config)(inventory.workloads[0]);
  return { ...sizing.admitted, sizing };
}

/** The errors and warnings of a run, each as `rule: message`. */
export function complaintsIn(objects, settings?) {
  return listAllFindings(evaluate(objects, settings)).flatMap(({ rule, level, message }) =>
    level === 'info' ? [] : `${rule}: ${message}`,
  );
}

/**
 * A VerticalPodAutoscaler for the Deployment `web`. `recommended` has a target, or a target and an upper bound, for each
 * of the containers app-0, app-1 and so on.
 */
export function verticalAutoscaler(
  updateMode,
  recommended = [],
  { policies, name = 'web', kind = 'Deployment', namespace = 'shop' } = {},
) {
  const containerRecommendations = recommended.map((each, index) => {
    const [target, upperBound = target] = [each].flat();
    return { containerName: `app-${index}`, target: figures(target), upperBound: figures(upperBound) };
  });
  return {
    ...named('autoscaling.k8s.io/v1', 'VerticalPodAutoscaler', name, namespace),
    spec: {
      targetRef: { apiVersion: 'apps/v1', kind, name: 'web' },
      ...(updateMode !== undefined && { updatePolicy: { updateMode } }),
      ...(policies && { resourcePolicy: { containerPolicies: policies } }),
    },
    ...(recommended.length > 0 && { status: { recommendation: { containerRecommendations } } }),
  };
}
