import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../policies/input-error';
import { shellWord } from '../../../policies/text/shell';
import { foldersAbove } from './ancestors';
import { partsOf, readDocuments } from './documents';
import type { Source } from './sources';

/** An action where YAML expects a key or a value, or in a value that Helm's own names give away. */
const BREAKING_ACTION = /^[ \t]*(?:- )?\{\{|^[^#\n"']*: +\{\{|\{\{-? *(?:\.Values|\.Release|\.Chart|include )/m;
const HELM_VALUE = /\{\{-? *(?:\.Values|include )/;
const HELM_NAME = /\{\{[^{}]*(?:\.(?:Values|Release|Chart)\b|\binclude )/;
/** Left unquoted, these break a manifest that nothing was ever going to render. */
const PROMETHEUS_NAME = /\{\{ *\$(?:labels|value)\b/;

/** What in a file is a Helm template. */
export interface Template {
  /** Why it is not sized. */
  readonly reason: string;
  /** Where those parts start, if the file's other parts can be judged as they are. */
  readonly starts?: ReadonlySet<number>;
}

/** Outside a chart, `{{` alone proves nothing: manifests for Prometheus or Argo hold it in their strings. */
export function findTemplate(source: Source, text: string): Template | undefined {
  if (!text.includes('{{')) return undefined;
  const render = (chart: string): string =>
    `an unrendered Helm template. Check the result with: helm template ${shellWord(chart)} | podfit check -`;
  const chart = chartOf(source);
  if (chart !== undefined) return { reason: `it is ${render(chart)}` };
  const starts = [...partsOf(text)].flatMap((part) => (isTemplate(part.text) ? part.start : []));
  return starts.length === 0 ? undefined : { reason: `it holds ${render('CHART')}`, starts: new Set(starts) };
}

function chartOf(source: Source): string | undefined {
  for (const { name, path } of foldersAbove(source)) {
    if (basename(path) === 'templates' && existsSync(join(path, '..', 'Chart.yaml'))) return join(name, '..');
  }
  return undefined;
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

/** Undefined if the text is broken. */
function valuesIn(part: string): unknown[] | undefined {
  const values: unknown[] = [];
  for (const document of readDocuments(part)) {
    if (document instanceof InputError) return undefined;
    values.push(document.value);
  }
  return values;
}

function hasTemplatedFigure(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]: [string, unknown]) =>
    typeof inner === 'string'
      ? (key === 'cpu' || key === 'memory') && HELM_VALUE.test(inner)
      : hasTemplatedFigure(inner),
  );
}
