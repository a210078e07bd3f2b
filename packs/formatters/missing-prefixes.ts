import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';

const INTRODUCTION = 'To size what comes from these addresses, list those that you trust in a file for';

/** The list for a terminal. The prefixes are not indented or wrapped, so that they can be pasted. */
export function formatMissingPrefixes(prefixes: readonly string[] = [], width: number): string[] {
  if (prefixes.length === 0) return [];
  return [...wrap(`${INTRODUCTION} --allow-remote-file:`, width), ...prefixes.map(printable)];
}

export function formatMissingPrefixesAsMarkdown(prefixes: readonly string[] = []): string[] {
  if (prefixes.length === 0) return [];
  // In an indented block, no character of an address can end the block or become markup.
  return [`${INTRODUCTION} \`--allow-remote-file\`:`, '', ...prefixes.map((prefix) => `    ${printable(prefix)}`)];
}
