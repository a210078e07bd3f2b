import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { RenderError } from '../rendering';

/** Helm's own limits for `--set`. */
const MAX_LIST_INDEX = 65_536;
const MAX_STEPS = 30;
const ASSIGNMENT = /((?:\\.|[^=,\\])+)=(?:\{((?:\\.|[^}\\])*)\},?|((?:\\.|[^,\\])*)(?:,|$))/gsy;

/**
 * Sets the `targetPath` of a HelmRelease's `valuesFrom`, in place. Flux passes `PATH=TEXT` to the parser of Helm's
 * `--set`, so a comma starts another assignment and braces make a list. Quotes around the text keep it a string.
 */
export function setTargetPath(values: JsonObject, target: string, text: string, isLiteral: boolean): void {
  if (isLiteral) {
    setValue(values, target, text);
    return;
  }
  const isQuoted = /^(["'])(?:.*\1)?$/s.test(text);
  const line = `${target}=${isQuoted ? text.replace(/^["']+|["']+$/g, '') : text}`;
  const parse = (item: string): unknown => (isQuoted ? unescape(item) : parseScalar(unescape(item)));
  const assignments = [...line.matchAll(ASSIGNMENT)];
  if (assignments.map(([whole]) => whole).join('') !== line)
    throw new RenderError(`Helm cannot parse the value for ${target}. Set literal: true, or escape its commas.`);
  for (const [, key = '', list, scalar = ''] of assignments)
    setValue(values, key, list === undefined ? parse(scalar) : list.split(/(?<!\\),/).map(parse));
}

function unescape(text: string): string {
  return text.replace(/\\(.)/gs, '$1');
}

function parseScalar(text: string): unknown {
  if (/^(?:true|false|null)$/i.test(text)) return JSON.parse(text.toLowerCase());
  return /^(?:0|[1-9]\d{0,17}|[-+]\d{1,18})$/.test(text) ? Number(text) : text;
}

function parseKey(key: string): Path {
  return [...key.matchAll(/\[(\d+)\]|(?:\\.|[^.[\\])+/g)].map(([name, index]) =>
    index === undefined ? unescape(name) : Number(index),
  );
}

function setValue(values: JsonObject, key: string, value: unknown): void {
  const path = parseKey(key);
  // The key may come from a Secret's text, so the messages do not quote it.
  if (path.length > MAX_STEPS || path.some((step) => typeof step === 'number' && step > MAX_LIST_INDEX))
    throw new RenderError('A targetPath is deeper, or has a larger index, than Helm allows.');
  const assign = (current: unknown, [step, ...rest]: Path, isItem: boolean): unknown => {
    if (step === undefined) return value;
    const fits = typeof step === 'number' ? isList(current) : isObject(current);
    // Helm overwrites a list item of the wrong type, but no other value.
    if (!fits && current !== undefined && !(isItem && (current === null || typeof step === 'string')))
      throw new RenderError('A targetPath leads through a value that is not a map or a list.');
    if (typeof step === 'number') {
      const items = isList(current) ? current : [];
      // In Go, a list that grows is a new list, so the change does not reach another holder of the old one.
      const list = step < items.length ? items : [...items];
      while (list.length < step) list.push(null);
      list[step] = assign(list[step], rest, true);
      return list;
    }
    const map = isObject(current) ? current : {};
    const inner = assign(Object.hasOwn(map, step) ? map[step] : undefined, rest, false);
    // A plain assignment to the key `__proto__` would change the prototype.
    return Object.defineProperty(map, step, { value: inner, enumerable: true, writable: true, configurable: true });
  };
  assign(values, path, false);
}
