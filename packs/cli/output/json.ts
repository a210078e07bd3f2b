import { isList } from '../../../policies/basics/json';
import { printable } from '../../../policies/basics/printable';

/** A line for each item of a top-level list: quick to write for any size, and still easy to grep. */
export function formatJson(result: object): string[] {
  // JSON leaves some characters as they are that would drive a terminal.
  const compact = (value: unknown): string => printable(JSON.stringify(value));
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

function commaAfter(index: number, items: readonly unknown[]): string {
  return index < items.length - 1 ? ',' : '';
}
