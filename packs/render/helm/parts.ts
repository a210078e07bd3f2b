import { readFileSync } from 'node:fs';
import { fixedStartOf } from '../globs';
import type { Rendering } from '../rendering';
import type { Tree, TreeEntry } from '../tree';
import type { Chart } from './pull';

const OWN_FOLDER = /^(?:templates|charts|crds|files)\//;
/**
 * Other files that belong to a chart. The rest do not, since a chart at a repository's root sits among other projects.
 */
const BESIDE = /^(?:[^/]*$|(?:ci|tests)\/)|values/;
/** Captures the start of the path in `.Files.Get "a"`, `.Files.Glob "jobs/*"` or `.Files.Get (printf "jobs/%s" .)`. */
const FILE_READ = /\.Files\.\w+\s+(?:\(\s*printf?\s+)?"([^"%]+)/g;

/**
 * Marks a chart's files as used, so that discovery does not make the chart a target of its own. Call it before reading
 * the values, which may fail.
 */
export function useChart({ tree, folder }: Chart, into: Rendering): void {
  useEntries(
    tree,
    tree.walk(folder, (way) => OWN_FOLDER.test(way) || BESIDE.test(way)),
    into,
  );
}

/** Marks those entries of a chart's folder that belong to the chart. */
export function useEntries(tree: Tree, entries: readonly TreeEntry[], into: Rendering): void {
  const files = entries.filter(({ isFolder }) => !isFolder);
  const read = files
    .filter(({ way }) => way.startsWith('templates/'))
    .flatMap(({ path }) => [...readFileSync(path, 'utf8').matchAll(FILE_READ)])
    .map(([, way = '']) => fixedStartOf(way))
    .filter(Boolean);
  for (const { way, path } of files) {
    const isOwn = OWN_FOLDER.test(way) || read.some((start) => way.startsWith(start));
    if (isOwn || (BESIDE.test(way) && !isManifest(way, path))) tree.use(path, into);
  }
}

/** Detects a plain manifest beside the chart, such as the chart's own Application. Helm does not deploy it. */
function isManifest(way: string, path: string): boolean {
  if (!/\.ya?ml$/.test(way) || way === 'values.yaml') return false;
  const text = readFileSync(path, 'utf8');
  return [/^apiVersion:/m, /^kind:/m, /^metadata:/m].every((key) => key.test(text));
}
