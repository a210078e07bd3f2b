import { compileGlob } from '../globs';
import { RenderError } from '../rendering';

/** Kubernetes stores no larger object. Nested replacements could otherwise grow a text without end. */
const MAX_LENGTH = 2 ** 21;

/** One `${…}` expression. */
export interface VariableUse {
  readonly name: string;
  /** The value for a variable that is unset or empty, as in `${CPU:=1}`. */
  readonly fallback: string | undefined;
  /** Computes the expression from the variable's value. */
  readonly evaluate: (value: string) => string;
}

/**
 * Expands Bash-style expressions as Flux's envsubst library does. `$$` escapes a dollar sign, and `$NAME` stays. An
 * expression that the library would refuse is left as it is.
 */
export function expandVariables(text: string, resolve: (use: VariableUse) => string): string {
  const enclosing: string[] = [];
  let result = '';
  for (const [token] of text.matchAll(/\$\$|\$\{|[^$}]+|[$}]/g)) {
    if (token === '${') {
      enclosing.push(result);
      result = '';
    } else if (token === '}' && enclosing.length > 0) {
      const use = parseExpression(result);
      result = (enclosing.pop() ?? '') + (use ? resolve(use) : `\${${result}}`);
      checkLength(result.length);
    } else result += token === '$$' && enclosing.length === 0 ? '$' : token;
  }
  return [...enclosing, result].join('${');
}

function checkLength(length: number): void {
  if (length > MAX_LENGTH) throw new RenderError('A variable expands to more text than an object can hold.');
}

function parseExpression(expression: string): VariableUse | undefined {
  const [, hash, name, operation = ''] = /^(#?)(\w+)(.*)$/s.exec(expression) ?? [];
  if (name === undefined || (hash === '#' && operation !== '')) return undefined;
  // Unlike Bash, the library treats `:?` and `:+` as defaults too.
  const fallback = /^(?:=|:[-=?+])(.*)$/s.exec(operation)?.[1];
  const evaluate =
    hash === '#'
      ? (value: string) => String(Buffer.byteLength(value))
      : operation === '' || fallback !== undefined
        ? (value: string) => (value === '' ? (fallback ?? '') : value)
        : (parseCaseChange(operation) ?? parseSubstring(operation) ?? parseReplace(operation) ?? parseTrim(operation));
  return evaluate && { name, fallback, evaluate };
}

type Operator = VariableUse['evaluate'] | undefined;

function parseCaseChange(operation: string): Operator {
  if (!/^(?:\^\^?|,,?)$/.test(operation)) return undefined;
  const change = (text: string): string => (operation.startsWith('^') ? text.toUpperCase() : text.toLowerCase());
  return (value) => (operation.length === 2 ? change(value) : value.replace(/^./su, change));
}

function parseSubstring(operation: string): Operator {
  const [, start, length] = /^:(\d+)(?::(-?\d+))?$/.exec(operation) ?? [];
  if (start === undefined) return undefined;
  return (value) => value.slice(Number(start)).slice(0, Number(length ?? Infinity));
}

/** The pattern is plain text. `//` replaces every match, `/#` one at the start, and `/%` one at the end. */
function parseReplace(operation: string): Operator {
  const [, mode, ...parts] = /^\/([/#%]?)((?:\\[\\/]|\\(?![\\/])|[^\\/])+)\/+(.*)$/s.exec(operation) ?? [];
  const [pattern, replacement = ''] = parts.map((part) => part.replace(/\\([\\/])/g, '$1'));
  if (pattern === undefined) return undefined;
  return (value) => {
    if (mode === '') return value.replace(pattern, () => replacement);
    if (mode === '/') {
      const pieces = value.split(pattern);
      checkLength(pieces.length * replacement.length);
      return pieces.join(replacement);
    }
    // With no replacement, the library leaves the prefix or suffix in place.
    if (replacement === '') return value;
    if (mode === '#') return value.startsWith(pattern) ? replacement + value.slice(pattern.length) : value;
    return value.endsWith(pattern) ? value.slice(0, -pattern.length) + replacement : value;
  };
}

/** `#` removes the shortest prefix that matches a glob, and `%` the shortest suffix. Doubled, they take the longest. */
function parseTrim(operation: string): Operator {
  const [, operator, glob = ''] = /^(##?|%%?)(.+)$/s.exec(operation) ?? [];
  if (operator === undefined) return undefined;
  const isPrefix = operator.startsWith('#');
  return (value) => {
    const matches = compileGlob(glob, 'always');
    // Each length is tried, which would take too long for a value that is no name or path.
    const lengths = Array.from({ length: Math.min(value.length, 253) }, (_, index) => index + 1);
    if (operator.length === 2) lengths.reverse();
    const length = lengths.find((each) => matches(isPrefix ? value.slice(0, each) : value.slice(-each))) ?? 0;
    return isPrefix ? value.slice(length) : value.slice(0, value.length - length);
  };
}
