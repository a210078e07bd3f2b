import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isList } from '../../../policies/util/json';
import { peek, peekText } from '../../../policies/kubernetes/field-reader';
import type { HiddenObjects, UnrenderedSource } from '../../../policies/workloads/unrendered';
import {
  listAncestors,
  quoteFolder,
  joinNamedPath,
  tryReadText,
  tryParseValues,
  type NamedPath,
} from '../../manifests/files/ancestors';
import { CHART_FILE, isChart } from '../../manifests/files/charts';
import { ADD_RENDER } from './advice';
import { splitDocuments } from '../../manifests/documents';
import { LineIndex } from '../../manifests/lines';
import type { InputSource } from '../../manifests/files/sources';

/** Matches a template action (`{{ … }}`) where YAML expects a key or a value, or one that uses Helm's own names. */
const BREAKING_ACTION = /^[ \t]*(?:- )?\{\{|^[^#\n"']*: +\{\{|\{\{-? *(?:\.Values|\.Release|\.Chart|include )/m;
const HELM_VALUE = /\{\{-? *(?:\.Values|include )/;
const HELM_NAME = /\{\{[^{}]*(?:\.(?:Values|Release|Chart)\b|\binclude )/;
/** Matches the variables of a Prometheus alert. Unquoted, they are a YAML error in a manifest that is no template. */
const PROMETHEUS_NAME = /\{\{ *\$(?:labels|value)\b/;
const KIND_LINE = /^ ?["']?kind["']?:[ \t]*["']?([^\s"']*)/gm;
/**
 * Matches an unindented action that writes text, which may be whole objects. With `indent`, it only fills in a field.
 */
const WRITES_OBJECTS = /^\{\{-?\s*(?:include|template|tpl|toYaml|\$?\.)(?![^\n]*indent\b)/m;

/** A file, or some of its documents, that only a template engine can turn into manifests. */
export interface TemplateFile {
  readonly unrendered: UnrenderedSource;
  /** The offsets of the templated documents. If this is set, the file's other documents can be checked as they are. */
  readonly starts?: ReadonlySet<number>;
}

/**
 * Finds out whether a file is a Helm template, or a Chart.yaml whose dependencies cannot be read. Outside a chart, `{{`
 * alone proves nothing, because manifests for Prometheus or Argo hold it in their strings.
 */
export function findTemplate(source: InputSource, text: string): TemplateFile | undefined {
  if (basename(source.name) === CHART_FILE) return findDependencies(source);
  if (!text.includes('{{')) return undefined;
  const file = source.name;
  const chart = [...listAncestors(source)].find(({ path }) => basename(path) === 'templates' && isChart(dirname(path)));
  if (chart !== undefined) {
    // Helm writes nothing for a file whose name starts with an underscore.
    const kinds = basename(file).startsWith('_') ? [] : listWrittenKinds(text);
    return {
      unrendered: describeChart(joinNamedPath(chart, '..'), { reason: 'its templates are not rendered', file, kinds }),
    };
  }
  const parts = [...splitDocuments(text)].filter((part) => isTemplate(part.text));
  const [first] = parts;
  if (first === undefined) return undefined;
  const at = first.text.indexOf('{{', first.text.search(BREAKING_ACTION));
  const line = new LineIndex(text).lineAt(first.start + at);
  const advice = 'It is not part of a Helm chart. Render it with its own tool, and check the result.';
  const hidden = [{ reason: `it holds an unrendered template, at ${quoteAction(first.text, at)}` }];
  return { unrendered: { file, line, advice, changes: [], hidden }, starts: new Set(parts.map(({ start }) => start)) };
}

/**
 * Returns the action at the offset for use in a message. Its string literals are left out, since they may be secrets.
 */
function quoteAction(text: string, offset: number): string {
  const [action = '{{ … }}'] = /^\{\{[^\r\n]{1,80}?\}\}/.exec(text.slice(offset)) ?? [];
  return action.replace(/["'`].*["'`]|["'`].*(?= *\}\})/, '…');
}

/** Describes an unrendered chart. A subchart is rendered with its parent, so it is reported as the parent. */
function describeChart(chart: NamedPath, hidden: HiddenObjects): UnrenderedSource {
  const parent = joinNamedPath(chart, '../..');
  if (basename(dirname(chart.path)) === 'charts' && isChart(parent.path)) return describeChart(parent, hidden);
  // With --dependency-update, Helm would write its progress into the pipe.
  const fetch = lacksArchive(chart) ? `helm dependency update ${quoteFolder(chart)} >&2 && ` : '';
  return {
    file: joinNamedPath(chart, CHART_FILE).name,
    advice: `${ADD_RENDER}, or check the result with:`,
    pipeFrom: `${fetch}helm template ${quoteFolder(chart)}`,
    changes: [],
    hidden: peek(readChart(chart), 'type') === 'library' ? [] : [hidden],
  };
}

function readChart(chart: NamedPath): unknown {
  return tryParseValues(tryReadText(joinNamedPath(chart, CHART_FILE)))?.[0];
}

/** Lists the dependencies that are not unpacked under charts/, so that their templates cannot be read. */
function listPackedDependencies(chart: NamedPath): string[] {
  const listed =
    peek(readChart(chart), 'dependencies') ??
    peek(tryParseValues(tryReadText(joinNamedPath(chart, 'requirements.yaml')))?.[0], 'dependencies');
  return (isList(listed) ? listed : []).flatMap((dependency) => {
    const name = peekText(dependency, 'name') ?? '';
    return isChart(join(chart.path, 'charts', name)) ? [] : name;
  });
}

function lacksArchive(chart: NamedPath): boolean {
  const names = listPackedDependencies(chart);
  const folder = join(chart.path, 'charts');
  const archives = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names.some((name) => !archives.some((archive) => archive.startsWith(`${name}-`)));
}

function findDependencies(source: InputSource): TemplateFile | undefined {
  const [chart] = listAncestors(source);
  if (chart === undefined || listPackedDependencies(chart).length === 0) return undefined;
  return {
    unrendered: describeChart(chart, { reason: 'the charts that it depends on are not rendered' }),
    starts: new Set(),
  };
}

/** Lists the kinds of the objects that a template writes. Returns undefined if they depend on an action. */
function listWrittenKinds(template: string): string[] | undefined {
  const kinds: string[] = [];
  for (const { text } of splitDocuments(template.replace(/\{\{-? *\/\*[^]*?(?:\*\/ *-?\}\}|$)/g, ''))) {
    const stated = [...text.matchAll(KIND_LINE)].map(([, kind = '']) => kind);
    const writes = stated.length === 0 ? /^[ \t]*(?!#)\S/m.test(withoutControl(text)) : WRITES_OBJECTS.test(text);
    if (writes || stated.some((kind) => !/^\w+$/.test(kind))) return undefined;
    kinds.push(...stated);
  }
  return kinds;
}

function withoutControl(text: string): string {
  return text.replace(/\{\{-?\s*(?:(?:if|else|end|range|with|fail)\b|\$\w*\s*:?=)[^{}]*\}\}/g, '');
}

/** Whether a document is a template: its actions make it invalid YAML, or stand in for a CPU or memory quantity. */
function isTemplate(part: string): boolean {
  if (!BREAKING_ACTION.test(part)) return false;
  const values = tryParseValues(part);
  if (values !== undefined) return values.some(hasTemplatedQuantity);
  if (HELM_NAME.test(part)) return true;
  const withoutActions = part.replace(/^[ \t]*\{\{[^{}]*\}\}[ \t]*$/gm, '').replace(/\{\{[^{}]*\}\}/g, 'x');
  return !PROMETHEUS_NAME.test(part) && tryParseValues(withoutActions) !== undefined;
}

function hasTemplatedQuantity(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]: [string, unknown]) =>
    typeof inner === 'string'
      ? (key === 'cpu' || key === 'memory') && HELM_VALUE.test(inner)
      : hasTemplatedQuantity(inner),
  );
}
