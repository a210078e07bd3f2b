/** Tests the whole text against a pattern in which `*` matches any run of characters and `?` matches one. */
export function matchesWildcards(pattern: string, text: string): boolean {
  // After a mismatch, only the latest `*` takes one more character. A regular expression would retry every `*`.
  let [inPattern, inText, afterStar, starEnd] = [0, 0, -1, 0];
  while (inText < text.length) {
    if (pattern[inPattern] === '*') {
      afterStar = ++inPattern;
      starEnd = inText;
    } else if (pattern[inPattern] === '?' || pattern[inPattern] === text[inText]) {
      inPattern++;
      inText++;
    } else if (afterStar < 0) {
      return false;
    } else {
      inPattern = afterStar;
      inText = ++starEnd;
    }
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}

interface IndexedPattern<Item> {
  readonly pattern: string;
  readonly item: Item;
  /** The pattern's longest part without a wildcard. A search for it rules out most texts quickly. */
  readonly literal: string;
}

/** Finds which of many patterns match a text, and tries only those that start as the text does. */
export class WildcardIndex<Item> {
  private readonly byPrefix = new Map<string, IndexedPattern<Item>[]>();
  private readonly prefixLengths = new Set<number>();

  add(pattern: string, item: Item): void {
    const literals = pattern.split(/[*?]/);
    const [prefix = ''] = literals;
    const entry = { pattern, item, literal: literals.reduce((a, b) => (b.length > a.length ? b : a)) };
    if (this.byPrefix.get(prefix)?.push(entry) === undefined) this.byPrefix.set(prefix, [entry]);
    this.prefixLengths.add(prefix.length);
  }

  /** The items are in no particular order. */
  findAll(text: string): Item[] {
    const found: Item[] = [];
    for (const length of this.prefixLengths) {
      const candidates = length > text.length ? undefined : this.byPrefix.get(text.slice(0, length));
      for (const { pattern, item, literal } of candidates ?? []) {
        if (text.includes(literal) && matchesWildcards(pattern, text)) found.push(item);
      }
    }
    return found;
  }
}
