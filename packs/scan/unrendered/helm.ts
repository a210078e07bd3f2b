import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isList } from '../../../policies/util/json';
import { peek, peekText } from '../../../policies/kubernetes/field-reader';
import type { Hidden, Unrendered } from '../../../policies/workloads/unrendered';
import { foldersAbove, folderWord, inFolder, textOf, valuesIn, type Folder } from '../../manifests/files/ancestors';
import { CHART_FILE, isChart } from '../../manifests/files/charts';
import { ADD_RENDER } from './advice';
import { partsOf } from '../../manifests/documents';
import { Lines } from '../../manifests/lines';
import type { Source } from '../../manifests/files/sources';

/** An action where YAML expects a key or a value, or in a value that Helm's own names give away. */
const BREAKING_ACTION = /^[ \t]*(?:- )?\{\{|^[^#\n"']*: +\{\{|\{\{-? *(?:\.Values|\.Release|\.Chart|include )/m;
const HELM_VALUE = /\{\{-? *(?:\.Values|include )/;
const HELM_NAME = /\{\{[^{}]*(?:\.(?:Values|Release|Chart)\b|\binclude )/;
/** Left unquoted, these break a manifest that nothing was ever going to render. */
const PROMETHEUS_NAME = /\{\{ *\$(?:labels|value)\b/;
const KIND_LINE = /^ ?["']?kind["']?:[ \t]*["']?([^\s"']*)/gm;
/** An action at the margin that writes text, which may be whole objects. Piped to indent, it fills in a field. */
const WRITES_OBJECTS = /^\{\{-?\s*(?:include|template|tpl|toYaml|\$?\.)(?![^\n]*indent\b)/m;

/** What in a file only Helm can make sense of. */
export interface Template {
  readonly unrendered: Unrendered;
  /** Where those parts start, if the file's other parts can be judged as they are. */
  readonly starts?: ReadonlySet<number>;
}

/** Outside a chart, `{{` alone proves nothing: manifests for Prometheus or Argo hold it in their strings. */
export function findTemplate(source: Source, text: string): Template | undefined {
  if (basename(source.name) === CHART_FILE) return findDependencies(source);
  if (!text.includes('{{')) return undefined;
  const file = source.name;
  const chart = [...foldersAbove(source)].find(({ path }) => basename(path) === 'templates' && isChart(dirname(path)));
  if (chart !== undefined) {
    // Helm writes nothing for a file whose name starts with an underscore.
    const kinds = basename(file).startsWith('_') ? [] : kindsIn(text);
    return { unrendered: ofChart(inFolder(chart, '..'), { reason: 'its templates are not rendered', file, kinds }) };
  }
  const parts = [...partsOf(text)].filter((part) => isTemplate(part.text));
  const [first] = parts;
  if (first === undefined) return undefined;
  const at = first.text.indexOf('{{', first.text.search(BREAKING_ACTION));
  const line = new Lines(text).lineAt(first.start + at);
  const advice = 'It is in no chart. Render it with its own tool, and check the result.';
  const hidden = [{ reason: `it holds an unrendered template, at ${actionAt(first.text, at)}` }];
  return { unrendered: { file, line, advice, changes: [], hidden }, starts: new Set(parts.map(({ start }) => start)) };
}

/** Without its string literals, which may be secrets. */
function actionAt(text: string, offset: number): string {
  const [action = '{{ … }}'] = /^\{\{[^\r\n]{1,80}?\}\}/.exec(text.slice(offset)) ?? [];
  return action.replace(/["'`].*["'`]|["'`].*(?= *\}\})/, '…');
}

/** A subchart is rendered with its parent, and is part of the same cause. */
function ofChart(chart: Folder, hidden: Hidden): Unrendered {
  const parent = inFolder(chart, '../..');
  if (basename(dirname(chart.path)) === 'charts' && isChart(parent.path)) return ofChart(parent, hidden);
  // With --dependency-update, Helm would write its progress into the pipe.
  const fetch = lacksArchive(chart) ? `helm dependency update ${folderWord(chart)} >&2 && ` : '';
  return {
    file: inFolder(chart, CHART_FILE).name,
    advice: `${ADD_RENDER}, or check the result with: ${fetch}helm template ${folderWord(chart)} | podfit check -`,
    changes: [],
    hidden: peek(readChart(chart), 'type') === 'library' ? [] : [hidden],
  };
}

function readChart(chart: Folder): unknown {
  return valuesIn(textOf(inFolder(chart, CHART_FILE)))?.[0];
}

/** The names of the dependencies that are no folder under charts/. */
function packedDependencies(chart: Folder): string[] {
  const listed =
    peek(readChart(chart), 'dependencies') ??
    peek(valuesIn(textOf(inFolder(chart, 'requirements.yaml')))?.[0], 'dependencies');
  return (isList(listed) ? listed : []).flatMap((dependency) => {
    const name = peekText(dependency, 'name') ?? '';
    return isChart(join(chart.path, 'charts', name)) ? [] : name;
  });
}

function lacksArchive(chart: Folder): boolean {
  const names = packedDependencies(chart);
  const folder = join(chart.path, 'charts');
  const archives = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names.some((name) => !archives.some((archive) => archive.startsWith(`${name}-`)));
}

function findDependencies(source: Source): Template | undefined {
  const [chart] = foldersAbove(source);
  if (chart === undefined || packedDependencies(chart).length === 0) return undefined;
  return {
    unrendered: ofChart(chart, { reason: 'the charts that it depends on are out of sight' }),
    starts: new Set(),
  };
}

/** The kinds of the objects that a template writes, unless an action chooses one. */
function kindsIn(template: string): string[] | undefined {
  const kinds: string[] = [];
  for (const { text } of partsOf(template.replace(/\{\{-? *\/\*[^]*?(?:\*\/ *-?\}\}|$)/g, ''))) {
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

/** Its actions break it, or stand in place of a figure. */
function isTemplate(part: string): boolean {
  if (!BREAKING_ACTION.test(part)) return false;
  const values = valuesIn(part);
  if (values !== undefined) return values.some(hasTemplatedFigure);
  if (HELM_NAME.test(part)) return true;
  const withoutActions = part.replace(/^[ \t]*\{\{[^{}]*\}\}[ \t]*$/gm, '').replace(/\{\{[^{}]*\}\}/g, 'x');
  return !PROMETHEUS_NAME.test(part) && valuesIn(withoutActions) !== undefined;
}

function hasTemplatedFigure(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]: [string, unknown]) =>
    typeof inner === 'string'
      ? (key === 'cpu' || key === 'memory') && HELM_VALUE.test(inner)
      : hasTemplatedFigure(inner),
  );
}
