import { isObject } from '../util/json';
import type { Path } from '../util/path';

/** A field that another tool fills in before the deploy. */
export interface Placeholder {
  readonly path: Path;
  readonly text: string;
}

/** The shell's and envsubst's, Make's, Go's and Jinja's, ERB's, and the tokens that pipelines replace. */
const FORMS = [
  /\$?\{\{.{1,200}?\}\}/,
  /[$#%]\{[^{}]{1,200}\}/,
  /\$?\(\([^()]{1,200}\)\)|\$\([^()]{1,200}\)/,
  /\$[A-Za-z_]\w*/,
  /\{%.{1,200}?%\}|<%.{1,200}?%>/,
  /<[A-Za-z][^<>]{0,200}>/,
  /(__|%%?|@@?)[A-Za-z][\w.-]{0,100}?\1/,
];
const ANY_FORM = new RegExp(FORMS.map(({ source }) => source).join('|'));

/** The first placeholder in a value. */
export function placeholderIn(value: unknown): string | undefined {
  if (typeof value === 'string') return ANY_FORM.exec(value)?.[0];
  if (!isObject(value)) return undefined;
  // Without quotes, YAML reads `{{ x }}` as a map whose one key is a map.
  let key: string | undefined;
  for (const each in value) {
    if (key !== undefined || value[each] !== null) return undefined;
    key = each;
  }
  if (key === undefined) return undefined;
  return key.startsWith('{') ? `{${key}}` : key === '[object Object]' ? '{{ … }}' : undefined;
}
