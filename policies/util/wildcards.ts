/** `*` stands for any run of characters, and `?` for one. */
export function matchesWildcards(pattern: string, text: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === text;
  const source = pattern.replace(/\*+|[^\w/-]/g, (mark) =>
    mark === '?' ? '.' : mark.startsWith('*') ? '.*' : `\\${mark}`,
  );
  return new RegExp(`^${source}$`, 's').test(text);
}
