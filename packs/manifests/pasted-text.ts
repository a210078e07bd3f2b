/**
 * Characters that get into YAML when it is pasted from a web page or left by a failed merge. The parser's own error
 * would not name them as the cause.
 */
const PASTE_MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^(?:```|~~~)/m, 'the line is a Markdown code fence. Remove it'],
  [/^<{7} /m, 'the line marks a merge conflict. Resolve it'],
  [/^[ -]*(?:[\w./-]+:)?[\u00a0\u2007\u202f]/m, 'the line has a no-break space. Use a plain one'],
  [/^[ -]*(?:[\w./-]+:)?\u3000/m, 'the line has a full-width space. Use a plain one'],
  [/^[ -]*[\w./-]+\uff1a/m, 'the line has a full-width colon. Use a plain one, and a space'],
];

export interface PasteMistake {
  readonly offset: number;
  readonly cause: string;
}

/** Call this only on text that failed to parse. In valid YAML, any of these may be part of a value. */
export function findPasteMistake(text: string): PasteMistake | undefined {
  const mistake = PASTE_MISTAKES.find(([pattern]) => pattern.test(text));
  return mistake && { offset: text.search(mistake[0]), cause: mistake[1] };
}
