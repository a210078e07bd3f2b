import { join } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { mergeValues, peekMap, peekNamespace, peek, peekText, peekScalar, peekTexts } from '../fields';
import { isChart } from '../../manifests/files/charts';
import type { Chart } from '../helm/chart';
import { pullChart } from '../helm/pull';
import { renderChart, resolveValuesFile, type HelmTemplateInput, type HelmValues } from '../helm/template';
import { RenderError, type RenderedObject, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError } from '../tools/error-summary';
import { INPUT_ROOT, ToolInput } from '../tools/tool-input';
import type { FileTree } from '../tree';
import type { KustomizeConfig } from './config';

const HELM_GENERATED = { metadata: { annotations: { 'internal.config.kubernetes.io/helm-generated': 'true' } } };

/** Maps the field names of the older `helmChartInflationGenerator` to those of `helmCharts`. */
const LEGACY_FIELD_NAMES: Readonly<Record<string, string>> = {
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
  session: RenderSession,
  { tree, folder, value: given, locate }: KustomizeConfig,
  { namespace, crdKinds }: Pick<HelmTemplateInput, 'namespace' | 'crdKinds'>,
  into: Rendering,
): Promise<Rendering> {
  const entry = Object.fromEntries(
    Object.entries(given).map(([key, value]) => [LEGACY_FIELD_NAMES[key] ?? key, value]),
  );
  const file = peekText(entry, 'valuesFile');
  const files = file === undefined ? [] : [resolveValuesFile(tree, folder, file)];
  const additional = peekTexts(entry, 'additionalValuesFiles').map((each) => resolveValuesFile(tree, folder, each));
  for (const each of [...files, ...additional]) if ('path' in each) tree.markUsed(each.path, into);
  const chart = await findOrPullChart(session, tree, folder, entry);
  const inlineKey = 'chartName' in given ? 'valuesLocal' : 'valuesInline';
  const inline: HelmValues = { inline: peekMap(entry, 'valuesInline'), locate: (path) => locate([inlineKey, ...path]) };
  const own = file === undefined ? [resolveValuesFile(chart.tree, chart.folder, 'values.yaml')] : files;
  const merge = peekText(entry, 'valuesMerge');
  const values = merge === 'replace' ? [inline] : merge === 'merge' ? [inline, ...own] : [...files, inline];
  return renderChart(session, {
    chart,
    isVendored: peekText(entry, 'repo') !== undefined,
    name: peekText(entry, 'releaseName'),
    namespace: peekText(entry, 'namespace') ?? namespace,
    crdKinds,
    values: [...values, ...additional],
    kubernetesVersion: peekScalar(entry, 'kubeVersion'),
    apiVersions: peekTexts(entry, 'apiVersions'),
    hooks: peek(entry, 'skipHooks') === true ? 'none' : undefined,
  });
}

/** Uses the copy under `chartHome` if there is one, as Kustomize does, and otherwise pulls the chart. */
function findOrPullChart(session: RenderSession, tree: FileTree, folder: string, entry: JsonObject): Promise<Chart> {
  const [name = '', repository, home = 'charts'] = ['name', 'repo', 'chartHome'].map((key) => peekText(entry, key));
  const version = peekScalar(entry, 'version');
  const relativePath = repository !== undefined && version !== undefined ? join(`${name}-${version}`, name) : name;
  const local = tree.resolve(folder, join(home, relativePath));
  if (isChart(local)) return Promise.resolve({ tree, folder: local });
  if (repository === undefined)
    throw new RenderError(`There is no chart in ${tree.displayName(local)}, and its entry has no repo.`);
  return pullChart(session, { repository, name, version });
}

/**
 * From version 5.8, Kustomize passes its `namespace` to Helm and leaves the chart's objects alone. Before, it overwrote
 * their namespaces. A small build shows which the user's Kustomize does, and works for kubectl's too.
 */
export function keepsChartNamespaces(session: RenderSession): Promise<boolean> {
  return session.once(['kustomize keeps chart namespaces'], async () => {
    const object = mergeValues({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'probe' } }, HELM_GENERATED);
    const input = new ToolInput();
    input.addText(join(INPUT_ROOT, 'kustomization.yaml'), '{ namespace: overwritten, resources: [probe.yaml] }');
    input.addText(join(INPUT_ROOT, 'probe.yaml'), JSON.stringify(object));
    const explain = (stderr: string): string => summarizeToolError(stderr, []);
    const [built] = await session.run.renderer.render({
      tool: 'kustomize',
      args: ['.'],
      input,
      cwd: INPUT_ROOT,
      explain,
    });
    return peekNamespace(built?.value) === undefined;
  });
}

/** Adds the annotation by which Kustomize 5.8 knows the objects of a chart. Kustomize removes it again. */
export function markHelmGenerated(object: RenderedObject): RenderedObject {
  return { ...object, value: mergeValues(object.value, HELM_GENERATED) };
}
