import { resolve } from 'node:path';
import { groupBy } from '../../../policies/util/group-by';
import type { JsonObject } from '../../../policies/util/json';
import { renderApplication } from '../argo/application';
import { expandApplicationSet } from '../argo/application-set';
import { readDestination } from '../argo/clusters';
import type { ClusterView } from '../cluster-view';
import { getObjectKey, peekList, peekName, peek, peekText } from '../fields';
import {
  matchesFluxReference,
  findRemoteCluster,
  isEncrypted,
  readFluxReference,
  type FindObject,
  type FluxReference,
} from '../flux/references';
import { renderHelmRelease } from '../flux/helm-release';
import { addInstanceRoot } from '../flux/instance';
import { renderFluxKustomization } from '../flux/kustomization';
import { expandResourceSet } from '../flux/resource-set';
import { readFluxRoot } from '../flux/root';
import { toRequester, Rendering, type RenderedObject, type SourceLocation } from '../rendering';
import type { RenderSession } from '../session';
import { resolveUnknownValues } from '../unknown/resolve';
import { getDeployerType, RANK } from './deployers';
import { getRootId, type TargetCandidate } from './candidate';
import type { RepositoryIndex } from './repository-index';

/** Stops a chart that keeps producing an Application of itself under a new name. */
const MAX_REPEATS = 4;
const MAX_DEPLOYERS = 5000;

/** The result of rendering one candidate or one deployer. */
export interface TargetRender {
  /** Identifies the render from one pass of discovery to the next. */
  readonly id: string;
  /** The candidate's name, or the destination of the nearest Application. target-names.ts makes the final name. */
  readonly target: string;
  /** `target` is the destination cluster of an Application, rather than a folder. */
  readonly isDestination: boolean;
  /** The label of the candidate that it comes from. */
  readonly label?: string;
  /** The Application or Flux object that was rendered. It is undefined for a candidate's own render. */
  readonly deployer?: JsonObject;
  /** What decided the render besides files: the deployer or the candidate, and the objects that it looked up. */
  readonly definitions: readonly unknown[];
  /** Where the deployer or the candidate is written. */
  readonly location?: SourceLocation;
  readonly rendering: Rendering;
  /**
   * The renders of the deployers that this one produced, which are removed from its objects. A render may have several
   * parents, and may be its own descendant.
   */
  readonly children: TargetRender[];
}

/** What earlier passes of discovery have shown about the clusters. cluster-facts.ts collects it. */
export interface ClusterFactSource {
  getCrdKinds(renderId: string): ClusterView['crdKinds'];
  getArgoClusters(candidates: readonly TargetCandidate[]): ClusterView['argoClusters'];
}

interface PendingDeployer extends Pick<TargetRender, 'target' | 'isDestination' | 'label'> {
  /** Deployers with the same key are rendered once. */
  readonly key: string;
  readonly object: RenderedObject;
  /** The locations of the deployers that led to this one. */
  readonly ancestors: readonly string[];
}

/**
 * Renders the candidates of one target, then the Applications and Flux objects among the results, and so on until no
 * deployer is left. The result starts with the candidates' own renders, in their order.
 */
