/**
 * Decides which target each render belongs to.
 *
 * What an entry of `targets` renders belongs to that entry. Any other Application belongs to its destination. But
 * `in-cluster` means another cluster to each install of Argo CD, so one name may cover several environments. That shows
 * as a conflict: two renders give different versions of one Application or workload, which no cluster could hold. The
 * renders are then told apart where their chains of Applications part. So are the candidates that have a label: unnamed
 * entries of `targets` on one path, and files of Flux objects in one folder.
 *
 * For example, the Applications root-prod and root-dev deploy one app-of-apps chart with different values, and each
 * gives an Application `web` for `in-cluster`. The targets are `in-cluster (root-prod)` and `in-cluster (root-dev)`.
 */
import { groupBy } from '../../../policies/util/group-by';
import type { JsonObject } from '../../../policies/util/json';
import { IN_CLUSTER_NAMES } from '../argo/clusters';
import { getObjectKey, peekKind, peekName } from '../fields';
import { toRelativePath } from '../tree';
import { holdsPodTemplate } from './pod-templates';
import type { TargetRender } from './render-candidates';
import type { TargetRoot } from './roots';

/** A step in a chain that leads to Applications: a folder, a candidate's file, or a deployer. */
interface Branch {
  /** What tells it from its siblings in a target's name. A branch without one is never set apart. */
  readonly label?: string;
  readonly render?: TargetRender;
  readonly children: Branch[];
}

/** Returns the renders of each target, by its name. A render that several environments share is in each of them. */
export function assignTargets(roots: readonly TargetRoot[], base: string): Map<string, TargetRender[]> {
  const targets = new Map<string, TargetRender[]>();
  for (const [name, renders] of groupByPlainName(roots)) {
    const rivals = findRivals(renders.filter(({ isDestination, label }) => isDestination || label !== undefined));
    if (rivals.size === 0) targets.set(name, renders);
    else {
      for (const [labels, members] of splitEnvironments(buildBranches(roots, base), rivals)) {
        const own = renders.filter((render) => members.has(render));
        if (own.length > 0) targets.set(labels === '' ? name : `${name} (${labels})`, own);
      }
    }
  }
  return targets;
}

function groupByPlainName(roots: readonly TargetRoot[]): Map<string, TargetRender[]> {
  const all = roots.flatMap(({ renders }) => renders);
  // The aliases of Argo CD's own cluster all get one name.
  const ownCluster = IN_CLUSTER_NAMES.find((name) => all.some(({ target }) => target === name));
  const getDestination = ({ target }: TargetRender): string =>
    IN_CLUSTER_NAMES.includes(target) ? (ownCluster ?? target) : target;

  const names = new Map<TargetRender, string>();
  const byEntry = groupBy(roots, ({ candidates: [first] }) => (first?.type === 'configured' ? first.name : undefined));
  for (const [entry, group] of byEntry) {
    const sent = group.flatMap(({ renders }) => renders.filter(({ isDestination }) => isDestination));
    const isSplit = entry !== undefined && needsTargetPerCluster([...groupBy(sent, getDestination).values()]);
    for (const render of sent) {
      const destination = getDestination(render);
      names.set(render, isSplit ? `${entry} (${destination})` : (entry ?? destination));
    }
  }
  return groupBy(all, (render) => names.get(render) ?? render.target);
}

/**
 * An entry's clusters cannot share a target if a workload runs in two of them, since it would count once. Nor can they
 * if one has a quota or a LimitRange, since that would apply to the other's pods.
 */
function needsTargetPerCluster(clusters: readonly (readonly TargetRender[])[]): boolean {
  if (clusters.length < 2) return false;
  const objects = clusters.map((renders) => renders.flatMap(listObjects));
  const keys = objects.flatMap((list) => [...new Set(list.filter(holdsPodTemplate).map(getObjectKey))]);
  const limitsPods = (object: JsonObject): boolean => /^(?:ResourceQuota|LimitRange)$/.test(peekKind(object));
  return new Set(keys).size < keys.length || objects.flat().some(limitsPods);
}

