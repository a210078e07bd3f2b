import { RenderError } from './rendering';

/** Each wildcard multiplies the time that a failing match can take, so their number is limited. */
const MAX_WILDCARDS = 6;
const TOKEN = /\\.|\*\*\/|\*+|\[[^\]]+\]|[^]/g;

/**
 * Compiles a glob. Argo CD and Flux use several Go libraries, which differ in whether `*` matches a slash. `crossing`
 * selects the behaviour: `always`, only when `doubled` as `**`, or `never`.
 */
export function compileGlob(glob: string, crossing: 'always' | 'doubled' | 'never'): (path: string) => boolean {
  const one = crossing === 'always' ? '.' : '[^/]';
  let braces = 0;
  const source = glob.replace(TOKEN, (token) => {
    if (crossing === 'doubled' && token.startsWith('**')) return token.endsWith('/') ? '(?:.*/)?' : '.*';
    if (token.startsWith('*')) return token.replace(/\*+/, `${one}*`);
    if (token === '?') return one;
    if (token.startsWith('[') && token.length > 1) return token.replace(/^\[!/, '[^');
    if (token === '{') braces++;
    if (braces > 0 && '{,}'.includes(token)) {
      if (token === '}') braces--;
      return token === '{' ? '(?:' : token === ',' ? '|' : ')';
    }
    return token.slice(-1).replace(/[^\w]/, '\\$&');
  });
  const runs = glob.split(/[{,}]/).map((part) => part.match(/\*+/g)?.length ?? 0);
  if (Math.max(...runs, glob.split('{').length - 1) > MAX_WILDCARDS)
    throw new RenderError(`The glob "${glob}" has more than the limit of ${MAX_WILDCARDS} wildcards.`);
  try {
    const pattern = new RegExp(`^${source}$`, 's');
    return (path) => pattern.test(path);
  } catch {
    throw new RenderError(`"${glob}" is not a valid glob.`);
  }
}

export function isGlob(text: string): boolean {
  return /[*?[]/.test(text);
}

/** Returns the part of a glob before its first wildcard. */
export function getGlobPrefix(glob: string): string {
  return glob.replace(/[*?[{\\].*/s, '');
}
