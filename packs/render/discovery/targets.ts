import { isWithin } from '../../manifests/files/ancestors';
import type { Source } from '../../manifests/files/sources';
import { OWN_CLUSTER } from '../argo/application';
import { identityOf, peek } from '../fields';
import { Rendering, withoutRepeats, type Failure, type Gap, type RenderedObject } from '../rendering';
import { wayTo } from '../tree';
import { OTHER_FILES } from './entry';
import { usesOf, type Part } from './follow';
import type { Survey } from './survey';
import type { Start } from './starts';

/** What is deployed together. */
export interface Target {
  readonly name: string;
  /** It stands for the files that no target uses. */
  readonly isRest: boolean;
  /** Without the Applications, Flux Kustomizations and HelmReleases that were followed. */
  readonly objects: readonly RenderedObject[];
  /** Files that are part of it as they are written. They have not been read. */
  readonly sources: readonly Source[];
  readonly gaps: readonly Gap[];
  readonly failures: readonly Failure[];
  /** The real paths of the files that went into its renders. */
  readonly uses: ReadonlySet<string>;
}

/** In name order, with the files that no target uses last. */
export function gatherTargets(starts: readonly Start[], survey: Survey, base: string): Target[] {
  const nameFor = namer(starts, base);
  const renderings = new Map<string, Rendering[]>();
  for (const start of starts) {
    for (const part of start.parts) {
      const name = nameFor(part, start);
      renderings.set(name, [...(renderings.get(name) ?? []), part.rendering]);
    }
  }

  const used = usesOf(starts.flatMap(({ parts }) => parts));
  const adopters = starts.flatMap(({ entries }) => entries.filter(({ adopts }) => adopts));
  const failed = [...renderings.values()].flat().filter(({ failures }) => failures.length > 0);
  const sources = new Map([[OTHER_FILES, survey.others.filter((source) => !isNamedInFailure(source, failed))]]);
  for (const [path, source] of survey.files) {
    if (used.has(path)) continue;
    const name = adopters.find(({ folder }) => isWithin(folder, path))?.name ?? OTHER_FILES;
    const list = sources.get(name) ?? [];
    sources.set(name, list);
    list.push(source);
  }

  // A chart of Applications is no target beside their destinations.
  const declaring = new Set(
    starts.flatMap(({ parts }) => parts.filter(({ declares }) => declares).map(({ rendering }) => rendering)),
  );
  const onlyDeclares = (name: string): boolean =>
    !sources.has(name) &&
    (renderings.get(name) ?? []).every((each) => declaring.has(each) && each.isWhole && each.objects.length === 0);
  const names = [...renderings.keys()].filter((name) => name !== OTHER_FILES && !onlyDeclares(name)).sort();
  return [...names, OTHER_FILES].map((name) => {
    const parts = renderings.get(name) ?? [];
    const { gaps, failures, uses } = parts.reduce((all, part) => all.addAllButObjects(part), new Rendering());
    // Copies that differ are left to the engine, which judges each and counts the last.
    const objects = withoutRepeats(parts, (object) => JSON.stringify(object));
    return { name, isRest: name === OTHER_FILES, objects, sources: sources.get(name) ?? [], gaps, failures, uses };
  });
}

/** What cannot be reached is reported once: by the render that needed it, if there is one. */
function isNamedInFailure({ path, fault }: Source, failed: readonly Rendering[]): boolean {
  if (path === undefined || fault === undefined) return false;
  const isAbout = (failure: Failure): boolean => failure.path !== undefined && isWithin(path, failure.path);
  return failed.some(({ uses, failures }) => uses.has(path) || failures.some(isAbout));
}

function namer(starts: readonly Start[], base: string): (part: Part, start: Start) => string {
  const all = starts.flatMap(({ parts }) => parts);
  const own = OWN_CLUSTER.find((name) => all.some(({ target }) => target === name));
  const destinationOf = ({ target }: Part): string => (OWN_CLUSTER.includes(target) ? (own ?? target) : target);

  // One Argo CD cannot hold two Applications of one name. They are for two installs, each with a cluster of its own.
  const specs = new Map<string, string>();
  const ambiguous = new Set<string>();
  for (const part of all) {
    if (part.application === undefined) continue;
    const key = `${destinationOf(part)} ${identityOf(part.application)}`;
    const spec = JSON.stringify(peek(part.application, 'spec') ?? null);
    if ((specs.get(key) ?? spec) !== spec) ambiguous.add(destinationOf(part));
    specs.set(key, spec);
  }
  return (part, { entries: [entry] }) => {
    if (!part.isDestination) return part.target;
    const name = destinationOf(part);
    return entry && ambiguous.has(name) ? `${name} (${wayTo(base, entry.folder)})` : name;
  };
}
