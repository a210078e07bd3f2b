import { resolvePodAutoscaler, type Autoscaler } from './autoscaler';
import { findOverwritten } from './overwritten';
import { inferOwners } from './inferred-owners';
import { Inventory, type PlacedAutoscaler, type PlacedWorkload } from './inventory';
import { getLocationPath } from './place';
import { matchAutoscalers, createReferenceResolver, type UnmatchedReason } from './scaling';

/** How the objects of one run relate to each other. Each map has entries only for the workloads concerned. */
export interface WorkloadRelations {
  /** Maps a workload with a `workloadRef` to the workload whose template it uses. */
  readonly templateSources: ReadonlyMap<PlacedWorkload, PlacedWorkload>;
  /** Maps a workload to its direct or indirect owner, whose row counts its pods. */
  readonly controllers: ReadonlyMap<PlacedWorkload, PlacedWorkload>;
  /** Maps a workload to the Rollout that takes its template and scales it to zero. That row counts the pods. */
  readonly scaledDownBy: ReadonlyMap<PlacedWorkload, PlacedWorkload>;
  readonly autoscalers: ReadonlyMap<PlacedWorkload, Autoscaler>;
  /** The workloads that a later copy in the same file or stream overwrites. */
  readonly replaced: ReadonlySet<PlacedWorkload>;
  /** The autoscalers whose maximum is not counted in any total. */
  readonly unmatchedAutoscalers: readonly (readonly [PlacedAutoscaler, UnmatchedReason])[];
}

export function findWorkloadRelations({ workloads, autoscalers }: Inventory): WorkloadRelations {
  const hasReferences = workloads.some(({ workload }) => workload.owner ?? workload.workloadRef);
  const targets = (hasReferences || autoscalers.length > 0 ? workloads : []).map((item) => {
    const { kind, namespace, name } = item.workload;
    return { kind, namespace, name, location: getLocationPath(item), item };
  });
  const find = createReferenceResolver(hasReferences ? targets : []);
  const follow = (key: 'owner' | 'workloadRef'): Map<PlacedWorkload, PlacedWorkload> =>
    new Map(
      targets.flatMap((from) => {
        const reference = from.item.workload[key];
        let to = reference && find(from, reference);
        if (to === undefined && key === 'owner')
          for (const owner of inferOwners(from.item.workload)) to ??= find(from, owner);
        return to && to !== from ? [[from.item, to.item] as const] : [];
      }),
    );

  const outdated = findOverwritten(autoscalers, ({ autoscaler }) => autoscaler);
  const { matched, unmatched } = matchAutoscalers(
    targets,
    autoscalers.flatMap((item) =>
      outdated.has(item) ? [] : { autoscaler: item.autoscaler, location: getLocationPath(item), item },
    ),
  );
  const external = new Map([...matched].map(([{ item }, { autoscaler }]) => [item, autoscaler]));
  const scaled = new Map<PlacedWorkload, Autoscaler>();
  for (const item of workloads) {
    const autoscaler = resolvePodAutoscaler(item.workload, external.get(item));
    if (autoscaler) scaled.set(item, autoscaler);
  }
  const templateSources = follow('workloadRef');
  const scalingDown = [...templateSources].filter(([{ workload }]) => workload.scalesDownSource);
  return {
    templateSources,
    scaledDownBy: new Map(scalingDown.map(([rollout, source]) => [source, rollout])),
    controllers: follow('owner'),
    autoscalers: scaled,
    replaced: findOverwritten(workloads, ({ workload }) => workload),
    unmatchedAutoscalers: [...unmatched].map(([{ item }, reason]) => [item, reason]),
  };
}
