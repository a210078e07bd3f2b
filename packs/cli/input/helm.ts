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

/**
 * Why a file is not sized, if it is a Helm template. Outside a chart, `{{` alone proves nothing:
 * manifests for Prometheus or Argo hold it in their strings.
 */
export function templateReason(source: Source, text: string): string | undefined {
  if (!text.includes('{{')) return undefined;
  const chart = chartOf(source);
  if (chart === undefined && ![...partsOf(text)].some((part) => isTemplate(part.text))) return undefined;
  return `it is an unrendered Helm template. Check the result with: helm template ${shellWord(chart ?? 'CHART')} | podfit check -`;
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
  return [...readDocuments(part)].some(
    (document) => document instanceof InputError || hasTemplatedFigure(document.value),
  );
}

function hasTemplatedFigure(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, inner]: [string, unknown]) =>
    typeof inner === 'string'
      ? (key === 'cpu' || key === 'memory') && HELM_VALUE.test(inner)
      : hasTemplatedFigure(inner),
  );
}
