import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../policies/input-error';
import { shellWord } from '../../../policies/text/shell';
import { foldersAbove } from './ancestors';
import { readDocuments } from './documents';
import type { Source } from './sources';

/** An action where YAML expects a key or a value, or in a value that Helm's own names give away. */
const BREAKING_ACTION = /^[ \t]*(?:- )?\{\{|^[^#\n"']*: +\{\{|\{\{-? *(?:\.Values|\.Release|\.Chart|include )/m;
const TEMPLATED_FIGURE = /\b(?:cpu|memory): +["']?[\w.]*\{\{/;

/**
 * Why a file is not sized, if it is a Helm template. Outside a chart, `{{` alone proves nothing:
 * manifests for Prometheus or Argo hold it in their strings.
 */
export function templateReason(source: Source, text: string): string | undefined {
  if (!text.includes('{{')) return undefined;
  const chart = chartOf(source);
  if (chart === undefined && !TEMPLATED_FIGURE.test(text) && !(BREAKING_ACTION.test(text) && isBroken(text)))
    return undefined;
  return `it is an unrendered Helm template. Check the result with: helm template ${shellWord(chart ?? 'CHART')} | podfit check -`;
}

function chartOf(source: Source): string | undefined {
  for (const { name, path } of foldersAbove(source)) {
    if (basename(path) === 'templates' && existsSync(join(path, '..', 'Chart.yaml'))) return join(name, '..');
  }
  return undefined;
}

function isBroken(text: string): boolean {
  for (const document of readDocuments(text)) if (document instanceof InputError) return true;
  return false;
}
