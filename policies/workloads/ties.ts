import { scalerOfPods, type Autoscaler } from './autoscaler';
import { replacedAmong } from './copies';
import { forebearsOf } from './forebears';
import { Inventory, type PlacedAutoscaler, type PlacedWorkload } from './inventory';
import { whereIs } from './place';
import { matchAutoscalers, resolverFor, type Loss } from './scaling';

/** How the objects of one run relate to each other. Each map has entries only for the workloads concerned. */
export interface Ties {
  /** Maps a workload with a `workloadRef` to the workload whose template it uses. */
  readonly lenders: ReadonlyMap<PlacedWorkload, PlacedWorkload>;
  /** Maps a workload to its direct or indirect owner, whose row counts its pods. */
  readonly controllers: ReadonlyMap<PlacedWorkload, PlacedWorkload>;
  readonly autoscalers: ReadonlyMap<PlacedWorkload, Autoscaler>;
  /** The workloads that a later copy in the same file or stream overwrites. */
  readonly replaced: ReadonlySet<PlacedWorkload>;
  /** The autoscalers whose maximum is not counted in any total. */
  readonly strays: readonly (readonly [PlacedAutoscaler, Loss])[];
}

export function tiesIn({ workloads, autoscalers }: Inventory): Ties {
  const hasReferences = workloads.some(({ workload }) => workload.owner ?? workload.workloadRef);
  const targets = (hasReferences || autoscalers.length > 0 ? workloads : []).map((item) => {
    const { kind, namespace, name } = item.workload;
    return { kind, namespace, name, location: whereIs(item), item };
  });
  const find = resolverFor(hasReferences ? targets : []);
  const follow = (key: 'owner' | 'workloadRef'): Map<PlacedWorkload, PlacedWorkload> =>
    new Map(
      targets.flatMap((from) => {
        const reference = from.item.workload[key];
        let to = reference && find(from, reference);
        if (to === undefined && key === 'owner')
          for (const forebear of forebearsOf(from.item.workload)) to ??= find(from, forebear);
        return to && to !== from ? [[from.item, to.item] as const] : [];
      }),
    );

  const outdated = replacedAmong(autoscalers, ({ autoscaler }) => autoscaler);
  const { scalerOf, lost } = matchAutoscalers(
    targets,
    autoscalers.flatMap((item) =>
      outdated.has(item) ? [] : { autoscaler: item.autoscaler, location: whereIs(item), item },
    ),
  );
  const outside = new Map([...scalerOf].map(([{ item }, { autoscaler }]) => [item, autoscaler]));
  const scaled = new Map<PlacedWorkload, Autoscaler>();
  for (const item of workloads) {
    const autoscaler = scalerOfPods(item.workload, outside.get(item));
    if (autoscaler) scaled.set(item, autoscaler);
  }
  return {
    lenders: follow('workloadRef'),
    controllers: follow('owner'),
    autoscalers: scaled,
    replaced: replacedAmong(workloads, ({ workload }) => workload),
    strays: [...lost].map(([{ item }, loss]) => [item, loss]),
  };
}
