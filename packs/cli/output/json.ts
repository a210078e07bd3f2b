import { printable } from '../../../policies/text/printable';

/** A line for each item of a top-level list: quick to write for any size, and still easy to grep. */
export function formatJson(result: object): string[] {
  // JSON leaves some characters as they are that would drive a terminal.
  const compact = (value: unknown): string => printable(JSON.stringify(value));
  const fields = Object.entries(result)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]: [string, unknown]) => {
      const isListed = Array.isArray(value) && value.length > 0;
      return `  "${key}": ${isListed ? `[\n    ${value.map(compact).join(',\n    ')}\n  ]` : compact(value)}`;
    });
  return ['{', fields.join(',\n'), '}'];
}
