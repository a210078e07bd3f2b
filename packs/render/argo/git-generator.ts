import { posix } from 'node:path';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { listAt, mapAt, peek, peekText, scalarAt } from '../fields';
import { fixedStartOf, globMatcher } from '../globs';
import { repositoryAt } from '../remote/git';
import type { Rendering } from '../rendering';
import { fill, flatten, type Filler } from './templates';

/**
 * Runs an ApplicationSet's git generator, which gives parameters for each matching folder or file. Inside a matrix,
 * `outer` holds the parameters from the first generator, which `values` may refer to.
 */
export async function gitParameters(
  filler: Filler,
  git: JsonObject,
  outer: JsonObject,
  into: Rendering,
): Promise<JsonObject[]> {
  const isOfFolders = listAt(git, 'directories').length > 0;
  const listed = listAt(git, isOfFolders ? 'directories' : 'files');
  const [url = '', revision] = [peekText(git, 'repoURL'), scalarAt(git, 'revision')];
  const tree = await repositoryAt(filler.session, url, revision, peekText(listed[0], 'path'));
  const patterns = listed.map((pattern) => {
    const glob = peekText(pattern, 'path') ?? '';
    return {
      start: fixedStartOf(glob.replace(/^\.\//, '')),
      matches: isOfFolders ? globMatcher(glob, 'never') : globMatcher(glob.replace(/^\.\//, ''), 'always'),
      excludes: peek(pattern, 'exclude') === true,
    };
  });
  const isChosen = (way: string): boolean => {
    const matching = patterns.filter(({ matches }) => matches(way));
    return matching.length > 0 && !matching.some(({ excludes }) => excludes);
  };
  const mayLeadOn = (way: string): boolean =>
    !(isOfFolders && posix.basename(way).startsWith('.')) &&
    patterns.some(({ start }) => start.startsWith(way) || way.startsWith(start));
  const entries = tree
    .walk(tree.root, (way, isFolder) => (isFolder ? mayLeadOn(way) : !isOfFolders && isChosen(way)))
    .filter(({ way, isFolder }) => isFolder === isOfFolders && isChosen(way));

  const prefix = peekText(git, 'pathParamPrefix');
  const sets = entries.flatMap(({ way, path }): JsonObject[] => {
    if (isOfFolders) return [pathParameters(filler, prefix, way)];
    tree.use(path, into);
    const content = tree.document(path)?.value ?? {};
    const place = pathParameters(filler, prefix, posix.dirname(way), posix.basename(way));
    return (isList(content) ? content : [content])
      .filter(isObject)
      .map((each) => ({ ...(filler.isGo ? each : flatten(each)), ...place }));
  });
  const values = mapAt(git, 'values');
  if (Object.keys(values).length === 0) return sets;
  const filled = await fill(
    filler,
    { values },
    sets.map((set) => ({ ...set, ...outer })),
  );
  return sets.map((set, index) => ({ ...set, ...(filler.isGo ? filled[index] : flatten(filled[index])) }));
}

function normalize(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^-a-z\d.]/g, '-')
    .slice(0, 253)
    .replace(/^[-.]+|[-.]+$/g, '');
}

function pathParameters({ isGo }: Filler, prefix: string | undefined, folder: string, filename?: string): JsonObject {
  const basename = posix.basename(folder);
  const names = {
    basename,
    basenameNormalized: normalize(basename),
    ...(filename !== undefined && { filename, filenameNormalized: normalize(filename) }),
  };
  const segments = folder.split('/');
  if (isGo) {
    const path = { path: folder, segments, ...names };
    return prefix === undefined ? { path } : { [prefix]: { path } };
  }
  const key = prefix === undefined ? 'path' : `${prefix}.path`;
  const numbered = Object.fromEntries(segments.map((segment, index) => [`${key}[${index}]`, segment]));
  return { [key]: folder, ...flatten(names, key), ...numbered };
}
