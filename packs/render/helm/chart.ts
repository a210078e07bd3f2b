import { join, posix } from 'node:path';
import { getFileType } from '../../util/file-type';
import { CHART_FILE, isChart } from '../../manifests/files/charts';
import { peekList, peekText } from '../fields';
import { NotRenderedError, RenderError, type Rendering, type SourceLocation } from '../rendering';
import type { RenderSession } from '../session';
import type { ToolInput } from '../tools/tool-input';
import { markChartUsed, markChartEntriesUsed } from './chart-files';
import { findLockedVersion } from './lock';
import { addEmptyChart, type MissingDependency } from './missing-dependency';
import { pullChart, type Chart } from './pull';

const VENDOR_ADVICE = ', or run `helm dependency build` first.';
const ARCHIVED_SUBCHART = /^charts\/([^/]+?)(?:-v?\d+\.\d[^/]*)?\.tgz$/;

export type { Chart };

/** A temporary copy of a chart that is ready for Helm, with what is needed to find its original templates. */
export interface CopiedChart {
  readonly name: string;
  readonly chart: Chart;
  /** It is an unpacked copy of a remote dependency, which the next `helm dependency update` replaces. */
  readonly isVendored?: boolean;
  /** Subcharts by name and by alias, each with the location that declares it. An archived subchart has no `copy`. */
  readonly subcharts: Map<string, { readonly copy?: CopiedChart; readonly location?: SourceLocation }>;
}

/** An entry of a chart's `dependencies`. */
interface ChartDependency {
  readonly name: string;
  readonly alias: string;
  readonly repository: string | undefined;
  /** Gives the version in the lock file, or else the range. It throws if the lock file is stale. */
  readonly getVersion: () => string | undefined;
  /** The path of a `file://` dependency, relative to the chart. */
  readonly localPath: string | undefined;
  readonly exportsValues: boolean;
  readonly location: SourceLocation | undefined;
}

/** Whether the chart is an archive from `helm package`. Its `folder` is then that file. */
export function isPackedChart({ folder }: Chart): boolean {
  return getFileType(folder) === 'file';
}

/**
 * Copies a chart into the input of Helm, with its links resolved, and adds its missing dependencies as
 * `helm dependency build` would. A dependency that fails is recorded in `into`.
 */
export class ChartCopier {
  /** The real paths of the copied files that Helm evaluates, including those of subcharts. */
  readonly templateFiles: string[] = [];
  readonly missing: MissingDependency[] = [];

  constructor(
    private readonly session: RenderSession,
    private readonly input: ToolInput,
    private readonly into: Rendering,
  ) {}

  async copy(chart: Chart, to: string, parents: readonly string[] = []): Promise<CopiedChart> {
    const { tree, folder } = chart;
    const subcharts: CopiedChart['subcharts'] = new Map();
    if (parents.length === 0 && isPackedChart(chart)) {
      this.input.addCopy(to, tree, folder);
      this.templateFiles.push(folder);
      tree.markUsed(folder, this.into);
      return { name: '', chart, subcharts };
    }
    if (!isChart(folder)) throw new RenderError(`There is no ${CHART_FILE} in ${tree.displayName(folder)}.`);
    if (parents.includes(folder)) throw new RenderError(`The chart ${tree.displayName(folder)} depends on itself.`);
    const dependencies = readDependencies(chart);
    const isSubchart = (relativePath: string): boolean =>
      /^charts\/[^/_.][^/]*$/.test(relativePath) && isChart(join(folder, relativePath));
    const stale = this.findStaleArchives(chart, dependencies);
    const entries = tree.walk(
      folder,
      (relativePath) =>
        relativePath !== 'node_modules' && !stale.has(relativePath) && !isSubchart(posix.dirname(relativePath)),
    );
    this.input.addFolder(join(to, 'charts'));
    markChartEntriesUsed(tree, entries, this.into);

    for (const { relativePath, path, isFolder } of entries) {
      if (isFolder) this.input.addFolder(join(to, relativePath));
      else this.input.addCopy(join(to, relativePath), tree, path);
      const archive = ARCHIVED_SUBCHART.exec(relativePath)?.[1];
      if (!isFolder && (archive !== undefined || /^(?:templates\/|values\.yaml$)/.test(relativePath)))
        this.templateFiles.push(path);
      if (archive !== undefined) subcharts.set(archive, {});
      else if (isSubchart(relativePath)) {
        const copy = await this.copy({ tree, folder: path }, join(to, relativePath), [...parents, folder]);
        const isVendored = dependencies.some(
          ({ name, repository, localPath }) =>
            name === copy.name && repository !== undefined && localPath === undefined,
        );
        subcharts.set(copy.name, { copy: { ...copy, isVendored } });
      }
    }

    const vendored = new Map(subcharts);
    // Aliases may share one chart, or name different versions of it.
    const added = new Map<string, CopiedChart | undefined>();
    for (const [index, dependency] of dependencies.entries()) {
      const { name, alias, repository, localPath, location } = dependency;
      try {
        const key = vendored.has(name) ? '' : JSON.stringify([name, repository, dependency.getVersion()]);
        if (!vendored.has(name) && !added.has(key))
          added.set(key, await this.addDependency(chart, dependency, join(to, `charts/podfit-${index}`), parents));
        else if (localPath !== undefined && isChart(tree.resolve(folder, localPath))) {
          // Helm uses the vendored copy. The original is marked as used, so that it does not become a target itself.
          markChartUsed({ tree, folder: tree.resolve(folder, localPath) }, this.into);
        }
        subcharts.set(alias, { copy: vendored.get(name)?.copy ?? added.get(key), location });
      } catch (error) {
        this.into.record(error, location);
      }
    }
    return { name: peekText(tree.document(tree.resolve(folder, CHART_FILE))?.value, 'name') ?? '', chart, subcharts };
  }

