import { mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { kindOf, listAt, peekText, scalarAt, textsAt } from '../fields';
import { fixedStartOf, globMatcher, isGlob } from '../globs';
import { folderAt, repositoryAt } from '../remote/git';
import { RenderError, Unrendered } from '../rendering';
import type { Session } from '../session';
import { withoutLogin } from '../tools/cause';
import { copyFile, Tree } from '../tree';
import { wantedBy, type Find, type Wanted } from './cluster';

const BY_HAND = 'Check its contents by themselves, or name them in the setting targets.';

export function undeclared({ kind, name }: Wanted): Unrendered {
  return new Unrendered(
    `its source, ${kind} ${name}, is not among the files checked. Add it, or give it with --cluster-objects.`,
  );
}

/** Opens a folder of the Flux source that a Kustomization or a HelmRelease refers to. */
export async function sourceFolder(
  session: Session,
  wanted: Wanted,
  find: Find,
  way = '.',
): Promise<{ tree: Tree; folder: string }> {
  const tree = await sourceTree(session, wanted, find, way);
  return { tree, folder: folderAt(session, tree, way, revisionOf(find(wanted))) };
}

function revisionOf(source: unknown): string | undefined {
  return ['commit', 'name', 'semver', 'tag', 'branch'].map((key) => scalarAt(source, 'spec', 'ref', key)).find(Boolean);
}

/** Opens a GitRepository, or an ExternalArtifact that is assembled from GitRepositories. */
async function sourceTree(session: Session, wanted: Wanted, find: Find, way: string): Promise<Tree> {
  const source = find(wanted);
  if (source === undefined) {
    // `flux bootstrap` and the Flux operator create this source for the repository that they are given.
    if (wanted.kind === 'GitRepository' && wanted.name === 'flux-system') return session.checkout;
    throw undeclared(wanted);
  }
  if (kindOf(source) === 'ArtifactGenerator') return generateArtifact(session, source, wanted.name, find);
  const url = peekText(source, 'spec', 'url');
  if (wanted.kind !== 'GitRepository' || url === undefined) {
    const where = url === undefined ? wanted.name : withoutLogin(url);
    throw new Unrendered(`podfit cannot fetch its source, the ${wanted.kind} ${where}. ${BY_HAND}`);
  }
  const revision = revisionOf(source);
  if (
    revision !== undefined &&
    revision === scalarAt(source, 'spec', 'ref', 'semver') &&
    !session.ownAddress.is(url, way)
  )
    throw new Unrendered(`podfit cannot fetch ${withoutLogin(url)} by a range of versions. ${BY_HAND}`);
  return repositoryAt(session, url, revision, way);
}

/** Assembles an ArtifactGenerator's artifact in a temporary folder, and remembers where each file came from. */
async function generateArtifact(session: Session, generator: JsonObject, name: string, find: Find): Promise<Tree> {
  const artifact = listAt(generator, 'spec', 'artifacts').find((each) => peekText(each, 'name') === name);
  const copies: { tree: Tree; from: string; copy: unknown }[] = [];
  for (const copy of listAt(artifact, 'copy')) {
    const [, alias, from = ''] = /^@([^/]+)\/(.*)$/s.exec(peekText(copy, 'from') ?? '') ?? [];
    const source = listAt(generator, 'spec', 'sources').find((each) => peekText(each, 'alias') === alias);
    if (source === undefined) throw new RenderError(`The artifact ${name} copies from a source that it does not list.`);
    if (kindOf(source) === 'ExternalArtifact' || (peekText(copy, 'strategy') ?? 'Overwrite') !== 'Overwrite')
      throw new Unrendered(`the artifact ${name} is made by more than copying files. ${BY_HAND}`);
    copies.push({ tree: await sourceTree(session, wantedBy(generator, source), find, from), from, copy });
  }
  return session.once(['artifact', copies], () => {
    const origins = new Map<string, string | undefined>();
    const result = new Tree(session.newFolder(), session.options.base, (path) => origins.get(path));
    for (const { tree, from, copy } of copies) {
      const excluded = textsAt(copy, 'exclude').map((glob) =>
        globMatcher(glob.includes('/') ? glob : `**/${glob}`, 'doubled'),
      );
      for (const { way, path, to } of filesToCopy(
        tree,
        from,
        (peekText(copy, 'to') ?? '').replace(/^@artifact/, '.'),
      )) {
        if (excluded.some((matches) => matches(way))) continue;
        const place = result.resolve(result.root, to);
        mkdirSync(dirname(place), { recursive: true });
        copyFile(path, place);
        origins.set(place, tree.originOf(path));
      }
    }
    return Promise.resolve(result);
  });
}

interface FileCopy {
  readonly way: string;
  readonly path: string;
  readonly to: string;
}

/** This follows `cp`: a glob copies its matches, and a folder is copied into the destination under its own name. */
function filesToCopy(tree: Tree, from: string, to: string): FileCopy[] {
  const path = tree.resolve(tree.root, `./${from}`);
  if (entryAt(path) === 'file') return [{ way: from, path, to: to.endsWith('/') ? to + posix.basename(from) : to }];
  const start = isGlob(from) ? fixedStartOf(from).replace(/[^/]*$/, '') : posix.dirname(from);
  const entries = tree.glob(isGlob(from) ? from : posix.join(from, '**'));
  return entries.map((entry) => ({ ...entry, to: join(to, posix.relative(`/${start}`, `/${entry.way}`)) }));
}
