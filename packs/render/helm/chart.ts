import { mkdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { entryAt } from '../../util/file-type';
import { CHART_FILE, isChart } from '../../manifests/files/charts';
import { listAt, peekText, scalarAt } from '../fields';
import { RenderError, type Rendering, type Spot } from '../rendering';
import type { Session } from '../session';
import { copyFile } from '../tree';
import { useChart, useEntries } from './parts';
import { pullChart, type Chart } from './pull';

const VENDOR = ', or run `helm dependency build` first. Helm renders no chart without it, even where it is disabled.';

export type { Chart };

/** A temporary copy of a chart that is ready for Helm, with what is needed to find its original templates. */
export interface CopiedChart {
  readonly name: string;
  readonly chart: Chart;
  /** Subcharts by name and by alias, each with the location that declares it. An archived subchart has no `copy`. */
  readonly subcharts: Map<string, { readonly copy?: CopiedChart; readonly spot?: Spot }>;
}

/**
 * Copies a chart with its links resolved, and adds its missing dependencies as `helm dependency build` would. A
 * dependency that cannot be fetched is recorded in `into`.
 */
export async function copyChart(
  session: Session,
  chart: Chart,
  to: string,
  into: Rendering,
  above: readonly string[] = [],
): Promise<CopiedChart> {
  const { tree, folder } = chart;
  if (!isChart(folder)) throw new RenderError(`There is no ${CHART_FILE} in ${tree.nameOf(folder)}.`);
  if (above.includes(folder)) throw new RenderError(`The chart ${tree.nameOf(folder)} depends on itself.`);
  mkdirSync(join(to, 'charts'), { recursive: true });
  const isSubchart = (way: string): boolean => /^charts\/[^/_.][^/]*$/.test(way) && isChart(join(folder, way));
  const entries = tree.walk(folder, (way) => way !== 'node_modules' && !isSubchart(posix.dirname(way)));
  for (const { way, path, isFolder } of entries) {
    if (isFolder) mkdirSync(join(to, way), { recursive: true });
    else copyFile(path, join(to, way));
  }
  useEntries(tree, entries, into);

  const read = (name: string): string => tree.resolve(folder, name);
  const subcharts: CopiedChart['subcharts'] = new Map();
  const copy = (subchart: Chart, way: string): Promise<CopiedChart> =>
    copyChart(session, subchart, join(to, way), into, [...above, folder]);
  for (const { way, path } of entries) {
    const [, archive] = /^charts\/([^/]+?)(?:-v?\d+\.\d[^/]*)?\.tgz$/.exec(way) ?? [];
    if (archive !== undefined) subcharts.set(archive, {});
    else if (isSubchart(way)) {
      const copied = await copy({ tree, folder: path }, way);
      subcharts.set(copied.name, { copy: copied });
    }
  }

  const hasOldForm = entryAt(join(folder, 'requirements.yaml')) === 'file';
  const [list, lock] = hasOldForm
    ? [read('requirements.yaml'), read('requirements.lock')]
    : [read(CHART_FILE), read('Chart.lock')];
  const document = tree.document(list);
  const locked = entryAt(lock) === 'file' ? listAt(tree.document(lock)?.value, 'dependencies') : [];
  for (const [index, dependency] of listAt(document?.value, 'dependencies').entries()) {
    const [name = '', repository, alias = name] = ['name', 'repository', 'alias'].map((key) =>
      peekText(dependency, key),
    );
    const spot = tree.spotOf(list, document?.lineOf(['dependencies', index]));
    try {
      const local = repository?.startsWith('file://') ? () => read(repository.slice('file://'.length)) : undefined;
      let copied = subcharts.get(name)?.copy;
      if (!subcharts.has(name) && repository !== undefined) {
        const version = scalarAt(locked.find((each) => peekText(each, 'name') === name) ?? dependency, 'version');
        const source = local
          ? { tree, folder: local() }
          : await pullChart(session, { repository, name, version }, 'a dependency comes from', VENDOR);
        copied = await copy(source, `charts/podfit-${index}`);
      } else if (local && isChart(local())) {
        // Helm uses the vendored copy. The original is marked as used, so that it does not become a target itself.
        useChart({ tree, folder: local() }, into);
      }
      for (const key of [name, alias]) subcharts.set(key, { copy: copied, spot });
    } catch (error) {
      into.record(error, spot);
    }
  }
  return { name: peekText(tree.document(read(CHART_FILE))?.value, 'name') ?? '', chart, subcharts };
}

/** Finds the original file for the path in Helm's `# Source:` comment, which starts with the chart's name. */
export function templateSpot({ chart, subcharts }: CopiedChart, source: string): Spot | undefined {
  const [, first, name = '', ...rest] = source.split('/');
  if (first === 'charts') {
    const { copy, spot } = subcharts.get(name) ?? {};
    const asking = spot ?? chart.tree.spotOf(join(chart.folder, CHART_FILE));
    return (copy && templateSpot(copy, [name, ...rest].join('/'))) ?? asking;
  }
  const way = source.split('/').slice(1);
  const isReal = !way.includes('..') && entryAt(join(chart.folder, ...way)) === 'file';
  return chart.tree.spotOf(chart.tree.resolve(chart.folder, isReal ? way.join('/') : CHART_FILE));
}