  /**
   * Finds the archives that `helm dependency build` once made of a `file://` dependency, and that git ignores. They are
   * not deployed, and would hide an edit of the dependency. The paths start at the chart.
   */
  private findStaleArchives({ tree, folder }: Chart, dependencies: readonly ChartDependency[]): Set<string> {
    const names = dependencies.flatMap(({ name, localPath }) => (localPath === undefined ? [] : name));
    if (names.length === 0 || tree !== this.session.checkout) return new Set();
    const isArchive = (path: string): boolean => names.includes(ARCHIVED_SUBCHART.exec(path)?.[1] ?? '');
    const archives = tree
      .walk(folder, (path) => path === 'charts' || isArchive(path))
      .filter(({ isFolder }) => !isFolder);
    const ignored = this.session.listGitIgnored(archives.map(({ path }) => path));
    return new Set(archives.flatMap(({ path, relativePath }) => (ignored.has(path) ? relativePath : [])));
  }

  private async addDependency(
    { tree, folder }: Chart,
    { name, repository, getVersion, localPath, exportsValues, location }: ChartDependency,
    to: string,
    parents: readonly string[],
  ): Promise<CopiedChart | undefined> {
    if (repository === undefined) return undefined;
    const version = getVersion();
    try {
      const source =
        localPath === undefined
          ? await pullChart(this.session, { repository, name, version }, 'a dependency comes from', VENDOR_ADVICE)
          : { tree, folder: tree.resolve(folder, localPath) };
      return await this.copy(source, to, [...parents, folder]);
    } catch (error) {
      if (!(error instanceof NotRenderedError)) throw error;
      addEmptyChart(this.input, to, name, version ?? '', this.missing.length);
      this.missing.push({ error, location, exportsValues });
      return undefined;
    }
  }
}

function readDependencies({ tree, folder }: Chart): ChartDependency[] {
  const hasRequirementsFile = getFileType(join(folder, 'requirements.yaml')) === 'file';
  const list = tree.resolve(folder, hasRequirementsFile ? 'requirements.yaml' : CHART_FILE);
  const lock = tree.resolve(folder, hasRequirementsFile ? 'requirements.lock' : 'Chart.lock');
  const document = tree.document(list);
  const locked = getFileType(lock) === 'file' ? peekList(tree.document(lock)?.value, 'dependencies') : undefined;
  return peekList(document?.value, 'dependencies').map((entry, index) => {
    const [name = '', repository, alias = name] = ['name', 'repository', 'alias'].map((key) => peekText(entry, key));
    return {
      name,
      alias,
      repository,
      getVersion: () => findLockedVersion(entry, locked),
      localPath: repository?.startsWith('file://') ? repository.slice('file://'.length) : undefined,
      exportsValues: peekList(entry, 'import-values').length > 0,
      location: tree.locate(list, document?.getLine(['dependencies', index])),
    };
  });
}

/** Finds the original file for the path in Helm's `# Source:` comment, which starts with the chart's name. */
export function locateTemplate({ chart, subcharts }: CopiedChart, source: string): SourceLocation | undefined {
  if (isPackedChart(chart)) return chart.tree.locate(chart.folder);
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
