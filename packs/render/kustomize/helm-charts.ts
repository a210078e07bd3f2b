import { join } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { mapAt, peek, peekText, scalarAt, textsAt } from '../fields';
import { isChart } from '../../manifests/files/charts';
import type { Chart } from '../helm/chart';
import { pullChart } from '../helm/pull';
import { renderChart, valuesAt, type Values } from '../helm/template';
import { RenderError, type Rendering } from '../rendering';
import type { Session } from '../session';
import type { Tree } from '../tree';

/** Maps the field names of the older `helmChartInflationGenerator` to those of `helmCharts`. */
const OLD_NAMES: Readonly<Record<string, string>> = {
  chartName: 'name',
  chartVersion: 'version',
  chartRepoUrl: 'repo',
  values: 'valuesFile',
  valuesLocal: 'valuesInline',
};

/**
 * Renders one entry of `helmCharts`. podfit runs Helm itself, because Kustomize would run it with flags and URLs that
 * podfit cannot check.
 */
export async function inflateChart(
  session: Session,
  tree: Tree,
  folder: string,
  given: JsonObject,
  into: Rendering,
): Promise<Rendering> {
  const entry = Object.fromEntries(Object.entries(given).map(([key, value]) => [OLD_NAMES[key] ?? key, value]));
  const file = peekText(entry, 'valuesFile');
  const files = file === undefined ? [] : [valuesAt(tree, folder, file)];
  const additional = textsAt(entry, 'additionalValuesFiles').map((each) => valuesAt(tree, folder, each));
  for (const each of [...files, ...additional]) if ('path' in each) tree.use(each.path, into);
  const chart = await chartOf(session, tree, folder, entry);
  const inline: Values = { inline: mapAt(entry, 'valuesInline') };
  const own = file === undefined ? [valuesAt(chart.tree, chart.folder, 'values.yaml')] : files;
  const merge = peekText(entry, 'valuesMerge');
  const values = merge === 'replace' ? [inline] : merge === 'merge' ? [inline, ...own] : [...files, inline];
  return renderChart(session, {
    chart,
    name: peekText(entry, 'releaseName'),
    namespace: peekText(entry, 'namespace'),
    values: [...values, ...additional],
    kubernetesVersion: scalarAt(entry, 'kubeVersion'),
    apiVersions: textsAt(entry, 'apiVersions'),
    hooks: peek(entry, 'skipHooks') === true ? 'none' : undefined,
  });
}

/** Uses the copy under `chartHome` if there is one, as Kustomize does, and otherwise pulls the chart. */
function chartOf(session: Session, tree: Tree, folder: string, entry: JsonObject): Promise<Chart> {
  const [name = '', repository, home = 'charts'] = ['name', 'repo', 'chartHome'].map((key) => peekText(entry, key));
  const version = scalarAt(entry, 'version');
  const way = repository !== undefined && version !== undefined ? join(`${name}-${version}`, name) : name;
  const local = tree.resolve(folder, join(home, way));
  if (isChart(local)) return Promise.resolve({ tree, folder: local });
  if (repository === undefined)
    throw new RenderError(`There is no chart in ${tree.nameOf(local)}, and its entry has no repo.`);
  return pullChart(session, { repository, name, version });
}
