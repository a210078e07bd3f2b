import { readFileSync } from 'node:fs';
import { getGlobPrefix } from '../globs';
import type { Rendering } from '../rendering';
import type { FileTree, TreeEntry } from '../tree';
import type { Chart } from './pull';

const CHART_SUBFOLDER = /^(?:templates|charts|crds|files)\//;
/**
 * Other files that belong to a chart. The rest do not, since a chart at a repository's root sits among other projects.
 */
const OTHER_CHART_FILE = /^(?:[^/]*$|(?:ci|tests)\/)|values/;
/** Captures the start of the path in `.Files.Get "a"`, `.Files.Glob "jobs/*"` or `.Files.Get (printf "jobs/%s" .)`. */
const FILE_READ = /\.Files\.\w+\s+(?:\(\s*printf?\s+)?"([^"%]+)/g;

/**
 * Marks a chart's files as used, so that discovery does not make the chart a target of its own. Call it before reading
 * the values, which may fail.
 */
export function markChartUsed({ tree, folder }: Chart, into: Rendering): void {
  markChartEntriesUsed(
    tree,
    tree.walk(folder, (relativePath) => CHART_SUBFOLDER.test(relativePath) || OTHER_CHART_FILE.test(relativePath)),
    into,
  );
}

/** Marks those entries of a chart's folder that belong to the chart. */
export function markChartEntriesUsed(tree: FileTree, entries: readonly TreeEntry[], into: Rendering): void {
  const files = entries.filter(({ isFolder }) => !isFolder);
  const read = files
    .filter(({ relativePath }) => relativePath.startsWith('templates/'))
    .flatMap(({ path }) => [...readFileSync(path, 'utf8').matchAll(FILE_READ)])
    .map(([, relativePath = '']) => getGlobPrefix(relativePath))
    .filter(Boolean);
  for (const { relativePath, path } of files) {
    const isOwn = CHART_SUBFOLDER.test(relativePath) || read.some((start) => relativePath.startsWith(start));
    if (isOwn || (OTHER_CHART_FILE.test(relativePath) && !isPlainManifest(relativePath, path)))
      tree.markUsed(path, into);
  }
}

/** Detects a plain manifest beside the chart, such as the chart's own Application. Helm does not deploy it. */
function isPlainManifest(relativePath: string, path: string): boolean {
  if (!/\.ya?ml$/.test(relativePath) || relativePath === 'values.yaml') return false;
  const text = readFileSync(path, 'utf8');
  return [/^apiVersion:/m, /^kind:/m, /^metadata:/m].every((key) => key.test(text));
}
