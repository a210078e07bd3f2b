import { join, posix } from 'node:path';
import { getFileType } from '../../util/file-type';
import { CHART_FILE, isChart } from '../../manifests/files/charts';
import { peekList, peekText, peekScalar } from '../fields';
import { RenderError, type Rendering, type SourceLocation } from '../rendering';
import type { RenderSession } from '../session';
import type { ToolInput } from '../tools/tool-input';
import { markChartUsed, markChartEntriesUsed } from './chart-files';
import { pullChart, type Chart } from './pull';

const VENDOR_ADVICE =
  ', or run `helm dependency build` first. Helm renders no chart without it, even where it is disabled.';

export type { Chart };

/** A temporary copy of a chart that is ready for Helm, with what is needed to find its original templates. */
export interface CopiedChart {
  readonly name: string;
  readonly chart: Chart;
  /** Subcharts by name and by alias, each with the location that declares it. An archived subchart has no `copy`. */
  readonly subcharts: Map<string, { readonly copy?: CopiedChart; readonly location?: SourceLocation }>;
}

/**
 * Copies a chart with its links resolved, and adds its missing dependencies as `helm dependency build` would. A
 * dependency that cannot be fetched is recorded in `into`.
 */
export async function copyChart(
  session: RenderSession,
  chart: Chart,
  input: ToolInput,
  to: string,
  into: Rendering,
  parentCharts: readonly string[] = [],
): Promise<CopiedChart> {
  const { tree, folder } = chart;
  if (!isChart(folder)) throw new RenderError(`There is no ${CHART_FILE} in ${tree.displayName(folder)}.`);
  if (parentCharts.includes(folder)) throw new RenderError(`The chart ${tree.displayName(folder)} depends on itself.`);
  input.addFolder(join(to, 'charts'));
  const isSubchart = (relativePath: string): boolean =>
    /^charts\/[^/_.][^/]*$/.test(relativePath) && isChart(join(folder, relativePath));
  const entries = tree.walk(
    folder,
    (relativePath) => relativePath !== 'node_modules' && !isSubchart(posix.dirname(relativePath)),
  );
  for (const { relativePath, path, isFolder } of entries) {
    if (isFolder) input.addFolder(join(to, relativePath));
    else input.addCopy(join(to, relativePath), tree, path);
  }
  markChartEntriesUsed(tree, entries, into);

  const read = (name: string): string => tree.resolve(folder, name);
  const subcharts: CopiedChart['subcharts'] = new Map();
  const copy = (subchart: Chart, relativePath: string): Promise<CopiedChart> =>
    copyChart(session, subchart, input, join(to, relativePath), into, [...parentCharts, folder]);
  for (const { relativePath, path } of entries) {
    const [, archive] = /^charts\/([^/]+?)(?:-v?\d+\.\d[^/]*)?\.tgz$/.exec(relativePath) ?? [];
    if (archive !== undefined) subcharts.set(archive, {});
    else if (isSubchart(relativePath)) {
      const copied = await copy({ tree, folder: path }, relativePath);
      subcharts.set(copied.name, { copy: copied });
    }
  }

  const hasRequirementsFile = getFileType(join(folder, 'requirements.yaml')) === 'file';
  const [list, lock] = hasRequirementsFile
    ? [read('requirements.yaml'), read('requirements.lock')]
    : [read(CHART_FILE), read('Chart.lock')];
  const document = tree.document(list);
  const locked = getFileType(lock) === 'file' ? peekList(tree.document(lock)?.value, 'dependencies') : [];
  for (const [index, dependency] of peekList(document?.value, 'dependencies').entries()) {
    const [name = '', repository, alias = name] = ['name', 'repository', 'alias'].map((key) =>
      peekText(dependency, key),
    );
    const location = tree.locate(list, document?.getLine(['dependencies', index]));
    try {
      const local = repository?.startsWith('file://') ? () => read(repository.slice('file://'.length)) : undefined;
      let copied = subcharts.get(name)?.copy;
      if (!subcharts.has(name) && repository !== undefined) {
        const version = peekScalar(locked.find((each) => peekText(each, 'name') === name) ?? dependency, 'version');
        const source = local
          ? { tree, folder: local() }
          : await pullChart(session, { repository, name, version }, 'a dependency comes from', VENDOR_ADVICE);
        copied = await copy(source, `charts/podfit-${index}`);
      } else if (local && isChart(local())) {
        // Helm uses the vendored copy. The original is marked as used, so that it does not become a target itself.
        markChartUsed({ tree, folder: local() }, into);
      }
      for (const key of [name, alias]) subcharts.set(key, { copy: copied, location });
    } catch (error) {
      into.record(error, location);
    }
  }
  return { name: peekText(tree.document(read(CHART_FILE))?.value, 'name') ?? '', chart, subcharts };
}

/** Finds the original file for the path in Helm's `# Source:` comment, which starts with the chart's name. */
export function locateTemplate({ chart, subcharts }: CopiedChart, source: string): SourceLocation | undefined {
  const [, first, name = '', ...rest] = source.split('/');
  if (first === 'charts') {
    const { copy, location } = subcharts.get(name) ?? {};
    const declaration = location ?? chart.tree.locate(join(chart.folder, CHART_FILE));
    return (copy && locateTemplate(copy, [name, ...rest].join('/'))) ?? declaration;
  }
  const segments = source.split('/').slice(1);
  const isReal = !segments.includes('..') && getFileType(join(chart.folder, ...segments)) === 'file';
  return chart.tree.locate(chart.tree.resolve(chart.folder, isReal ? segments.join('/') : CHART_FILE));
}
