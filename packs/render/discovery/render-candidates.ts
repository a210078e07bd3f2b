import type { JsonObject } from '../../../policies/util/json';
import { readDestination, renderApplication } from '../argo/application';
import { expandApplicationSet } from '../argo/application-set';
import { getObjectKey, peekList, peekName, peek, peekText } from '../fields';
import {
  matchesFluxReference,
  findRemoteCluster,
  readFluxReference,
  type FindObject,
  type FluxReference,
} from '../flux/references';
import { renderHelmRelease } from '../flux/helm-release';
import { renderFluxKustomization } from '../flux/kustomization';
import { toRequester, Rendering, type RenderedObject } from '../rendering';
import type { RenderSession } from '../session';
import { getDeployerType, RANK } from './deployers';
import type { TargetCandidate } from './candidate';
import type { RepositoryIndex } from './repository-index';

/** Stops a chart that keeps producing an Application of itself under a new name. */
const MAX_REPEATS = 4;
const MAX_DEPLOYERS = 5000;

/** The result of one render, and the target that it belongs to. */
export interface TargetRender {
  readonly target: string;
  /** The target is the destination cluster of an Application, rather than a folder. */
  readonly isDestination: boolean;
  /** The Application that was rendered. */
  readonly application?: JsonObject;
  readonly rendering: Rendering;
  /** The render produced deployers. They are followed, and removed from its objects. */
  readonly hasDeployers?: boolean;
}

interface PendingDeployer extends Pick<TargetRender, 'target' | 'isDestination'> {
  readonly object: RenderedObject;
  /** The locations of the deployers that led to this one. */
  readonly ancestors: readonly string[];
}

/**
 * Renders the candidates of one target, then the Applications and Flux objects among the results, and so on until no
 * deployer is left.
 */
export async function renderCandidates(
  session: RenderSession,
  repository: RepositoryIndex,
  candidates: readonly TargetCandidate[],
): Promise<TargetRender[]> {
  const parts: TargetRender[] = [];
  const seen = new Set<string>();
  let pending: PendingDeployer[] = [];
  const addRender = (part: TargetRender, ancestors: readonly string[]): void => {
    const { target, isDestination, rendering } = part;
    parts.push({ ...part, hasDeployers: rendering.objects.some(({ value }) => getDeployerType(value) !== undefined) });
    rendering.objects = rendering.objects.filter((object) => {
      const deployerType = getDeployerType(object.value);
      if (deployerType === undefined) return true;
      // Two Applications of one name are both followed if their specs differ, as with different destinations.
      const isArgo = deployerType === 'application' || deployerType === 'set';
      const where = isArgo ? JSON.stringify(object.value.spec) : target;
      const key = `${where} ${getObjectKey(object.value)}`;
      if (!seen.has(key)) pending.push({ target, isDestination, object, ancestors });
      seen.add(key);
      return false;
    });
  };
  const deployed = (target: string, wanted: FluxReference): JsonObject | undefined => {
    for (const part of parts) {
      const found =
        part.target === target && part.rendering.objects.findLast(({ value }) => matchesFluxReference(value, wanted));
      if (found) return found.value;
    }
    return undefined;
  };
  const render = async ({
    target,
    isDestination,
    object,
    ancestors,
  }: PendingDeployer): Promise<[TargetRender, string[]]> => {
    const requester = toRequester(object);
    const place = `${requester.location?.file ?? ''}:${requester.location?.line ?? ''}:${peekText(object.value, 'kind') ?? ''}`;
    const find: FindObject = (wanted) => {
      const given = session.options.clusterObjects?.find((each) => matchesFluxReference(each, wanted));
      const own = deployed(target, wanted);
      const isReadable = own !== undefined && peek(own, 'sops') == null;
      return (isReadable ? own : given) ?? own ?? repository.find(wanted, candidates[0]?.folder ?? '');
    };
    const deployerType = getDeployerType(object.value);
    const rendering = await Rendering.capture(async (into) => {
      if (ancestors.filter((each) => each === place).length >= MAX_REPEATS || seen.size > MAX_DEPLOYERS)
        into.failures.push({
          cause: 'It keeps producing more Applications or Flux objects, so podfit stops following them.',
        });
      else if (deployerType === 'application') await renderApplication(session, object, into);
      else if (deployerType === 'set') await expandApplicationSet(session, object, into);
      else if (deployerType === 'release') await renderHelmRelease(session, object, find, into);
      else await renderFluxKustomization(session, object, find, into);
    }, requester);
    if (deployerType !== 'application' && deployerType !== 'set')
      rendering.objects = rendering.objects.map((each) => ({ ...each, byFlux: requester.subject }));
    const other = findRemoteCluster(object.value);
    const part =
      deployerType === 'application'
        ? { target: readDestination(object.value), isDestination: true, application: object.value, rendering }
        : { target: other === undefined ? target : `${target} (${other})`, isDestination, rendering };
    return [part, [...ancestors, place]];
  };

  const firstRenders = candidates.map(async (candidate) => ({
    target: candidate.name,
    isDestination: false,
    rendering: await Rendering.capture(candidate.render, candidate),
  }));
  for (const part of await Promise.all(firstRenders)) addRender(part, []);
  while (pending.length > 0) {
    const batch = pickNextBatch(pending, deployed);
    pending = pending.filter((each) => !batch.has(each));
    for (const [part, ancestors] of await Promise.all([...batch].map(render))) addRender(part, ancestors);
  }
  // If a candidate has Argo CD or Flux deploy its own file, only that render counts, or the objects would be doubled.
  const used = collectUsedFiles(parts.slice(candidates.length));
  for (const [index, { rendering }] of parts.slice(0, candidates.length).entries())
    if (candidates[index]?.rank !== RANK.cluster && used.has(candidates[index]?.file ?? '')) rendering.objects = [];
  return parts;
}

export function collectUsedFiles(parts: readonly TargetRender[]): Set<string> {
  return new Set(parts.flatMap(({ rendering }) => [...rendering.usedFiles]));
}

/**
 * Picks the deployers to render next. A Flux object may take its source, variables or values from another's render, so
 * it waits until those are there.
 */
function pickNextBatch(
  pending: readonly PendingDeployer[],
  deployed: (target: string, wanted: FluxReference) => unknown,
): Set<PendingDeployer> {
  const lacksNothing = ({ target, object: { value } }: PendingDeployer): boolean =>
    [peek(value, 'spec', 'sourceRef') ?? [], peekList(value, 'spec', 'postBuild', 'substituteFrom')]
      .flat()
      .map((reference) => readFluxReference(value, reference))
      .every((wanted) => wanted.name === 'flux-system' || deployed(target, wanted) !== undefined);
  const builds = pending.filter(({ object }) => getDeployerType(object.value) !== 'release');
  const names = new Set(builds.map(({ object }) => peekName(object.value)));
  const waitsForNone = ({ object }: PendingDeployer): boolean =>
    !peekList(object.value, 'spec', 'dependsOn').some((each) => names.has(peekText(each, 'name') ?? ''));
  const choices = [builds.filter(lacksNothing), builds.filter(waitsForNone), builds, pending];
  return new Set(choices.find(({ length }) => length > 0));
}