export async function renderCandidates(
  session: RenderSession,
  repository: RepositoryIndex,
  facts: ClusterFactSource,
  candidates: readonly TargetCandidate[],
): Promise<TargetRender[]> {
  const [rootId, argoClusters] = [getRootId(candidates), facts.getArgoClusters(candidates)];
  const renders: TargetRender[] = [];
  const parentsByKey = new Map<string, TargetRender[]>();
  const rendersByKey = new Map<string, TargetRender>();
  let pending: PendingDeployer[] = [];
  const addRender = (render: TargetRender, ancestors: readonly string[]): void => {
    const { target, isDestination, label, rendering } = render;
    renders.push(render);
    rendering.objects = rendering.objects.filter((object) => {
      if (getDeployerType(object.value) === undefined) return true;
      const key = getDeployerKey(object.value, render);
      if (parentsByKey.get(key)?.push(render) === undefined) {
        parentsByKey.set(key, [render]);
        pending.push({ key, target, isDestination, label, object, ancestors });
      }
      return false;
    });
  };
  const findDeployed = ({ target, label }: PendingDeployer, wanted: FluxReference): JsonObject | undefined => {
    // The other candidates may be other environments, with their own objects of the same names.
    for (const render of renders.toSorted((a, b) => Number(b.label === label) - Number(a.label === label))) {
      const found =
        render.target === target &&
        render.rendering.objects.findLast(({ value }) => matchesFluxReference(value, wanted));
      if (found) return found.value;
    }
    return undefined;
  };
  const createFinder =
    (deployer: PendingDeployer): FindObject =>
    (reference) => {
      const given = session.options.clusterObjects?.find((each) => matchesFluxReference(each, reference));
      const own = findDeployed(deployer, reference);
      const isReadable = own !== undefined && !isEncrypted(own);
      return (isReadable ? own : given) ?? own ?? repository.find(reference, candidates[0]?.folder ?? '');
    };
  const renderDeployer = async (deployer: PendingDeployer): Promise<[TargetRender, string[]]> => {
    const { key, target, isDestination, label, object, ancestors } = deployer;
    const requester = toRequester(object);
    const place = `${requester.location?.file ?? ''}:${requester.location?.line ?? ''}:${peekText(object.value, 'kind') ?? ''}`;
    const id = rootId + key;
    const [findObject, definitions] = [createFinder(deployer), new Set([object.value])];
    const find: FindObject = (reference) => {
      const found = findObject(reference);
      if (found !== undefined) definitions.add(found);
      return found;
    };
    // A release whose chart cannot be fetched never gets to its values, but a diff must still see them change.
    for (const each of peekList(object.value, 'spec', 'valuesFrom')) find(readFluxReference(object.value, each));
    const cluster = { find, crdKinds: facts.getCrdKinds(id), argoClusters };
    const deployerType = getDeployerType(object.value);
    const rendering = await Rendering.capture(async (into) => {
      if (ancestors.filter((each) => each === place).length >= MAX_REPEATS || parentsByKey.size > MAX_DEPLOYERS)
        into.failures.push({
          cause: 'It keeps producing more Applications or Flux objects, so podfit stops following them.',
        });
      else await runDeployer(session, object, cluster, into);
    }, requester);
    resolveUnknownValues(session.unknownValues, rendering);
    if (deployerType !== 'application' && deployerType !== 'set')
      rendering.objects = rendering.objects.map((each) => ({ ...each, byFlux: requester.subject }));
    const remoteCluster = findRemoteCluster(object.value);
    const destination =
      deployerType === 'application'
        ? { target: readDestination(object.value, argoClusters), isDestination: true }
        : { target: remoteCluster === undefined ? target : `${target} (${remoteCluster})`, isDestination };
    const render = {
      id,
      ...destination,
      label,
      deployer: object.value,
      definitions: [...definitions],
      location: requester.location,
      rendering,
      children: [],
    };
    rendersByKey.set(key, render);
    return [render, [...ancestors, place]];
  };

  /** Flux deploys a cluster's folder through a Kustomization in it, which may patch the others or give them variables. */
  const followFluxRoot = async (
    parent: TargetRender,
    folder: string,
    siblings: readonly PendingDeployer[] = [],
  ): Promise<void> => {
    for (const deployer of siblings) {
      const object = readFluxRoot(session, deployer.object, folder, createFinder(deployer));
      const result = object && (await renderDeployer({ ...deployer, object }));
      const ownFile = resolve(session.options.base, result?.[0].location?.file ?? '');
      if (!result?.[0].rendering.usedFiles.has(ownFile)) continue;
      // The root has deployed its own file, so its render replaces the plain one of the folder.
      pending = pending.filter((each) => !siblings.includes(each));
      for (const { key } of siblings) if (key !== deployer.key) parentsByKey.delete(key);
      parent.rendering.objects = [];
      addRender(...result);
      return;
    }
  };

  const firstRenders = candidates.map(async (candidate) => {
    const id = rootId + (candidate.file ?? '');
    const rendering = await Rendering.capture(async (into) => {
      await candidate.render(into, facts.getCrdKinds(id));
      await addInstanceRoot(session, candidate.folder, into);
    }, candidate);
    resolveUnknownValues(session.unknownValues, rendering);
    const { name, label, definition, location } = candidate;
    return {
      id,
      target: name,
      isDestination: false,
      label,
      definitions: [definition],
      location,
      rendering,
      children: [],
    };
  });
  for (const render of await Promise.all(firstRenders)) addRender(render, []);
  const pendingByParent = groupBy(pending, ({ key }) => parentsByKey.get(key)?.[0]);
  for (const [index, render] of [...renders].entries())
    await followFluxRoot(render, candidates[index]?.folder ?? '', pendingByParent.get(render));
  while (pending.length > 0) {
    const batch = pickNextBatch(pending, findDeployed);
    pending = pending.filter((each) => !batch.has(each));
    for (const [render, ancestors] of await Promise.all([...batch].map(renderDeployer))) addRender(render, ancestors);
  }
  for (const [key, parents] of parentsByKey)
    for (const parent of parents) parent.children.push(...[rendersByKey.get(key) ?? []].flat());
  // If a candidate has Argo CD or Flux deploy its own file, only that render counts, or the objects would be doubled.
  const used = collectUsedFiles(renders.slice(candidates.length));
  for (const [index, { rendering }] of renders.slice(0, candidates.length).entries())
    if (candidates[index]?.rank !== RANK.cluster && used.has(candidates[index]?.file ?? '')) rendering.objects = [];
  return renders;
}