function listObjects({ rendering }: TargetRender): JsonObject[] {
  return rendering.objects.map(({ value }) => value);
}

/** For each render, finds the others that have a different version of its deployer or of one of its workloads. */
function findRivals(renders: readonly TargetRender[]): Map<TargetRender, TargetRender[]> {
  const versions = renders.flatMap((render) =>
    [render.deployer ?? {}, ...listObjects(render).filter(holdsPodTemplate)]
      .filter((object) => peekName(object) !== '')
      .map((object) => ({ render, object })),
  );
  const rivals = new Map<TargetRender, TargetRender[]>();
  for (const group of groupBy(versions, ({ object }) => getObjectKey(object)).values()) {
    if (group.length === 1) continue;
    const specs = group.map(({ object }) => JSON.stringify(object.spec));
    for (const [index, { render }] of group.entries()) {
      const others = group.flatMap((other, position) =>
        specs[position] !== specs[index] && mayBeInOtherClusters(render, other.render) ? other.render : [],
      );
      if (others.length > 0) rivals.set(render, [...(rivals.get(render) ?? []), ...others]);
    }
  }
  return rivals;
}

function mayBeInOtherClusters(a: TargetRender, b: TargetRender): boolean {
  return (a.isDestination && b.isDestination) || a.label !== b.label;
}

/** Returns a branch for each folder of candidates. */
function buildBranches(roots: readonly TargetRoot[], base: string): Branch[] {
  const branches = new Map<TargetRender, Branch>();
  for (const { candidates, renders } of roots) {
    for (const [index, render] of renders.entries()) {
      const { file, label: ownLabel } = candidates[index] ?? {};
      const label = render.deployer ? peekName(render.deployer) : file && toRelativePath(base, file);
      // An Application that deploys no others is one service, not an environment.
      branches.set(render, {
        label: ownLabel ?? (render.children.length > 0 ? label : undefined),
        render,
        children: [],
      });
    }
  }
  const getBranches = (renders: readonly TargetRender[]): Branch[] =>
    renders.flatMap((each) => branches.get(each) ?? []);
  for (const [render, { children }] of branches) children.push(...getBranches(render.children));
  const byFolder = groupBy(roots, ({ candidates: [first] }) =>
    first === undefined || first.type === 'configured' ? undefined : toRelativePath(base, first.folder),
  );
  return [...byFolder].map(([label, group]) => ({
    label,
    children: group.flatMap(({ candidates, renders }) => getBranches(renders.slice(0, candidates.length))),
  }));
}

/** Sets apart each branch that conflicts with a sibling. Returns the renders by the labels of those branches. */
function splitEnvironments(
  top: readonly Branch[],
  rivals: ReadonlyMap<TargetRender, readonly TargetRender[]>,
): Map<string, Set<TargetRender>> {
  const environments = new Map<string, Set<TargetRender>>();
  const visit = (branches: readonly Branch[], scope: ReadonlySet<TargetRender>, labels: readonly string[]): void => {
    for (const branch of branches) {
      const { label, render, children } = branch;
      const reached = collectRenders([branch]);
      const hasRivalOutside = (each: TargetRender): boolean =>
        rivals.get(each)?.some((rival) => scope.has(rival) && !reached.has(rival)) === true;
      const path = label !== undefined && [...reached].some(hasRivalOutside) ? [...labels, label] : labels;
      const members = environments.get(path.join(', ')) ?? new Set();
      environments.set(path.join(', '), members);
      if (render && members.has(render)) continue;
      if (render) members.add(render);
      visit(children, reached, path);
    }
  };
  visit(top, collectRenders(top), []);
  return environments;
}

function collectRenders(branches: readonly Branch[]): Set<TargetRender> {
  const found = new Set(branches);
  for (const { children } of found) for (const child of children) found.add(child);
  return new Set([...found].flatMap(({ render }) => render ?? []));
}
