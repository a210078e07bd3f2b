import type { InjectedQuantity } from '../kubernetes/injection';
import {
  listResourceBlocks,
  LIST_NAMES,
  findQuantityOrigin,
  type QuantityOrigin,
  type ListName,
  type ResourceBlock,
} from '../kubernetes/pod';
import { formatQuantity, RESOURCES, type ResourceName } from '../kubernetes/quantity';
import { isInManifest } from '../sizing/changes';
import type { Sizing } from '../sizing/sizing';

/** One CPU or memory request or limit of the admitted pod, and where its value comes from. */
export interface QuantitySource {
  /** The container's name, `pod level` or `overhead`. */
  readonly container: string;
  readonly list: ListName;
  readonly resource: ResourceName;
  readonly value: string;
  readonly from: QuantityOrigin['from'] | 'runtime-class';
  /** The LimitRange, RuntimeClass or injector that set the value. */
  readonly by?: string;
  /** Where the injector got the value. */
  readonly source?: InjectedQuantity['source'];
}

/** Lists every request and limit of the admitted pod with its origin, for `podfit explain`. */
export function listQuantitySources({ pod, options }: Sizing): QuantitySource[] {
  if (pod === null) return [];
  const listBlockSources = (
    block: ResourceBlock,
    origin?: Pick<QuantitySource, 'from' | 'by' | 'source'>,
  ): QuantitySource[] =>
    LIST_NAMES.flatMap((list) =>
      RESOURCES.flatMap((resource) => {
        const amount = block[list].get(resource);
        if (amount === undefined) return [];
        const value = formatQuantity(amount, resource);
        return {
          container: block.name,
          list,
          resource,
          value,
          ...(origin ?? findQuantityOrigin(block, list, resource)),
        };
      }),
    );
  const byPlatform = { from: 'injector', by: options.platform.profile.name, source: 'annotation' } as const;
  const overhead = { name: 'overhead', path: pod.path, requests: pod.overhead, limits: new Map(), hasClaims: false };
  return [
    ...listResourceBlocks(pod).flatMap((block) =>
      listBlockSources(block, isInManifest(block) || block.injection ? undefined : byPlatform),
    ),
    ...listBlockSources(
      overhead,
      pod.overheadBy === undefined ? undefined : { from: 'runtime-class', by: pod.overheadBy },
    ),
  ];
}
