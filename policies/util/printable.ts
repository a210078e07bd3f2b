// These are the control characters, the line separators and the bidirectional marks that reorder text.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;
/**
 * CI systems obey commands in a job's output. GitHub Actions looks for `::` at the start of a line, where wrapping may
 * put any word. It, Azure Pipelines and TeamCity also look anywhere for `##[`, `##vso[` or `##teamcity[`.
 */
const CI_COMMAND = /(?<!\S):(?=:)|\[(?<=##[a-zA-Z]{0,8}\[)/u;
const UNSAFE = new RegExp(`${UNPRINTABLE.source}|${CI_COMMAND.source}`, 'gu');
const MAY_BE_UNSAFE = /[^ -~]|::|##/;

/**
 * Escapes the characters with which a name from the input could break a line, control the terminal or give a command to
 * a CI system. The escapes are those of JSON, so JSON text keeps its meaning.
 */
export function printable(text: string): string {
  if (!MAY_BE_UNSAFE.test(text)) return text;
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
