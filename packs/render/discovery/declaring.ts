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

/** `flux bootstrap` leaves its files in a cluster's folder, and has Flux deploy that folder whole. */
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

/** The Kustomization that deploys the folder lies in it, and may patch the others there or give them variables. */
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

/** Flux's objects are grouped by their cluster's folder. What stands beside an Application belongs to no target. */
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
    // Where a name comes twice, the folder holds several clusters.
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
