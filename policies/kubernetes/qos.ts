import { getAmount, type Pod, type ResourceBlock } from './pod';
import { RESOURCES } from './quantity';
import type { Cluster } from './versions';

export type Qos = 'Guaranteed' | 'Burstable' | 'BestEffort';

/** Returns the QoS class of a defaulted pod. Pod-level resources, if they apply, decide alone. Zero counts as unset. */
export function computeQos({ podLevel, containers }: Pod, { can }: Cluster): Qos {
  const usesPodLevel =
    podLevel !== undefined && (!can.qosIgnoresEmptyPodLevel || podLevel.requests.size + podLevel.limits.size > 0);
  const blocks: readonly ResourceBlock[] = usesPodLevel ? [podLevel] : containers;
  let setsAny = false;
  let isGuaranteed = true;
  for (const { requests, limits } of blocks) {
    for (const resource of RESOURCES) {
      const request = getAmount(requests, resource);
      const limit = getAmount(limits, resource);
      setsAny ||= request !== 0n || limit !== 0n;
      isGuaranteed &&= request > 0n && request === limit;
    }
  }
  if (!setsAny) return 'BestEffort';
  return isGuaranteed ? 'Guaranteed' : 'Burstable';
}
