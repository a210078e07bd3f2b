import { join } from 'node:path';
import { getValueAt, type JsonObject } from '../../../../policies/util/json';
import { formatPath, type Path } from '../../../../policies/util/path';
import type { ManifestDocument } from '../../../manifests/document';
import { getFileType } from '../../../util/file-type';
import { explainUneditable, type Locate, type SourceLocation } from '../../location';
import { flattenLists } from '../../objects';
import { ToolError, type RenderedObject } from '../../rendering';
import type { FileTree } from '../../tree';
import { locateTemplate, type CopiedChart } from '../chart';
import type { HelmTemplateInput } from '../input';
import { TemplateOutline } from '../lines';
import { listLayers, type Layers, type ScopedChart } from './layers';
import { isInValues, isRelease, withParsedValues } from './nested-releases';
import type { ChartObject } from './probe';
import { ValueTracer, type TracedObject } from './tracer';

// A finding on a chart's requests or limits points at the value that sets them, since a template has nothing to change.
//
// For example, templates/web.yaml has `{{ toYaml .Values.resources }}`, and the release's prod.yaml sets
// `resources.requests.cpu`. tracer.ts finds that key, from the template's text or with a second render. layers.ts then
// finds that prod.yaml is the last of the release's values to set it. Nothing is read until a location is asked for.

type Documents = readonly ManifestDocument[];

const UNKNOWN_VALUE = 'podfit cannot tell which Helm value sets it';
const LITERAL = 'the template states it, and no Helm value changes it';

/** Turns Helm's output into objects that know their sources. `renderWith` renders again with one more template. */
export function locateChartOutput(
  output: Documents,
  release: HelmTemplateInput,
  copy: CopiedChart,
  checkout: FileTree,
  renderWith: (template: string) => Promise<Documents>,
): (RenderedObject & ChartObject)[] {
  const charts = new Map<string, ScopedChart>();
  const origins = new Map<string, TracedObject['origin']>();
  const objects = listChartObjects(output).map((object) => {
    const { source } = object;
    if (!origins.has(source)) origins.set(source, findOrigin(copy, source, release.isVendored === true, charts));
    return { ...object, origin: object.isItem ? undefined : origins.get(source) };
  });
  let layers: Layers | undefined;
  const getLayers = (): Layers => (layers ??= listLayers(release, [...charts.values()], checkout));
  const tracer = new ValueTracer(objects, getLayers, (template) =>
    renderWith(template).then(listChartObjects, (error: unknown) => {
      // A chart may refuse the probe's numbers. Its values then stay unknown.
      if (error instanceof ToolError) return [];
      throw error;
    }),
  );

  return objects.map((object) => {
    const { value, source, origin } = object;
    const template = locateTemplate(copy, source);
    // Only fields get a line. The object itself gets none, because a template may write any number of objects.
    const locateInTemplate: Locate = (path) =>
      template && template.line === undefined && path.length > 0
        ? { ...template, line: origin?.readTemplate().findLine(value, path) }
        : template;
    const isTraced = (path: Path): boolean =>
      isRelease(value) && path.length > 1
        ? isScalar(getValueAt(value, path)) && isInValues(path)
        : path.includes('resources');
    const known = new Map<string, SourceLocation | undefined>();
    const locate: Locate = (path) => {
      if (!isTraced(path)) return locateInTemplate(path);
      const name = path.join('\n');
      const location = known.get(name) ?? locateValue(object, path, tracer, getLayers(), locateInTemplate);
      if (location?.helm?.probe === undefined) known.set(name, location);
      return location;
    };
    return { value: object.printed, source, locate };
  });
}

function locateValue(
  object: TracedObject,
  path: Path,
  tracer: ValueTracer,
  layers: Layers,
  locateInTemplate: Locate,
): SourceLocation | undefined {
  const trace = tracer.trace(object, path);
  if (typeof trace !== 'object') {
    const { file, line } = locateInTemplate(path) ?? layers.locateRelease() ?? {};
    const skipReason = trace === 'literal' ? LITERAL : UNKNOWN_VALUE;
    const remark =
      trace === 'literal'
        ? 'The quantity stands in the template, and no Helm value sets it.'
        : 'podfit cannot tell which Helm value sets the quantity.';
    const probe = trace === 'literal' ? undefined : tracer.offerProbe(object, path);
    return file === undefined ? undefined : { file, line, skipReason, helm: { release: layers, remark, probe } };
  }
  const { key, isComputed, replacesDefaults } = trace;
  const [name, written, slots] = [formatPath(key), layers.locate(key), layers.listSlots(key)];
  const { file, line } = written ?? slots[0] ?? locateInTemplate(path) ?? layers.locateRelease() ?? {};
  if (file === undefined) return undefined;
  const isStated = getValueAt(object.value, path) != null;
  const remark = !isStated
    ? `The Helm value to set is ${name}.`
    : (written && !replacesDefaults) || !layers.hasDefault(key)
      ? `The quantity comes from the Helm value ${name}.`
      : `The quantity is the chart's default for the Helm value ${name}.`;
  const skipReason = isComputed
    ? `the chart computes it from the value ${name}`
    : slots.length === 0
      ? ((written && explainUneditable(written)) ??
        `the release has no values file or field in which podfit could set ${name}`)
      : undefined;
  return { file, line, skipReason, helm: { ...trace, release: layers, remark, probe: written?.helm?.probe } };
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number';
}

function listChartObjects(output: Documents): (ChartObject & { printed: JsonObject; isItem: boolean })[] {
  let source = '';
  return output.flatMap(({ value: document, text }) => {
    source = /^# Source: (.+)/.exec(text)?.[1] ?? source;
    return flattenLists(document).map(({ value, root }) => ({
      value: withParsedValues(value),
      printed: value,
      source,
      isItem: root.length > 0,
    }));
  });
}

/**
 * Follows the path in Helm's `# Source:` comment through the subcharts, and adds each chart on the way to `charts`.
 * The result is undefined for a template in an archive.
 */
function findOrigin(
  top: CopiedChart,
  source: string,
  isTopVendored: boolean,
  charts: Map<string, ScopedChart>,
): TracedObject['origin'] {
  const steps = source.split('/').slice(1);
  let copy: CopiedChart | undefined = top;
  let chart: ScopedChart = { chart: top.chart, scope: [], isVendored: isTopVendored };
  charts.set('', chart);
  while (steps[0] === 'charts') {
    const [, alias = ''] = steps.splice(0, 2);
    copy = copy.subcharts.get(alias)?.copy;
    if (copy === undefined) return undefined;
    chart = { chart: copy.chart, scope: [...chart.scope, alias], isVendored: chart.isVendored || !!copy.isVendored };
    charts.set(formatPath(chart.scope), chart);
  }
  const { tree, folder } = chart.chart;
  const path = join(folder, ...steps);
  if (steps.includes('..') || getFileType(path) !== 'file') return undefined;
  let outline: TemplateOutline | undefined;
  return { chart, readTemplate: () => (outline ??= new TemplateOutline(tree.text(tree.resolve(folder, path)))) };
}
