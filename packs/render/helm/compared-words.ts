import { readFileSync } from 'node:fs';
import { groupBy } from '../../../policies/util/group-by';
import { isPackedChart, type Chart } from './chart';

const KEY = String.raw`\(?[$\w.]*\.(?<key>\w+)(?: *\| *\w+(?: +"[^"]*")?)*\)?`;
const WORD = String.raw`"(?<word>[\w.-]+)"`;
const COMPARISONS = [`${KEY} +${WORD}`, `${WORD} +${KEY}`].map((each) => new RegExp(`\\b(?:eq|ne) +${each}`, 'g'));
/** Each word costs a run of Helm. */
const MAX_WORDS = 8;

/**
 * Finds the words that the templates of a chart compare a value with, by the last step of the value's key. For
 * `if eq .Values.db.tier "large"`, the key `tier` has the word `large`. Archives are not searched.
 */
export function findComparedWords(chart: Chart): Map<string, string[]> {
  const { tree, folder } = chart;
  const isWanted = (path: string): boolean =>
    /^(?:charts\/[^/]+\/)*(?:charts(?:\/[^/]+)?$|templates(?:\/|$))/.test(path);
  const entries = isPackedChart(chart) ? [] : tree.walk(folder, isWanted);
  const comparisons = entries
    .filter(({ relativePath, isFolder }) => !isFolder && /templates\/.*\.(?:ya?ml|tpl)$/.test(relativePath))
    .flatMap(({ path }) => COMPARISONS.flatMap((pattern) => [...readFileSync(path, 'latin1').matchAll(pattern)]))
    .map(({ groups: { key = '', word = '' } = {} }) => ({ key, word }));
  return new Map(
    [...groupBy(comparisons, ({ key }) => key)].map(([key, group]) => [
      key,
      [...new Set(group.map(({ word }) => word))].slice(0, MAX_WORDS),
    ]),
  );
}
