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

/** A set of objects that are deployed together, such as an overlay or all that Argo CD sends to one cluster. */
export interface Target {
  readonly name: string;
  /** This target holds the files that no other target uses. */
  readonly isRest: boolean;
  /** The rendered objects, without the Applications, Flux Kustomizations and HelmReleases that were followed. */
  readonly objects: readonly RenderedObject[];
  /** Plain manifests that belong to the target as they are. They have not been read yet. */
  readonly sources: readonly Source[];
  readonly gaps: readonly Gap[];
  readonly failures: readonly Failure[];
  /** The real paths of the files that went into its renders. */
  readonly uses: ReadonlySet<string>;
}

/** Groups the renders into targets. They are sorted by name, and the target for unused files comes last. */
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

  // A chart that holds only Applications is not a target itself. Their destinations are.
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
    // Only exact copies are removed. If copies differ, the rules check each one and the totals count the last.
    const objects = withoutRepeats(parts, (object) => JSON.stringify(object));
    return { name, isRest: name === OTHER_FILES, objects, sources: sources.get(name) ?? [], gaps, failures, uses };
  });
}

/** An inaccessible file is reported only once: by the render that needed it, if there is one. */
function isNamedInFailure({ path, fault }: Source, failed: readonly Rendering[]): boolean {
  if (path === undefined || fault === undefined) return false;
  const isAbout = (failure: Failure): boolean => failure.path !== undefined && isWithin(path, failure.path);
  return failed.some(({ uses, failures }) => uses.has(path) || failures.some(isAbout));
}

/** Returns a function that names the target of a render. The aliases of Argo CD's own cluster all get one name. */
function namer(starts: readonly Start[], base: string): (part: Part, start: Start) => string {
  const all = starts.flatMap(({ parts }) => parts);
  const own = OWN_CLUSTER.find((name) => all.some(({ target }) => target === name));
  const destinationOf = ({ target }: Part): string => (OWN_CLUSTER.includes(target) ? (own ?? target) : target);

  // One Argo CD cannot hold two Applications of one name. So they belong to separate installations and clusters, and
  // their targets are told apart by folder.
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
