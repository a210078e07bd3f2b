import type { Supplied } from '../kubernetes/injection';
import { blocksOf, LIST_NAMES, originOf, type FigureOrigin, type ListName, type Requirements } from '../kubernetes/pod';
import { formatQuantity, RESOURCES, type Resource } from '../kubernetes/quantity';
import { isListed } from '../sizing/changes';
import type { Sizing } from '../sizing/sizing';

/** One CPU or memory request or limit of the admitted pod, and where its value comes from. */
export interface FigureSource {
  /** The container's name, `pod level` or `overhead`. */
  readonly container: string;
  readonly list: ListName;
  readonly resource: Resource;
  readonly value: string;
  readonly from: FigureOrigin['from'] | 'runtime-class';
  /** The LimitRange, RuntimeClass or injector that set the value. */
  readonly by?: string;
  /** Where the injector got the value. */
  readonly source?: Supplied['source'];
}

/** Lists every request and limit of the admitted pod with its origin, for `podfit explain`. */
export function originsOf({ pod, options }: Sizing): FigureSource[] {
  if (pod === null) return [];
  const sourcesIn = (block: Requirements, origin?: Pick<FigureSource, 'from' | 'by' | 'source'>): FigureSource[] =>
    LIST_NAMES.flatMap((list) =>
      RESOURCES.flatMap((resource) => {
        const amount = block[list].get(resource);
        if (amount === undefined) return [];
        const value = formatQuantity(amount, resource);
        return { container: block.name, list, resource, value, ...(origin ?? originOf(block, list, resource)) };
      }),
    );
  const byPlatform = { from: 'injector', by: options.platform.profile.name, source: 'annotation' } as const;
  const overhead = { name: 'overhead', path: pod.path, requests: pod.overhead, limits: new Map(), hasClaims: false };
  return [
    ...blocksOf(pod).flatMap((block) => sourcesIn(block, isListed(block) || block.injection ? undefined : byPlatform)),
    ...sourcesIn(overhead, pod.overheadBy === undefined ? undefined : { from: 'runtime-class', by: pod.overheadBy }),
  ];
}
