import { isObject } from '../util/json';
import type { Path } from '../util/path';

/** A field that another tool fills in before the deploy. */
export interface Placeholder {
  readonly path: Path;
  readonly text: string;
}

/** These cover the shell and envsubst, Make, Go templates and Jinja, ERB, and the tokens that CI pipelines replace. */
const PATTERNS = [
  /\$?\{\{.{1,200}?\}\}/,
  /[$#%]\{[^{}]{1,200}\}/,
  /\$?\(\([^()]{1,200}\)\)|\$\([^()]{1,200}\)/,
  /\$[A-Za-z_]\w*/,
  /\{%.{1,200}?%\}|<%.{1,200}?%>/,
  /<[A-Za-z][^<>]{0,200}>/,
  /(__|%%?|@@?)[A-Za-z][\w.-]{0,100}?\1/,
];
const ANY_PATTERN = new RegExp(PATTERNS.map(({ source }) => source).join('|'));

/** Returns the first placeholder in a value, such as `${CPU}`. */
export function findPlaceholder(value: unknown): string | undefined {
  if (typeof value === 'string') return ANY_PATTERN.exec(value)?.[0];
  if (!isObject(value)) return undefined;
  // Without quotes, YAML reads `{{ x }}` as a map whose one key is a map.
  const keys = Object.keys(value);
  const key = keys.length === 1 ? keys[0] : undefined;
  if (key === undefined || value[key] !== null) return undefined;
  return key.startsWith('{') ? `{${key}}` : key === '[object Object]' ? '{{ … }}' : undefined;
}
