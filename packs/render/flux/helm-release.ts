import { createHash } from 'node:crypto';
import type { JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { listAt, mapAt, nameOf, namespaceOf, overlaid, peek, peekText, scalarAt, textsAt } from '../fields';
import type { Chart } from '../helm/chart';
import { useChart } from '../helm/parts';
import { pullChart } from '../helm/pull';
import { renderChart, type Release } from '../helm/template';
import { patchObjects } from '../kustomize/build';
import { RenderError, type Locate, type RenderedObject, type Rendering } from '../rendering';
import type { Session } from '../session';
import { wantedBy, type Find } from './cluster';
import { addCommonMetadata, olderPatches } from './kustomization';
import { sourceFolder, undeclared } from './sources';
import { valuesOf } from './values';

const LONGEST_RELEASE_NAME = 53;

/** Renders a Flux HelmRelease as helm-controller would, including its post-renderers. */
export async function renderHelmRelease(
  session: Session,
  { value, locate }: RenderedObject,
  find: Find,
  into: Rendering,
): Promise<void> {
  const spec = mapAt(value, 'spec');
  const target = scalarAt(spec, 'targetNamespace');
  const namespace = target ?? namespaceOf(value) ?? session.options.namespace;
  const name = shortened(
    peekText(spec, 'releaseName') ?? (target === undefined ? nameOf(value) : `${target}-${nameOf(value)}`),
  );
  const release: Release = {
    ...(await chartOf(session, value, find, into)),
    name,
    namespace,
    values: [{ inline: valuesOf(session, value, find) }],
    hooks:
      peek(spec, 'test', 'enable') === true
        ? 'all'
        : peek(spec, 'install', 'disableHooks') === true
          ? 'none'
          : undefined,
  };
  into.add(await renderChart(session, release));

  for (const [index, renderer] of listAt(spec, 'postRenderers').entries()) {
    const options = mapAt(renderer, 'kustomize');
    const within: Locate = (path) => locate(['spec', 'postRenderers', index, 'kustomize', ...path]);
    const recipe = {
      tree: session.checkout,
      folder: session.checkout.root,
      value: { patches: options.patches, images: options.images, ...olderPatches(options) },
      locate: within,
    };
    if (into.objects.length === 0) break;
    const patched = await patchObjects(session, recipe, into.objects);
    into.objects = [];
    into.add(patched);
  }
  addCommonMetadata(spec, into);
  into.fillNamespace(namespace);
}

/** Flux shortens a name that exceeds Helm's limit in this way. */
function shortened(name: string): string {
  if (name.length <= LONGEST_RELEASE_NAME) return name;
  return `${name.slice(0, 40)}-${createHash('sha256').update(name).digest('hex').slice(0, 12)}`;
}

async function chartOf(
  session: Session,
  release: JsonObject,
  find: Find,
  into: Rendering,
): Promise<Pick<Release, 'chart' | 'defaults'>> {
  let [holder, spec] = [release, mapAt(release, 'spec', 'chart', 'spec')];
  const reference = peek(release, 'spec', 'chartRef');
  if (peekText(reference, 'kind') === 'HelmChart') {
    const wanted = wantedBy(release, reference);
    const chart = find(wanted);
    if (chart === undefined) throw undeclared(wanted);
    [holder, spec] = [chart, mapAt(chart, 'spec')];
  } else if (reference != null) spec = { sourceRef: reference };

  const wanted = wantedBy(holder, spec.sourceRef);
  if (wanted.kind === '') throw new RenderError('It names no chart.');
  let chart: Chart;
  let start: string;
  if (wanted.kind === 'HelmRepository' || wanted.kind === 'OCIRepository') {
    const source = find(wanted);
    if (source === undefined) throw undeclared(wanted);
    chart = await pullChart(session, remoteChart(mapAt(source, 'spec'), spec, wanted.kind === 'OCIRepository'));
    start = chart.folder;
  } else {
    chart = await sourceFolder(session, wanted, find, peekText(spec, 'chart'));
    useChart(chart, into);
    start = chart.tree.root;
  }

  const files = [peekText(spec, 'valuesFile') ?? [], textsAt(spec, 'valuesFiles')].flat();
  let defaults: JsonObject | undefined;
  for (const way of files) {
    const file = chart.tree.resolve(start, `./${way}`);
    if (entryAt(file) === undefined && peek(spec, 'ignoreMissingValuesFiles') === true) continue;
    chart.tree.use(file, into);
    defaults = overlaid(defaults ?? {}, mapAt(chart.tree.document(file)?.value));
  }
  return { chart, defaults };
}

function remoteChart(source: JsonObject, spec: JsonObject, isArtifact: boolean): Parameters<typeof pullChart>[1] {
  const url = peekText(source, 'url') ?? '';
  if (!isArtifact) return { repository: url, name: peekText(spec, 'chart') ?? '', version: scalarAt(spec, 'version') };
  const [, repository = url, name = ''] = /^(.*)\/([^/]+)\/?$/.exec(url) ?? [];
  const [digest, range, tag] = ['digest', 'semver', 'tag'].map((key) => scalarAt(source, 'ref', key));
  return { repository, name, version: digest === undefined ? (range ?? tag) : `@${digest}` };
}
