import { mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { peekKind, peekList, peekText, peekScalar, peekTexts } from '../fields';
import { getGlobPrefix, compileGlob, isGlob } from '../globs';
import { findSourceFolder, openRepository } from '../remote/git';
import { isVersionRange } from '../remote/versions';
import { RenderError, NotRenderedError } from '../rendering';
import type { RenderSession } from '../session';
import { withoutLogin } from '../tools/error-summary';
import { copyFile, FileTree } from '../tree';
import { readFluxReference, type FindObject, type FluxReference } from './references';

const MANUAL_CHECK_ADVICE = 'Check its contents by themselves, or name them in the setting targets.';

export function missingSourceError(reference: FluxReference): NotRenderedError {
  const { kind, name } = reference;
  return new NotRenderedError(
    `its source, ${kind} ${name}, is not among the files checked. Add it, or give it with --cluster-objects.${suggestLocalSource(reference)}`,
  );
}

/** Whether the setting `localSources` says that a Flux source holds the checkout, by its name or by its address. */
export function isLocalSource({ ownAddress }: RenderSession, reference: FluxReference, source: unknown): boolean {
  const { kind, namespace = '', name } = reference;
  const forms = [`${kind}/${name}`, `${kind}/${namespace}/${name}`, peekText(source, 'spec', 'url') ?? []].flat();
  return kind !== 'HelmRepository' && forms.some((form) => ownAddress.isListed(form));
}

/** Says how to declare a source that CI fills from the checkout. A HelmRepository never holds the checkout's files. */
function suggestLocalSource({ kind, name }: FluxReference): string {
  return /^Helm/.test(kind) ? '' : ` If it holds this repository, add ${kind}/${name} to the setting localSources.`;
}

/** Opens a folder of the Flux source that a Kustomization or a HelmRelease refers to. */
export async function openSourceFolder(
  session: RenderSession,
  reference: FluxReference,
  find: FindObject,
  relativePath = '.',
): Promise<{ tree: FileTree; folder: string }> {
  const tree = await openSource(session, reference, find, relativePath);
  return { tree, folder: findSourceFolder(session, tree, relativePath, readSourceRevision(find(reference))) };
}

/** Reads `spec.ref` in Flux's order. `semver` is always a range, so a bare version in it gets an operator. */
export function readSourceRevision(source: unknown): string | undefined {
  const [commit, name, range, tag, branch] = ['commit', 'name', 'semver', 'tag', 'branch'].map((key) =>
    peekScalar(source, 'spec', 'ref', key),
  );
  return commit ?? name ?? (range === undefined || isVersionRange(range) ? range : `=${range}`) ?? tag ?? branch;
}

/** Opens a GitRepository, or an ExternalArtifact that is assembled from GitRepositories. */
async function openSource(
  session: RenderSession,
  reference: FluxReference,
  find: FindObject,
  relativePath: string,
): Promise<FileTree> {
  const source = find(reference);
  if (isLocalSource(session, reference, source)) return session.checkout;
  if (source === undefined) {
    // `flux bootstrap` and the Flux operator create this source for the repository that they are given.
    if (reference.kind === 'GitRepository' && reference.name === 'flux-system') return session.checkout;
    throw missingSourceError(reference);
  }
  if (peekKind(source) === 'ArtifactGenerator') return generateArtifact(session, source, reference.name, find);
  const url = peekText(source, 'spec', 'url');
  if (reference.kind !== 'GitRepository' || url === undefined) {
    const where = url === undefined ? reference.name : withoutLogin(url);
    throw new NotRenderedError(
      `podfit cannot fetch its source, the ${reference.kind} ${where}. ${MANUAL_CHECK_ADVICE}${suggestLocalSource(reference)}`,
    );
  }
  return openRepository(session, url, readSourceRevision(source), relativePath);
}

/** Assembles an ArtifactGenerator's artifact in a temporary folder, and remembers where each file came from. */
async function generateArtifact(
  session: RenderSession,
  generator: JsonObject,
  name: string,
  find: FindObject,
): Promise<FileTree> {
  const artifact = peekList(generator, 'spec', 'artifacts').find((each) => peekText(each, 'name') === name);
  const copies: { tree: FileTree; from: string; copy: unknown }[] = [];
  for (const copy of peekList(artifact, 'copy')) {
    const [, alias, from = ''] = /^@([^/]+)\/(.*)$/s.exec(peekText(copy, 'from') ?? '') ?? [];
    const source = peekList(generator, 'spec', 'sources').find((each) => peekText(each, 'alias') === alias);
    if (source === undefined) throw new RenderError(`The artifact ${name} copies from a source that it does not list.`);
    if (peekKind(source) === 'ExternalArtifact' || (peekText(copy, 'strategy') ?? 'Overwrite') !== 'Overwrite')
      throw new NotRenderedError(`the artifact ${name} is made by more than copying files. ${MANUAL_CHECK_ADVICE}`);
    copies.push({ tree: await openSource(session, readFluxReference(generator, source), find, from), from, copy });
  }
  return session.once(['artifact', copies], () => {
    const origins = new Map<string, string | undefined>();
    const result = new FileTree(session.run.newFolder(), session.options.base, (path) => origins.get(path));
    for (const { tree, from, copy } of copies) {
      const excluded = peekTexts(copy, 'exclude').map((glob) =>
        compileGlob(glob.includes('/') ? glob : `**/${glob}`, 'doubled'),
      );
      for (const { relativePath, path, to } of listFilesToCopy(
        tree,
        from,
        (peekText(copy, 'to') ?? '').replace(/^@artifact/, '.'),
      )) {
        if (excluded.some((matches) => matches(relativePath))) continue;
        const place = result.resolve(result.root, to);
        mkdirSync(dirname(place), { recursive: true });
        copyFile(path, place);
        origins.set(place, tree.findOrigin(path));
      }
    }
    return Promise.resolve(result);
  });
}

interface FileCopy {
  readonly relativePath: string;
  readonly path: string;
  readonly to: string;
}

/** This follows `cp`: a glob copies its matches, and a folder is copied into the destination under its own name. */
function listFilesToCopy(tree: FileTree, from: string, to: string): FileCopy[] {
  const path = tree.resolve(tree.root, `./${from}`);
  if (getFileType(path) === 'file')
    return [{ relativePath: from, path, to: to.endsWith('/') ? to + posix.basename(from) : to }];
  const start = isGlob(from) ? getGlobPrefix(from).replace(/[^/]*$/, '') : posix.dirname(from);
  const entries = tree.glob(isGlob(from) ? from : posix.join(from, '**'));
  return entries.map((entry) => ({ ...entry, to: join(to, posix.relative(`/${start}`, `/${entry.relativePath}`)) }));
}
