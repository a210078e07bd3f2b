import { isList } from '../../policies/util/json';
import { printable } from '../../policies/util/printable';

export function formatJson(result: object): string[] {
  return [...streamJsonLines(result)];
}

/** Writes JSON with one line for each item of a top-level list. That is fast at any size, and easy to grep. */
export function* streamJsonLines(result: object): Generator<string> {
  const fields: [string, unknown][] = Object.entries(result).filter(
    ([, value]) => value !== undefined && typeof value !== 'function',
  );
  yield '{';
  for (const [index, [key, value]] of fields.entries()) {
    if (isList(value) && value.length > 0) {
      yield `  "${key}": [`;
      for (const [at, item] of value.entries()) yield `    ${stringifyPrintable(item)}${commaAfter(at, value)}`;
      yield `  ]${commaAfter(index, fields)}`;
    } else yield `  "${key}": ${stringifyPrintable(value)}${commaAfter(index, fields)}`;
  }
  yield '}';
}

/**
 * JSON.stringify leaves some control characters, and commands to CI systems, unescaped. Most text has none,
 * and the tests here show that faster than `printable` does.
 */
function stringifyPrintable(value: unknown): string {
  const text = JSON.stringify(value);
  const isPlain = Buffer.byteLength(text) === text.length && !text.includes('\x7f') && !text.includes('##');
  return isPlain ? text : printable(text);
}

function commaAfter(index: number, items: readonly unknown[]): string {
  return index < items.length - 1 ? ',' : '';
}
