import { getValueAt, type JsonObject } from '../../../../policies/util/json';
import type { Path } from '../../../../policies/util/path';
import type { TemplateOutline } from '../lines';
import { startsWith } from './layers';

const ACTION = /\{\{-?\s*(.*?)\s*-?\}\}/gs;
const TRAILING_CONTROL = /(?:\{\{-?\s*(?:end|if|with|range)\b[^{}]*\}\}\s*)+$/;
const CONDITION = /^(?:if\b|end$)/;
/** The functions that print a value as it is, with their arguments and the pipes between them. */
const PRINTING = /\b(?:toYaml|toJson|n?indent \d+|trim|quote)\b|[|()\s]/g;
const VALUES_KEY = /\.Values\b((?:\.\w+)*)/g;

/** What the text of a template says about a field. */
export type TemplateAnswer =
  | { readonly type: 'literal' }
  /** `mentions` counts how often these lines name the key, or a key above or below it. */
  | { readonly type: 'value'; readonly key: Path; readonly mentions: number };

/**
 * Reads from a template's text which value fills a field at or below `resources`. It knows only the plain forms, such
 * as `{{ toYaml .Values.resources }}`, the same inside a `with`, and `cpu: {{ .Values.cpu | quote }}`.
 */
export function readFieldSource(template: TemplateOutline, object: JsonObject, path: Path): TemplateAnswer | undefined {
  for (let depth = path.lastIndexOf('resources') + 1; depth <= path.length; depth++) {
    const block = template.findBlock(object, path.slice(0, depth));
    if (block === undefined) return undefined;
    // The block runs up to the next key, so it may end with the actions that open that key's own condition.
    const text = block.text.replace(TRAILING_CONTROL, '');
    const actions = listActions(text).filter((action) => !CONDITION.test(action));
    if (actions.length === 0) return getValueAt(object, path.slice(0, depth)) == null ? undefined : { type: 'literal' };
    if (block.hasKeys) continue;
    const [output, ...scopes] = [...listActions(block.lineBefore).filter(isWith), ...actions].reverse();
    const printed = output?.replace(PRINTING, '');
    const chain = printed === '.' ? scopes[0]?.replace(/^with\s+/, '') : printed;
    const isAlone = scopes.length <= 1 && scopes.every(isWith) && text.replace(ACTION, '').search(/\w/) < 0;
    if (!isAlone || chain === undefined || !/^\$?\.Values(?:\.\w+)+$/.test(chain)) return undefined;
    const key = [...chain.split('.').slice(2), ...path.slice(depth)];
    return { type: 'value', key, mentions: countMentions(listMentions(`${block.lineBefore}\n${text}`), key) };
  }
  return undefined;
}

/** Lists the key of each `.Values.a.b` in a text. A bare `.Values` gives the empty key. */
export function listMentions(text: string): Path[] {
  return [...text.matchAll(VALUES_KEY)].map(([, chain = '']) => chain.split('.').slice(1));
}

export function countMentions(mentions: readonly Path[], key: Path): number {
  return mentions.filter((each) => startsWith(key, each) || startsWith(each, key)).length;
}

function listActions(text: string): string[] {
  return [...text.matchAll(ACTION)].map(([, action = '']) => action);
}

function isWith(action: string): boolean {
  return action.startsWith('with ');
}
