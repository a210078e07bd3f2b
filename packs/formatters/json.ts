import { isList } from '../../policies/util/json';
import { printable } from '../../policies/util/printable';

export function formatJson(result: object): string[] {
  return [...jsonLines(result)];
}

/** A line for each item of a top-level list: quick to write for any size, and still easy to grep. */
export function* jsonLines(result: object): Generator<string> {
  const fields: [string, unknown][] = Object.entries(result).filter(
    ([, value]) => value !== undefined && typeof value !== 'function',
  );
  yield '{';
  for (const [index, [key, value]] of fields.entries()) {
    if (isList(value) && value.length > 0) {
      yield `  "${key}": [`;
      for (const [at, item] of value.entries()) yield `    ${compact(item)}${commaAfter(at, value)}`;
      yield `  ]${commaAfter(index, fields)}`;
    } else yield `  "${key}": ${compact(value)}${commaAfter(index, fields)}`;
  }
  yield '}';
}

/** JSON leaves some characters as they are that would drive a terminal. Of ASCII that is only DEL. */
function compact(value: unknown): string {
  const text = JSON.stringify(value);
  return Buffer.byteLength(text) === text.length && !text.includes('\x7f') ? text : printable(text);
}

function commaAfter(index: number, items: readonly unknown[]): string {
  return index < items.length - 1 ? ',' : '';
}
