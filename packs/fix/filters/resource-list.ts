import { dump } from 'js-yaml';
import { InputError } from '../../../policies/util/input-error';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { tryParseValues } from '../../manifests/files/ancestors';
import { readDocuments } from '../../manifests/documents';

export interface ResourceListItem {
  readonly value: unknown;
  /** The line of the ResourceList on which the item starts. */
  readonly line: number;
}

/** The input of a KRM function, which is how Kustomize and kpt run `podfit fn`. */
export interface KrmResourceList {
  readonly items: readonly ResourceListItem[];
  readonly functionConfig: unknown;
}

const NOT_A_RESOURCE_LIST =
  'Standard input must be one ResourceList, as Kustomize and kpt send. For manifests, use: podfit fix -';
const TRAILING_SEPARATORS = /(?:^(?:---|\.\.\.)\s*)+(?![^])/m;
/** Matches the top-level `results` key with everything that is indented or listed below it. */
const RESULTS = /^results:.*\r?\n(?:(?:[ \t#].*|-(?: .*)?)?\r?\n)*/m;

export function readResourceList(text: string): KrmResourceList {
  const documents = [...readDocuments(text)].flatMap((document) => {
    if (!(document instanceof InputError)) return document.value === null ? [] : document;
    throw new InputError(`<stdin>:${document.line ?? 1}: ${document.message}`);
  });
  const [list, other] = documents;
  if (other !== undefined || !isObject(list?.value) || peekText(list.value, 'kind') !== 'ResourceList')
    throw new InputError(NOT_A_RESOURCE_LIST);
  const items = list.value.items ?? [];
  if (!isList(items)) throw new InputError("The ResourceList's items must be a list.");
  return {
    items: items.map((value, index) => ({ value, line: list.getLine(['items', index]) })),
    functionConfig: list.value.functionConfig,
  };
}

/** Appends results to those of earlier functions. The items keep their text, unless the list is in JSON style. */
export function appendResults(text: string, added: readonly object[]): string {
  if (added.length === 0) return text;
  const list = tryParseValues(text)?.find(isObject) ?? {};
  const results = [...(isList(list.results) ? list.results : []), ...added];
  const rest = (text.endsWith('\n') ? text : `${text}\n`).replace(TRAILING_SEPARATORS, '').replace(RESULTS, '');
  const block = rest + dump({ results }, { lineWidth: -1, noRefs: true, skipInvalid: true });
  const isBlock = /^["']?kind["']?:/m.test(text) && hasResultCount(block, results.length);
  return isBlock ? block : `${JSON.stringify({ ...list, results }, null, 2)}\n`;
}

function hasResultCount(text: string, resultCount: number): boolean {
  const lists: JsonObject[] = tryParseValues(text)?.filter(isObject) ?? [];
  const results = lists[0]?.results;
  return lists.length === 1 && isList(results) && results.length === resultCount;
}
