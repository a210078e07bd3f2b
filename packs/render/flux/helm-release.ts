import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { getValueAt, type JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import type { ClusterView } from '../cluster-view';
import {
  peekList,
  peekMap,
  peekName,
  peekNamespace,
  mergeValues,
  peek,
  peekText,
  peekScalar,
  peekTexts,
} from '../fields';
import { isPackedChart, type Chart } from '../helm/chart';
import { markChartUsed } from '../helm/chart-files';
import { renderChart, type HelmTemplateInput } from '../helm/template';
import { patchObjects } from '../kustomize/build';
import { NotRenderedError, RenderError, type Locate, type RenderedObject, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { readFluxReference, type FindObject, type FluxReference } from './references';
import { addCommonMetadata, convertLegacyPatches } from './kustomization';
import { pullFluxChart } from './remote-chart';
import { isLocalSource, openSourceFolder, missingSourceError } from './sources';
import { mergeReleaseValues } from './values';

const MAX_RELEASE_NAME_LENGTH = 53;

/** Renders a Flux HelmRelease as helm-controller would, including its post-renderers. */
export async function renderHelmRelease(
  session: RenderSession,
  { value, locate }: RenderedObject,
  { find, crdKinds }: ClusterView,
  into: Rendering,
): Promise<void> {
  const spec = peekMap(value, 'spec');
  const target = peekScalar(spec, 'targetNamespace');
  const namespace = target ?? peekNamespace(value) ?? session.options.namespace;
  const name = shortenReleaseName(
    peekText(spec, 'releaseName') ?? (target === undefined ? peekName(value) : `${target}-${peekName(value)}`),
  );
  // The chart comes first, so that it counts as used even if the values cannot be read.
  const chart = await loadReleaseChart(session, value, find, into);
  const inline = mergeReleaseValues(session, value, find);
  const release: HelmTemplateInput = {
    ...chart,
    name,
    namespace,
    crdKinds,
    values: [{ inline, locate: createValuesLocator(inline, spec, locate) }],
    hooks:
      peek(spec, 'test', 'enable') === true
        ? 'all'
        : peek(spec, 'install', 'disableHooks') === true
          ? 'none'
          : undefined,
  };
  into.add(await renderChart(session, release));

  for (const [index, renderer] of peekList(spec, 'postRenderers').entries()) {
    const options = peekMap(renderer, 'kustomize');
    const locateInRenderer: Locate = (path) => locate(['spec', 'postRenderers', index, 'kustomize', ...path]);
    const config = {
      tree: session.checkout,
      folder: session.checkout.root,
      value: { patches: options.patches, images: options.images, ...convertLegacyPatches(options) },
      locate: locateInRenderer,
    };
    if (into.objects.length === 0) break;
    const patched = await patchObjects(session, config, into.objects);
    into.objects = [];
    into.add(patched);
  }
  addCommonMetadata(spec, into);
  into.fillNamespace(namespace);
}

/** Locates a key of the merged values: in `values`, unless `valuesFrom` gives it a scalar that `values` does not. */
function createValuesLocator(merged: JsonObject, spec: JsonObject, locate: Locate): Locate {
  return (path) => {
    const value = getValueAt(merged, path);
    if (value === undefined || typeof value === 'object' || value === getValueAt(spec.values, path))
      return locate(['spec', 'values', ...path]);
    const list = locate(['spec', 'valuesFrom']);
    const skipReason = 'it comes from a ConfigMap or a Secret under valuesFrom, which podfit does not edit';
    return list && { file: list.file, line: list.line, skipReason };
  };
}

/** Flux shortens a name that exceeds Helm's limit in this way. */
function shortenReleaseName(name: string): string {
  if (name.length <= MAX_RELEASE_NAME_LENGTH) return name;
  return `${name.slice(0, 40)}-${createHash('sha256').update(name).digest('hex').slice(0, 12)}`;
}

async function loadReleaseChart(
  session: RenderSession,
  release: JsonObject,
  find: FindObject,
  into: Rendering,
): Promise<Pick<HelmTemplateInput, 'chart' | 'defaults' | 'defaultsFiles'>> {
  let [referrer, spec] = [release, peekMap(release, 'spec', 'chart', 'spec')];
  const reference = peek(release, 'spec', 'chartRef');
  if (peekText(reference, 'kind') === 'HelmChart') {
    const chartReference = readFluxReference(release, reference);
    const chart = find(chartReference);
    if (chart === undefined) throw missingSourceError(chartReference);
    [referrer, spec] = [chart, peekMap(chart, 'spec')];
  } else if (reference != null) spec = { sourceRef: reference };

  const sourceReference = readFluxReference(referrer, spec.sourceRef);
  if (sourceReference.kind === '') throw new RenderError('It names no chart.');
  let chart: Chart;
  let start: string;
  const source = find(sourceReference);
  if (/^(?:Helm|OCI)Repository$/.test(sourceReference.kind) && !isLocalSource(session, sourceReference, source)) {
    if (source === undefined) throw missingSourceError(sourceReference);
    chart = await pullFluxChart(session, source, spec);
    start = chart.folder;
  } else {
    chart = await openLocalChart(session, sourceReference, find, peekText(spec, 'chart') ?? '.', into);
    start = chart.tree.root;
  }

  const files = [peekText(spec, 'valuesFile') ?? [], peekTexts(spec, 'valuesFiles')].flat();
  if (files.length > 0 && isPackedChart(chart))
    throw new NotRenderedError('podfit does not apply valuesFiles to a packed chart. Give those values in values.');
  let defaults: JsonObject | undefined;
  const defaultsFiles: string[] = [];
  for (const relativePath of files) {
    const file = chart.tree.resolve(start, `./${relativePath}`);
    if (getFileType(file) === undefined && peek(spec, 'ignoreMissingValuesFiles') === true) continue;
    chart.tree.markUsed(file, into);
    defaultsFiles.push(file);
    defaults = mergeValues(defaults ?? {}, peekMap(chart.tree.document(file)?.value));
  }
  return { chart, defaults, defaultsFiles };
}

/** Opens a chart that a GitRepository holds, as a folder or as an archive from `helm package`. */
async function openLocalChart(
  session: RenderSession,
  source: FluxReference,
  find: FindObject,
  path: string,
  into: Rendering,
): Promise<Chart> {
  if (!/\.(?:tgz|tar\.gz)$/.test(path)) {
    const chart = await openSourceFolder(session, source, find, path);
    markChartUsed(chart, into);
    return chart;
  }
  const { tree, folder } = await openSourceFolder(session, source, find, posix.dirname(path));
  const chart = { tree, folder: tree.resolve(folder, posix.basename(path)) };
  if (!isPackedChart(chart)) throw new RenderError(`There is no file ${path} in the repository.`);
  return chart;
}