function runDeployer(
  session: RenderSession,
  deployer: RenderedObject,
  cluster: ClusterView,
  into: Rendering,
): Promise<void> {
  const type = getDeployerType(deployer.value);
  if (type === 'application') return renderApplication(session, deployer, cluster, into);
  if (type === 'set') return expandApplicationSet(session, deployer, cluster, into);
  if (type === 'release') return renderHelmRelease(session, deployer, cluster, into);
  if (type === 'resource-set') return expandResourceSet(session, deployer, into);
  return renderFluxKustomization(session, deployer, cluster.find, into);
}

/**
 * A Flux cluster holds one object of each name, but candidates with different labels may be different clusters. Under
 * Argo CD, objects of one name are all followed if their specs differ, since they may belong to different environments.
 */
function getDeployerKey(deployer: JsonObject, { target, isDestination, label }: TargetRender): string {
  const type = getDeployerType(deployer);
  const isArgo = type === 'application' || type === 'set';
  return JSON.stringify([
    getObjectKey(deployer),
    !isArgo && [target, label],
    (isArgo || isDestination) && deployer.spec,
  ]);
}

export function collectUsedFiles(renders: readonly TargetRender[]): Set<string> {
  return new Set(renders.flatMap(({ rendering }) => [...rendering.usedFiles]));
}

/**
 * Picks the deployers to render next. A Flux object may take its source, variables or values from another's render, so
 * it waits until those are there.
 */
function pickNextBatch(
  pending: readonly PendingDeployer[],
  findDeployed: (deployer: PendingDeployer, wanted: FluxReference) => unknown,
): Set<PendingDeployer> {
  const lacksNothing = (deployer: PendingDeployer): boolean => {
    const { value } = deployer.object;
    return [peek(value, 'spec', 'sourceRef') ?? [], peekList(value, 'spec', 'postBuild', 'substituteFrom')]
      .flat()
      .map((reference) => readFluxReference(value, reference))
      .every((wanted) => wanted.name === 'flux-system' || findDeployed(deployer, wanted) !== undefined);
  };
  const builds = pending.filter(({ object }) => getDeployerType(object.value) !== 'release');
  const names = new Set(builds.map(({ object }) => peekName(object.value)));
  const waitsForNone = ({ object }: PendingDeployer): boolean =>
    !peekList(object.value, 'spec', 'dependsOn').some((each) => names.has(peekText(each, 'name') ?? ''));
  const choices = [builds.filter(lacksNothing), builds.filter(waitsForNone), builds, pending];
  return new Set(choices.find(({ length }) => length > 0));
}
