import { DEFAULT_NAMESPACE } from '../identity';
import { whereIs, type Placed } from '../place';
import type { Workload } from '../workload';
import type { ClusterObject } from './cluster-object';
import { bestCopies, contentOf, keptByCluster, type PlacedObject } from './copies';
import { ANY_NAMESPACE, deploymentsOf, mayBePatched, scopeOf } from './deployments';
import { NO_SURROUNDINGS, surroundingsOf, type Doubt, type Surroundings } from './surroundings';

type PlacedWorkload = Placed<{ readonly workload: Workload }>;

/** An object on one of its ways to a cluster. */
interface Entry {
  readonly item: PlacedObject;
  readonly root: string;
  readonly isPatched: boolean;
}

/** With no cause for doubt, the object applies. */
interface Choice {
  readonly object: ClusterObject;
  readonly cause: Doubt['cause'] | undefined;
}

/** Finds the objects that surround a pod, among all of a run. The order in which they were read has no effect. */
export class ClusterIndex {
  private readonly byNamespace = new Map<string, Entry[]>();
  /** For each root kustomization that deploys workloads, those that share one with it: overlays of the same base. */
  private readonly rivals = new Map<string, Set<string>>();
  private readonly known = new Map<string, Surroundings>();

  constructor(
    readonly objects: readonly PlacedObject[] = [],
    workloads: readonly PlacedWorkload[] = [],
  ) {
    for (const item of objects) {
      for (const deployment of item.object.problems.length === 0 ? deploymentsOf(item.place) : []) {
        const entry = { item, root: deployment.root, isPatched: mayBePatched(item.object, deployment) };
        append(this.byNamespace, scopeOf(item.object, deployment), entry);
      }
    }
    for (const entries of this.byNamespace.values()) entries.sort(byTitleAndPlace);
    for (const { place } of workloads) {
      const roots = place.passages?.length ? deploymentsOf(place).map(({ root }) => root) : [];
      for (const root of roots) this.rivals.set(root, new Set([...(this.rivals.get(root) ?? []), ...roots]));
    }
  }

  /** With more objects, and the workloads that were read beside them. */
  including(objects: readonly PlacedObject[], workloads?: readonly PlacedWorkload[]): ClusterIndex {
    return objects.length === 0 ? this : new ClusterIndex([...this.objects, ...objects], workloads);
  }

  /** Whether it has the workload's Namespace, or a LimitRange or quota there. */
  covers(workload: Workload): boolean {
    const namespace = this.namespaceOf(workload);
    return namespace !== undefined && this.byNamespace.has(namespace);
  }

  /** What applies on only some of a workload's ways to a cluster is in doubt. */
  around(item: PlacedWorkload): Surroundings {
    if (this.byNamespace.size === 0) return NO_SURROUNDINGS;
    const own = this.namespaceOf(item.workload);
    // A place's passages are those of its file, so this is all that the result depends on.
    const key = `${own ?? ''}\n${whereIs(item)}`;
    let surroundings = this.known.get(key);
    if (surroundings === undefined) {
      const ways = deploymentsOf(item.place).flatMap(({ root, namespace = own }) =>
        (namespace === undefined ? [ANY_NAMESPACE, ...this.byNamespace.keys()] : [namespace]).map((scope) =>
          [...new Set([scope, ANY_NAMESPACE])].flatMap((each) => this.choose(each, root, whereIs(item))),
        ),
      );
      surroundings = commonTo(ways, own === undefined ? 'unplaced' : 'unrendered');
      this.known.set(key, surroundings);
    }
    return surroundings;
  }

  /** Undefined where it could be any. A placeholder stands for one namespace wherever it is written. */
  private namespaceOf({ namespace, isNamespaceUnknown }: Workload): string | undefined {
    if (!isNamespaceUnknown) return namespace ?? DEFAULT_NAMESPACE;
    return namespace !== null && this.byNamespace.has(namespace) ? namespace : undefined;
  }

  private choose(scope: string, root: string, place: string): Choice[] {
    const isOwn = (entry: Entry): boolean => entry.root === root || entry.root === '';
    const entries = this.byNamespace
      .get(scope)
      ?.filter((entry) => isOwn(entry) || !this.rivals.get(root)?.has(entry.root));
    if (entries === undefined) return [];
    // A kustomization with no workloads is there for those of others, unless there are several to choose from.
    const [lender, another] = new Set(entries.filter((entry) => !isOwn(entry)).map((entry) => entry.root));
    const isLent = lender !== undefined && another === undefined && !this.rivals.has(lender);

    const byName = new Map<string, Entry[]>();
    for (const entry of entries) {
      const { kind, name } = entry.item.object;
      append(byName, kind === 'Namespace' ? kind : `${kind}/${name}`, entry);
    }
    return [...byName.values()].flatMap((copies) => {
      const present = isLent ? copies : copies.filter(isOwn);
      const best = bestCopies(present.length > 0 ? present : copies, place);
      const choices = best.map(({ item: { object }, isPatched }): Choice => {
        if (object.unknowns.length > 0) return { object, cause: 'unknown' };
        if (isPatched) return { object, cause: 'patched' };
        if (present.length === 0) return { object, cause: 'unrendered' };
        return { object, cause: best.length > 1 ? 'copies' : undefined };
      });
      if (copies.length === 1) return choices;
      const kept = keptByCluster(best, copies, place);
      return [...choices, ...kept.map((object): Choice => ({ object, cause: 'kept' }))];
    });
  }
}

function commonTo(ways: readonly (readonly Choice[])[], otherwise: Doubt['cause']): Surroundings {
  const isIn = (way: readonly Choice[], { object }: Choice): boolean =>
    way.some((other) => !other.cause && (other.object === object || contentOf(other.object) === contentOf(object)));
  const applies = (choice: Choice): boolean =>
    !choice.cause && (ways.length === 1 || ways.every((way) => isIn(way, choice)));
  const doubts = new Map<ClusterObject, Doubt>();
  for (const choice of ways.flat()) {
    if (!applies(choice)) doubts.set(choice.object, { object: choice.object, cause: choice.cause ?? otherwise });
  }
  return surroundingsOf(
    (ways[0] ?? []).filter(applies).map(({ object }) => object),
    [...doubts.values()],
  );
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}

function byTitleAndPlace({ item: a }: Entry, { item: b }: Entry): number {
  const compare = (of: (item: PlacedObject) => string): number => Number(of(a) > of(b)) - Number(of(a) < of(b));
  return compare(({ object }) => object.title) || compare(whereIs) || compare(({ object }) => contentOf(object));
}
