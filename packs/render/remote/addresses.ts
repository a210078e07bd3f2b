import { shellWord } from '../../../policies/util/shell';
import { Unrendered } from '../rendering';
import { withoutLogin } from '../tools/cause';

/** All that Kustomize, Helm or git would take for an address. */
const REMOTE = /^(?:[a-z][\w+.-]*:\/\/|https?:|git::|[a-z][a-z\d-]*@|github\.com[/:])/i;
/** What could make an address end up elsewhere than its start says. */
const MISLEADING = /(?:^|[/:])(?:\.|%2e){2}(?:[/?#]|$)|%2f|%5c|[\\\s\p{Cc}]/iu;

export function isRemote(reference: string): boolean {
  return REMOTE.test(reference);
}

function normal(address: string): string {
  return withoutLogin(address.replace(/^git::/i, '').replace(/^github\.com[/:]/i, 'https://github.com/')).replace(
    /^[a-z]+:\/\/[^/]*/i,
    (origin) => origin.toLowerCase(),
  );
}

/** A prefix ends where a host or a folder ends, so that `https://a.io` does not cover `https://a.io.b.io`. */
export function isCovered(address: string, prefixes: readonly string[]): boolean {
  const whole = normal(address);
  if (MISLEADING.test(whole.replace(/\?.*/, ''))) return false;
  return prefixes.map(normal).some((prefix) => {
    if (prefix === '' || !`${whole}/`.startsWith(prefix)) return false;
    return /[/:]$/.test(prefix) || /^(?:\.git)?(?:[/?]|$)/.test(whole.slice(prefix.length));
  });
}

/** `what` leads up to the address in a sentence. `instead` is a further way out. */
export function ensureAllowed(address: string, prefixes: readonly string[] = [], what: string, instead = ''): void {
  if (isCovered(address, prefixes)) return;
  // A query can hold a token.
  const shown = normal(address).replace(/[?#].*/s, '');
  throw new Unrendered(`${what} ${shown}. To fetch it, add --allow-remote ${shellWord(shown)}${instead}`);
}
