import { dirname, join } from 'node:path';
import { isWithin } from '../../manifests/files/ancestors';
import { identityOf, nameOf, peekText } from '../fields';
import { isWanted, type Find } from '../flux/cluster';
import { buildFluxRecipe, fluxRecipe, renderFluxKustomization } from '../flux/kustomization';
import { readObjects } from '../objects';
import type { Rendering } from '../rendering';
import type { Session } from '../session';
import { wayTo } from '../tree';
import { declarationOf, RANK } from './declarations';
import { OTHER_FILES, type Entry } from './entry';
import type { Survey } from './survey';

/**
 * Finds the folders of Flux clusters. `flux bootstrap` puts its files in one, and has Flux deploy that whole folder.
 */
export function bootstrappedClusters(session: Session, survey: Survey): Entry[] {
  const { checkout: tree, options } = session;
  const files = [...survey.files.keys()];
  const marks = files.filter((file) => /(?:^|\/)flux-system\/gotk-[^/]+$/.test(wayTo(tree.root, file)));
  return [...new Map(marks.map((file) => [dirname(dirname(file)), file]))].flatMap(([folder, file]): Entry | [] => {
    const isAsked = files.some((each) => isWithin(folder, each) && !isWithin(dirname(file), each));
    if (!isAsked || survey.kustomizations.has(folder)) return [];
    return {
      name: wayTo(options.base, folder),
      folder,
      file,
      spot: tree.spotOf(file),
      rank: RANK.cluster,
      render: (into) => renderCluster(session, folder, into),
    };
  });
}

/**
 * Renders a cluster's folder through the `flux-system` Kustomization in it, since that one may patch the other objects
 * there or give them variables.
 */
async function renderCluster(session: Session, folder: string, into: Rendering): Promise<void> {
  const { checkout: tree, options } = session;
  const built = await buildFluxRecipe(session, fluxRecipe(tree, folder, into));
  const own = built.objects.find(
    ({ value }) =>
      declarationOf(value) === 'kustomization' &&
      nameOf(value) === 'flux-system' &&
      join(tree.root, peekText(value, 'spec', 'path') ?? '', '.') === folder,
  );
  const known = [...built.objects.map(({ value }) => value), ...(options.clusterObjects ?? [])];
  const find: Find = (wanted) =>
    wanted.kind === 'GitRepository' ? undefined : known.findLast((each) => isWanted(each, wanted));
  if (own && peekText(own.value, 'spec', 'sourceRef', 'name') === 'flux-system')
    await renderFluxKustomization(session, own, find, into);
  else into.add(built);
}

/**
 * Makes a candidate of each file that holds deployers. Flux objects are grouped into a target by their cluster's
 * folder. An Application names its own target, so the other objects in its file belong to none.
 */
export function declaringFiles(
  { checkout: tree, options }: Session,
  survey: Survey,
  files: readonly string[],
): Entry[] {
  const found = files.flatMap((file) => {
    const rank = survey.rankOf([file]);
    const objects = rank < RANK.namesNothing ? readObjects(tree, file) : [];
    const declared = objects.filter(({ value }) => declarationOf(value) !== undefined);
    const flux = declared.filter(({ value }) => /^(?:kustomization|release)$/.test(declarationOf(value) ?? ''));
    const cluster = /^((?:.*?\/)?clusters\/[^/]+)\//.exec(wayTo(tree.root, file))?.[1];
    return declared.length === 0 ? [] : { file, rank, cluster, names: flux.map(({ value }) => identityOf(value)) };
  });
  return found.map(({ file, rank, cluster, names }) => {
    // If two Flux objects have the same name, the folder must hold several clusters.
    const all = found.flatMap((each) => (each.cluster === cluster ? each.names : []));
    const folder = cluster !== undefined && new Set(all).size === all.length ? join(tree.root, cluster) : dirname(file);
    const isFlux = names.length > 0;
    return {
      name: isFlux ? wayTo(options.base, folder) : OTHER_FILES,
      folder,
      file,
      spot: tree.spotOf(file),
      rank,
      adopts: isFlux && cluster !== undefined,
      render: (into) => (into.objects = readObjects(tree, file, into)),
    };
  });
}
