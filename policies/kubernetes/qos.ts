import { amountIn, type Pod, type Requirements } from './pod';
import { RESOURCES } from './quantity';
import type { Cluster } from './versions';

export type Qos = 'Guaranteed' | 'Burstable' | 'BestEffort';

/** Returns the QoS class of a defaulted pod. Pod-level resources, if they apply, decide alone. Zero counts as unset. */
export function qosOf({ podLevel, containers }: Pod, { can }: Cluster): Qos {
  const usesPodLevel =
    podLevel !== undefined && (!can.qosIgnoresEmptyPodLevel || podLevel.requests.size + podLevel.limits.size > 0);
  const blocks: readonly Requirements[] = usesPodLevel ? [podLevel] : containers;
  let statesAny = false;
  let isGuaranteed = true;
  for (const { requests, limits } of blocks) {
    for (const resource of RESOURCES) {
      const request = amountIn(requests, resource);
      const limit = amountIn(limits, resource);
      statesAny ||= request !== 0n || limit !== 0n;
      isGuaranteed &&= request > 0n && request === limit;
    }
  }
  if (!statesAny) return 'BestEffort';
  return isGuaranteed ? 'Guaranteed' : 'Burstable';
}
