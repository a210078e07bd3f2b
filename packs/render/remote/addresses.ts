import { quoteForShell } from '../../../policies/util/shell';
import { NotAllowedError } from '../rendering';
import { withoutLogin } from '../tools/error-summary';

export interface RemoteAccess {
  /** The prefixes of the addresses that may be fetched. */
  readonly allowRemote?: readonly string[];
  /** Completes the sentence "To fetch it, …" for a host that has no `--allow-remote` flag. */
  readonly describeAllow?: (prefix: string) => string;
}

/** Matches `..`, encoded slashes and the like, which could lead an address out of an allowed prefix. */
const MISLEADING = /(?:^|[/:])(?:\.|%2e){2}(?:[/?#]|$)|%2f|%5c|[\\\s\p{Cc}]/iu;

function normalizeAddress(address: string): string {
  return withoutLogin(address.replace(/^git::/i, '').replace(/^github\.com[/:]/i, 'https://github.com/')).replace(
    /^[a-z]+:\/\/[^/]*/i,
    (origin) => origin.toLowerCase(),
  );
}

/**
 * Checks an address against the `--allow-remote` prefixes. A prefix must end at a host or a path segment, so
 * `https://a.io` does not allow `https://a.io.b.io`.
 */
export function isAddressAllowed(address: string, prefixes: readonly string[]): boolean {
  const whole = normalizeAddress(address);
  if (MISLEADING.test(whole.replace(/\?.*/, ''))) return false;
  return prefixes.map(normalizeAddress).some((prefix) => {
    if (prefix === '' || !`${whole}/`.startsWith(prefix)) return false;
    return /[/:]$/.test(prefix) || /^(?:\.git)?(?:[/?]|$)/.test(whole.slice(prefix.length));
  });
}

/**
 * Throws unless the address is allowed. The message starts with `reasonPrefix`, such as "values come from", and ends
 * with `reasonSuffix`, which may offer another remedy.
 */
export function ensureAllowed(
  address: string,
  { allowRemote = [], describeAllow = describeFlag }: RemoteAccess,
  reasonPrefix: string,
  reasonSuffix = '',
): void {
  if (isAddressAllowed(address, allowRemote)) return;
  // The query is not shown, because it can hold a token.
  const shown = normalizeAddress(address).replace(/[?#].*/s, '');
  throw new NotAllowedError(`${reasonPrefix} ${shown}. To fetch it, ${describeAllow(shown)}${reasonSuffix}`, shown);
}

function describeFlag(prefix: string): string {
  return `add --allow-remote ${quoteForShell(prefix)}`;
}
