import type { Suggestion } from '../util/problem';
import { getAmount } from '../kubernetes/pod';
import { covers, type Flavor } from '../platforms/catalog';
import { describeFlavor } from '../platforms/describe';
import { isAutoscaledVertically } from '../sizing/assumptions';
import { sizeWorkload, type Sizing } from '../sizing/sizing';
import type { ClusterObject } from '../workloads/cluster/cluster-object';
import { findContainerPolicy } from '../workloads/cluster/vertical-autoscaler';
import { deployment, requesting, withVerticalAutoscaler } from './examples';
import type { BuiltInRule } from './rule';
import { getPinPath } from './suggestions';

const web = deployment(1, [requesting('1', '2Gi')]);
const ADD_STATUS: Suggestion = {
  text: "add the cluster's copy of the autoscaler to the setting clusterObjects",
  edits: [],
};

export const verticalAutoscaler: BuiltInRule = {
  id: 'vertical-autoscaler',
  level: 'warning',
  headline: 'is resized by an autoscaler',
  description: 'An active VerticalPodAutoscaler decides the requests, so the flavor can change without a deploy.',
  details:
    'Every mode but `Off` is active. If the autoscaler has a recommendation, the pod is sized at its `target`. A ' +
    'container without one keeps what is written. podfit writes no flavor on the pod, does not pin it, and suggests no ' +
    'cut. If the autoscaler is wanted, exempt the workload. See [sizing](sizing.md#verticalpodautoscalers).',
  example: { wrong: withVerticalAutoscaler(web, 'Recreate'), right: withVerticalAutoscaler(web, 'Off') },
  check(sizing) {
    const { workload, admitted, skip, fit, options } = sizing;
    const autoscaler = options.admissionContext.verticalAutoscaler;
    if (!autoscaler || !admitted || skip !== undefined || !isAutoscaledVertically(admitted)) return [];
    // The finding is on the controller, so it is not repeated for each of its pods.
    if (workload.owner) return [];
    const isAtTarget = admitted.pod.containers.some(({ recommended }) => recommended?.size) && !admitted.pod.podLevel;
    const size = fit?.intended ? `, which gives ${describeFlavor(fit.intended)}` : '';
    const floor = isAtTarget ? undefined : findFlavorAtMinimum(sizing, autoscaler);
    const isRaised = floor && fit?.intended && !covers(fit.intended.amounts, floor.amounts);
    const sentences = [
      `${workload.title} gets its requests from ${autoscaler.title}.`,
      isAtTarget
        ? `It is sized at the current target${size}.`
        : `With no recommendation to apply, it is sized as written${size}.`,
      isRaised ? `The autoscaler's minAllowed will raise it to at least ${describeFlavor(floor)}.` : [],
      fit?.pin ? 'Its pin does not follow the recommendation, which can outgrow it.' : [],
    ];
    const path = fit?.pin ? getPinPath(sizing) : workload.pod?.path;
    const suggestions = [fit?.pin && { text: 'remove the pin', edits: [] }, isAtTarget ? undefined : ADD_STATUS];
    return [{ message: sentences.flat().join(' '), path, suggestions }];
  },
};

/** Sizes the pod as if the autoscaler recommended its `minAllowed`, wherever that is above the request. */
function findFlavorAtMinimum(
  { workload, options, admitted }: Sizing,
  autoscaler: ClusterObject<'VerticalPodAutoscaler'>,
): Flavor | undefined {
  const recommendations = (admitted?.pod.containers ?? []).map(({ name, requests }) => {
    const { minAllowed } = findContainerPolicy(autoscaler.spec, name);
    const target = new Map([...minAllowed].filter(([resource, amount]) => amount > getAmount(requests, resource)));
    return { containerName: name, target, upperBound: target };
  });
  const atMinimum = { ...autoscaler, spec: { ...autoscaler.spec, recommendations } };
  const admissionContext = { ...options.admissionContext, verticalAutoscaler: atMinimum };
  return sizeWorkload(workload, { ...options, admissionContext }).fit?.upgrade.flavor ?? undefined;
}
