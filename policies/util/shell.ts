import { printable } from './printable';

/** Quotes the text, if necessary, so that a shell reads it as one argument. The result is safe to print. */
export function quoteForShell(text: string): string {
  // In these quotes, bash and zsh turn the escapes back into the characters.
  if (printable(text) !== text) return `$'${printable(text.replace(/['\\]/g, '\\$&'))}'`;
  return /^[\w./:=@%+,-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
