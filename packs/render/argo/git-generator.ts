import { posix } from 'node:path';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { peekList, peekMap, peek, peekText, peekScalar } from '../fields';
import { getGlobPrefix, compileGlob } from '../globs';
import { openRepository } from '../remote/git';
import { isDefaultRevision } from '../remote/versions';
import type { Rendering } from '../rendering';
import { addGeneratorValues, normalizeName } from './parameters';
import { flattenParameters, type TemplateContext } from './templates';

/**
 * Runs an ApplicationSet's git generator, which gives parameters for each matching folder or file. Inside a matrix,
 * `outer` holds the parameters from the first generator, which `values` may refer to.
 */
export async function runGitGenerator(
  context: TemplateContext,
  git: JsonObject,
  outer: JsonObject,
  into: Rendering,
): Promise<JsonObject[]> {
  const listsFolders = peekList(git, 'directories').length > 0;
  const listed = peekList(git, listsFolders ? 'directories' : 'files');
  const [url = '', revision] = [peekText(git, 'repoURL'), peekScalar(git, 'revision')];
  const tree = await openRepository(context.session, url, revision, peekText(listed[0], 'path'));
  const patterns = listed.map((pattern) => {
    const glob = posix.normalize(peekText(pattern, 'path') ?? '').replace(/^\.\/?$/, '');
    return {
      start: getGlobPrefix(glob),
      matches: listsFolders ? compileGlob(peekText(pattern, 'path') ?? '', 'never') : compilePathspec(glob),
      excludes: peek(pattern, 'exclude') === true,
    };
  });
  const isChosen = (relativePath: string): boolean => {
    const matching = patterns.filter(({ matches }) => matches(relativePath));
    return matching.length > 0 && !matching.some(({ excludes }) => excludes);
  };
  const mayContainMatch = (relativePath: string): boolean =>
    !(listsFolders && posix.basename(relativePath).startsWith('.')) &&
    patterns.some(({ start }) => start.startsWith(relativePath) || relativePath.startsWith(start));
  const entries = tree
    .walk(tree.root, (relativePath, isFolder) =>
      isFolder ? mayContainMatch(relativePath) : !listsFolders && isChosen(relativePath),
    )
    .filter(({ relativePath, isFolder }) => isFolder === listsFolders && isChosen(relativePath));
  if (entries.length === 0 && tree === context.session.checkout && !isDefaultRevision(revision)) {
    const reason = `its git generator follows ${revision ?? ''}, and matches nothing in this checkout. Run podfit on that revision.`;
    into.gaps.push({ reason });
  }

  const prefix = peekText(git, 'pathParamPrefix');
  const sets = entries.flatMap(({ relativePath, path }): JsonObject[] => {
    if (listsFolders) return [buildPathParameters(context, prefix, relativePath)];
    tree.markUsed(path, into);
    const content = tree.document(path)?.value ?? {};
    const pathFields = buildPathParameters(context, prefix, posix.dirname(relativePath), posix.basename(relativePath));
    return (isList(content) ? content : [content])
      .filter(isObject)
      .map((each) => ({ ...(context.isGoTemplate ? each : flattenParameters(each)), ...pathFields }));
  });
  return addGeneratorValues(context, peekMap(git, 'values'), sets, outer);
}

/** Argo CD passes the path of `files` to `git ls-files`, for which a folder's name matches every file below it. */
function compilePathspec(pathspec: string): (path: string) => boolean {
  const matchesGlob = compileGlob(pathspec, 'always');
  const folder = pathspec === '' ? '' : pathspec.replace(/\/?$/, '/');
  return (path) => matchesGlob(path) || path.startsWith(folder);
}

function buildPathParameters(
  { isGoTemplate }: TemplateContext,
  prefix: string | undefined,
  folder: string,
  filename?: string,
): JsonObject {
  const basename = posix.basename(folder);
  const names = {
    basename,
    basenameNormalized: normalizeName(basename),
    ...(filename !== undefined && { filename, filenameNormalized: normalizeName(filename) }),
  };
  const segments = folder.split('/');
  if (isGoTemplate) {
    const path = { path: folder, segments, ...names };
    return prefix === undefined ? { path } : { [prefix]: { path } };
  }
  const key = prefix === undefined ? 'path' : `${prefix}.path`;
  const numbered = Object.fromEntries(segments.map((segment, index) => [`${key}[${index}]`, segment]));
  return { [key]: folder, ...flattenParameters(names, key), ...numbered };
}
