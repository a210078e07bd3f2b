/** Tests the whole text against a pattern in which `*` matches any run of characters and `?` matches one. */
export function matchesWildcards(pattern: string, text: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === text;
  const source = pattern.replace(/\*+|[^\w/-]/g, (mark) =>
    mark === '?' ? '.' : mark.startsWith('*') ? '.*' : `\\${mark}`,
  );
  return new RegExp(`^${source}$`, 's').test(text);
}
