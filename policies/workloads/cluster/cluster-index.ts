import { DEFAULT_NAMESPACE } from '../identity';
import type { PlacedWorkload } from '../inventory';
import { whereIs } from '../place';
import type { Workload } from '../workload';
import type { ClusterObject } from './cluster-object';
import { bestCopies, contentOf, keptByCluster, type PlacedObject } from './copies';
import { ANY_NAMESPACE, deploymentsOf, mayBePatched, scopeOf } from './deployments';
import { NO_SURROUNDINGS, surroundingsOf, type Doubt, type Surroundings } from './surroundings';

/** A cluster object on one overlay route. An object in a base has an entry for each overlay that uses the base. */
interface Entry {
  readonly item: PlacedObject;
  readonly root: string;
  readonly isPatched: boolean;
}

/** An object that may apply to a pod. It certainly applies if `cause` is undefined. */
interface Choice {
  readonly object: ClusterObject;
  readonly cause: Doubt['cause'] | undefined;
}

/**
 * Finds the cluster objects that admission reads for a pod, such as the LimitRanges and quotas of its namespace. The
 * result does not depend on the order in which the objects were read.
 */
export class ClusterIndex {
  private readonly byNamespace = new Map<string, Entry[]>();
  /**
   * Maps each root kustomization that deploys workloads to the roots that share a workload with it: its sibling
   * overlays.
   */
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

  /** Returns an index with more objects. `workloads` are those that were read with them. */
  including(objects: readonly PlacedObject[], workloads?: readonly PlacedWorkload[]): ClusterIndex {
    return objects.length === 0 ? this : new ClusterIndex([...this.objects, ...objects], workloads);
  }

  /** Whether the index has the workload's Namespace, or a LimitRange or quota in that namespace. */
  covers(workload: Workload): boolean {
    const namespace = this.namespaceOf(workload);
    return namespace !== undefined && this.byNamespace.has(namespace);
  }

  /** An object that applies on only some of the workload's overlay routes is returned as uncertain. */
  around(item: PlacedWorkload): Surroundings {
    if (this.byNamespace.size === 0) return NO_SURROUNDINGS;
    const own = this.namespaceOf(item.workload);
    // All objects of a file have the same overlay chains, so the result depends only on the namespace and the file.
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

  /** Returns undefined if it could be any namespace. The same placeholder means the same namespace everywhere. */
  private namespaceOf({ namespace, isNamespaceUnknown }: Workload): string | undefined {
    if (!isNamespaceUnknown) return namespace ?? DEFAULT_NAMESPACE;
    return namespace !== null && this.byNamespace.has(namespace) ? namespace : undefined;
  }

  /** Picks the objects of one namespace that may apply to a workload that the kustomization `root` deploys. */
  private choose(scope: string, root: string, place: string): Choice[] {
    const isOwn = (entry: Entry): boolean => entry.root === root || entry.root === '';
    const entries = this.byNamespace
      .get(scope)
      ?.filter((entry) => isOwn(entry) || !this.rivals.get(root)?.has(entry.root));
    if (entries === undefined) return [];
    // A kustomization without workloads applies to those of other kustomizations, unless several such compete.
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

/** An object applies only if every route has it or an equal copy. All other objects are uncertain. */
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
