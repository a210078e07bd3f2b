import { readFileSync } from 'node:fs';
import { fixedStartOf } from '../globs';
import type { Rendering } from '../rendering';
import type { Tree, TreeEntry } from '../tree';
import type { Chart } from './pull';

const OWN_FOLDER = /^(?:templates|charts|crds|files)\//;
/** A chart at the top of a repository has other projects' folders beside its own. */
const BESIDE = /^(?:[^/]*$|(?:ci|tests)\/)|values/;
/** The start of the path in `.Files.Get "a.yaml"`, `.Files.Glob "jobs/*"` or `.Files.Get (printf "jobs/%s" .)`. */
const FILE_READ = /\.Files\.\w+\s+(?:\(\s*printf?\s+)?"([^"%]+)/g;

/** Before its values are gathered, so that a chart whose values are lacking is not taken for a root. */
export function useChart({ tree, folder }: Chart, into: Rendering): void {
  useEntries(
    tree,
    tree.walk(folder, (way) => OWN_FOLDER.test(way) || BESIDE.test(way)),
    into,
  );
}

/** Of the files in a chart's folder, those that are the chart's. */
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

/** Such as the chart's own Application, which Helm does not deploy. */
function isManifest(way: string, path: string): boolean {
  if (!/\.ya?ml$/.test(way) || way === 'values.yaml') return false;
  const text = readFileSync(path, 'utf8');
  return [/^apiVersion:/m, /^kind:/m, /^metadata:/m].every((key) => key.test(text));
}
