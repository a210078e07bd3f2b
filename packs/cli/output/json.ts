import { isList } from '../../../policies/basics/json';
import { printable } from '../../../policies/basics/printable';

/** A line for each item of a top-level list: quick to write for any size, and still easy to grep. */
export function formatJson(result: object): string[] {
  const fields: [string, unknown][] = Object.entries(result).filter(
    ([, value]) => value !== undefined && typeof value !== 'function',
  );
  const lines = ['{'];
  for (const [index, [key, value]] of fields.entries()) {
    if (isList(value) && value.length > 0) {
      lines.push(`  "${key}": [`);
      value.forEach((item, at) => lines.push(`    ${compact(item)}${commaAfter(at, value)}`));
      lines.push(`  ]${commaAfter(index, fields)}`);
    } else lines.push(`  "${key}": ${compact(value)}${commaAfter(index, fields)}`);
  }
  lines.push('}');
  return lines;
}

/** JSON leaves some characters as they are that would drive a terminal. Of ASCII that is only DEL. */
function compact(value: unknown): string {
  const text = JSON.stringify(value);
  return Buffer.byteLength(text) === text.length && !text.includes('\x7f') ? text : printable(text);
}

function commaAfter(index: number, items: readonly unknown[]): string {
  return index < items.length - 1 ? ',' : '';
}
