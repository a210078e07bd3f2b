/** Pulumi reads `<{%…%}>` in a message as a colour directive. */
export function plainText(message: string): string {
  return message.replaceAll('<{%', '<{ %');
}
