import { amountIn, type Pod, type Requirements } from './pod';
import { RESOURCES } from './quantity';
import type { Cluster } from './versions';

export type Qos = 'Guaranteed' | 'Burstable' | 'BestEffort';

/** The class of a defaulted pod. Where the pod level applies, containers are ignored. Zero equals unset. */
export function qosOf({ podLevel, containers }: Pod, { can }: Cluster): Qos {
  const usesPodLevel =
    podLevel !== undefined && (!can.qosIgnoresEmptyPodLevel || podLevel.requests.size + podLevel.limits.size > 0);
  const blocks: readonly Requirements[] = usesPodLevel ? [podLevel] : containers;
  const all = (test: (request: bigint, limit: bigint) => boolean): boolean =>
    blocks.every(({ requests, limits }) =>
      RESOURCES.every((resource) => test(amountIn(requests, resource), amountIn(limits, resource))),
    );
  if (all((request, limit) => request === 0n && limit === 0n)) return 'BestEffort';
  return all((request, limit) => request > 0n && request === limit) ? 'Guaranteed' : 'Burstable';
}
