import { join } from 'node:path';
import { dump } from 'js-yaml';
import type { JsonObject } from '../../../policies/util/json';
import type { ManifestDocument } from '../../manifests/document';
import { peekText } from '../fields';
import { isRemote } from '../../util/is-remote';
import { Rendering, ToolError } from '../rendering';
import type { RenderSession } from '../session';
import { INPUT_ROOT, ToolInput } from '../tools/tool-input';
import type { FileTree } from '../tree';
import { prepareHelmCall } from './call';
import { listCrdKinds } from './capabilities';
import { ChartCopier, isPackedChart } from './chart';
import { describeVersionGap, locateHelmError } from './errors';
import type { HelmParameter, HelmTemplateInput, HelmValues } from './input';
import { findMarkedDependency, type MissingDependency } from './missing-dependency';
import { withStandIns } from './unknown-values';
import { locateChartOutput } from './values/locate';
import { PROBE_FILE } from './values/probe';

export type { HelmParameter, HelmTemplateInput, HelmValues };

export function resolveValuesFile(tree: FileTree, folder: string, reference: string): HelmValues {
  return isRemote(reference) ? { url: reference } : { tree, path: tree.resolve(folder, reference) };
}

/** Runs `helm template` on a copy of the chart. As with Helm, the namespace is not added to the objects. */
export function renderChart(session: RenderSession, release: HelmTemplateInput): Promise<Rendering> {
  return Rendering.capture(async (into) =>
    into.add(await withStandIns(session, release, (known) => renderKnownValues(session, known), into)),
  );
}

function renderKnownValues(session: RenderSession, release: HelmTemplateInput): Promise<Rendering> {
  // Two releases with equal values share Helm's output, but not the places where those values are written.
  const places = release.values
    ?.map((each) => 'inline' in each && each.locate?.([]))
    .map((each) => each && [each.file, each.line]);
  return session.once(['helm template', release, places], () =>
    Rendering.capture((into) => runHelmTemplate(session, release, into)),
  );
}

async function runHelmTemplate(session: RenderSession, release: HelmTemplateInput, into: Rendering): Promise<void> {
  const { chart, values = [], hooks, kubernetesVersion = session.options.kubernetesVersion } = release;
  for (const each of values) if ('path' in each) each.tree.markUsed(each.path, into);
  const [input, cwd] = [new ToolInput(), INPUT_ROOT];
  const copier = new ChartCopier(session, input, into);
  const copy = await copier.copy(chart, join(cwd, 'chart'));
  if (!into.isComplete) return;
  if (release.defaults) input.addText(join(cwd, 'chart', 'values.yaml'), dump(release.defaults));

  const call = await prepareHelmCall(session, release, input, copier.templateFiles, into);
  const output = await session.run.renderer.render(call).catch((error: unknown) => {
    if (!(error instanceof ToolError)) throw error;
    // A chart may use the templates and the default values of a dependency, which its empty replacement lacks.
    if (copier.missing.length > 0 && !error.message.includes('parse error at')) return undefined;
    const versionGap = describeVersionGap(error, kubernetesVersion);
    if (versionGap) throw versionGap;
    throw error.at(locateHelmError(error.message, copy));
  });

  const needed = new Set<MissingDependency>(output ? [] : copier.missing);
  // No template can be added to an archive, so the values of a packed chart are not traced.
  const renderProbe = (template: string): Promise<readonly ManifestDocument[]> =>
    isPackedChart(chart)
      ? Promise.resolve([])
      : session.run.renderer.render({ ...call, input: input.withText(join(cwd, 'chart', PROBE_FILE), template) });
  for (const { value, locate, source } of locateChartOutput(
    output ?? [],
    release,
    copy,
    session.checkout,
    renderProbe,
  )) {
    const dependency = findMarkedDependency(value, copier.missing);
    // The files in crds/ are large, and only the kinds that they define matter.
    const kinds = /\/crds\//.test(source) && !source.includes('/templates/') ? listCrdKinds(value) : [];
    for (const kind of kinds) into.crdKinds.add(kind);
    if (dependency) needed.add(dependency);
    else if (kinds.length === 0 && isDeployed(value)) into.objects.push({ value, locate });
  }
  for (const { error, location, exportsValues } of needed) {
    into.record(error, location);
    if (exportsValues) into.objects = [];
  }

  function isDeployed(object: JsonObject): boolean {
    return (
      hooks === 'all' || !/^test(?:-\w+)?$/.test(peekText(object, 'metadata', 'annotations', 'helm.sh/hook') ?? '')
    );
  }
}
