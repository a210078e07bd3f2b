import type { JsonObject } from '../../../policies/util/json';
import { destinationOf, renderApplication } from '../argo/application';
import { expandApplicationSet } from '../argo/application-set';
import { identityOf, listAt, nameOf, peek, peekText } from '../fields';
import { isWanted, otherClusterOf, wantedBy, type Find, type Wanted } from '../flux/cluster';
import { renderHelmRelease } from '../flux/helm-release';
import { renderFluxKustomization } from '../flux/kustomization';
import { askerOf, Rendering, type RenderedObject } from '../rendering';
import type { Session } from '../session';
import { declarationOf, RANK } from './declarations';
import type { Entry } from './entry';
import type { Survey } from './survey';

/** Stops a chart that keeps producing an Application of itself under a new name. */
const MOST_REPEATS = 4;
const MOST_DECLARATIONS = 5000;

/** The result of one render, and the target that it belongs to. */
export interface Part {
  readonly target: string;
  /** The target is the destination cluster of an Application, rather than a folder. */
  readonly isDestination: boolean;
  /** The Application that was rendered. */
  readonly application?: JsonObject;
  readonly rendering: Rendering;
  /** The render produced deployers. They are followed, and removed from its objects. */
  readonly declares?: boolean;
}

interface Pending extends Pick<Part, 'target' | 'isDestination'> {
  readonly object: RenderedObject;
  /** The locations of the deployers that led to this one. */
  readonly ancestors: readonly string[];
}

/**
 * Renders the candidates of one target, then the Applications and Flux objects among the results, and so on until no
 * deployer is left.
 */
export async function follow(session: Session, survey: Survey, entries: readonly Entry[]): Promise<Part[]> {
  const parts: Part[] = [];
  const seen = new Set<string>();
  let pending: Pending[] = [];
  const take = (part: Part, ancestors: readonly string[]): void => {
    const { target, isDestination, rendering } = part;
    parts.push({ ...part, declares: rendering.objects.some(({ value }) => declarationOf(value) !== undefined) });
    rendering.objects = rendering.objects.filter((object) => {
      const declaration = declarationOf(object.value);
      if (declaration === undefined) return true;
      // Two Applications of one name are both followed if their specs differ, as with different destinations.
      const isOfArgo = declaration === 'application' || declaration === 'set';
      const where = isOfArgo ? JSON.stringify(object.value.spec) : target;
      const key = `${where} ${identityOf(object.value)}`;
      if (!seen.has(key)) pending.push({ target, isDestination, object, ancestors });
      seen.add(key);
      return false;
    });
  };
  const deployed = (target: string, wanted: Wanted): JsonObject | undefined => {
    for (const part of parts) {
      const found = part.target === target && part.rendering.objects.findLast(({ value }) => isWanted(value, wanted));
      if (found) return found.value;
    }
    return undefined;
  };
  const render = async ({ target, isDestination, object, ancestors }: Pending): Promise<[Part, string[]]> => {
    const asker = askerOf(object);
    const place = `${asker.spot?.file ?? ''}:${asker.spot?.line ?? ''}:${peekText(object.value, 'kind') ?? ''}`;
    const find: Find = (wanted) => {
      const given = session.options.clusterObjects?.find((each) => isWanted(each, wanted));
      const own = deployed(target, wanted);
      const isReadable = own !== undefined && peek(own, 'sops') == null;
      return (isReadable ? own : given) ?? own ?? survey.find(wanted, entries[0]?.folder ?? '');
    };
    const declaration = declarationOf(object.value);
    const rendering = await Rendering.of(async (into) => {
      if (ancestors.filter((each) => each === place).length >= MOST_REPEATS || seen.size > MOST_DECLARATIONS)
        into.failures.push({
          cause: 'It keeps producing more Applications or Flux objects, so podfit stops following them.',
        });
      else if (declaration === 'application') await renderApplication(session, object, into);
      else if (declaration === 'set') await expandApplicationSet(session, object, into);
      else if (declaration === 'release') await renderHelmRelease(session, object, find, into);
      else await renderFluxKustomization(session, object, find, into);
    }, asker);
    if (declaration !== 'application' && declaration !== 'set')
      rendering.objects = rendering.objects.map((each) => ({ ...each, byFlux: asker.subject }));
    const other = otherClusterOf(object.value);
    const part =
      declaration === 'application'
        ? { target: destinationOf(object.value), isDestination: true, application: object.value, rendering }
        : { target: other === undefined ? target : `${target} (${other})`, isDestination, rendering };
    return [part, [...ancestors, place]];
  };

  const starts = entries.map(async (entry) => ({
    target: entry.name,
    isDestination: false,
    rendering: await Rendering.of(entry.render, entry),
  }));
  for (const part of await Promise.all(starts)) take(part, []);
  while (pending.length > 0) {
    const wave = nextWave(pending, deployed);
    pending = pending.filter((each) => !wave.has(each));
    for (const [part, ancestors] of await Promise.all([...wave].map(render))) take(part, ancestors);
  }
  // If a candidate has Argo CD or Flux deploy its own file, only that render counts, or the objects would be doubled.
  const used = usesOf(parts.slice(entries.length));
  for (const [index, { rendering }] of parts.slice(0, entries.length).entries())
    if (entries[index]?.rank !== RANK.cluster && used.has(entries[index]?.file ?? '')) rendering.objects = [];
  return parts;
}

export function usesOf(parts: readonly Part[]): Set<string> {
  return new Set(parts.flatMap(({ rendering }) => [...rendering.uses]));
}

/**
 * Picks the deployers to render next. A Flux object may take its source, variables or values from another's render, so
 * it waits until those are there.
 */
function nextWave(pending: readonly Pending[], deployed: (target: string, wanted: Wanted) => unknown): Set<Pending> {
  const lacksNothing = ({ target, object: { value } }: Pending): boolean =>
    [peek(value, 'spec', 'sourceRef') ?? [], listAt(value, 'spec', 'postBuild', 'substituteFrom')]
      .flat()
      .map((reference) => wantedBy(value, reference))
      .every((wanted) => wanted.name === 'flux-system' || deployed(target, wanted) !== undefined);
  const builds = pending.filter(({ object }) => declarationOf(object.value) !== 'release');
  const names = new Set(builds.map(({ object }) => nameOf(object.value)));
  const waitsForNone = ({ object }: Pending): boolean =>
    !listAt(object.value, 'spec', 'dependsOn').some((each) => names.has(peekText(each, 'name') ?? ''));
  const choices = [builds.filter(lacksNothing), builds.filter(waitsForNone), builds, pending];
  return new Set(choices.find(({ length }) => length > 0));
}
