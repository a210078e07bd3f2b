/** Pulumi reads `<{%…%}>` in a message as a colour directive, so user text that contains one must be broken up. */
export function escapeDirectives(message: string): string {
  return message.replaceAll('<{%', '<{ %');
}
