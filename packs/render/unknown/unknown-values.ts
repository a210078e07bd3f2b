import { createHash } from 'node:crypto';
import { listSome } from '../../../policies/util/words';
import { mapStrings } from '../fields';

/** A value that the deploy will have but podfit cannot know, such as a password in an encrypted Secret. */
export interface UnknownValue {
  /** Its name in messages, such as `${CPU}` or `db.password`. */
  readonly name: string;
  /** Why it is unknown and what to do about it. It starts with "which". */
  readonly cause: string;
  /** SOPS records the type of what it encrypts. Without a type, the value may be any scalar. */
  readonly type?: 'str' | 'int' | 'float' | 'bool';
  /** The value if nothing sets it, as in `${CPU:=1}`. */
  readonly fallback?: string;
}

const TOKEN = /podfit-unknown-[\da-f]{8}/g;

/**
 * Replaces unknown values by tokens, which are plain words that pass unchanged through YAML, patches and Helm. So a
 * variable of one Flux Kustomization is still known to be unknown when it has become a value of a HelmRelease.
 *
 * For example, `password: ${DB_PASSWORD}` becomes `password: podfit-unknown-1a2b3c4d`. stand-ins.ts renders the chart
 * with several values in that place. resolve.ts then puts `${DB_PASSWORD}` back into the objects, and reports any whose
 * size depends on it.
 */
export class UnknownValues {
  private readonly byToken = new Map<string, UnknownValue>();

  /** The token depends only on the description, so that equal renders are still shared. */
  toToken(value: UnknownValue): string {
    const token = `podfit-unknown-${createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 8)}`;
    this.byToken.set(token, value);
    return token;
  }

  /** Lists the unknown values that occur anywhere in a text or an object. */
  findIn(value: unknown): UnknownValue[] {
    if (this.byToken.size === 0) return [];
    const tokens = new Set(JSON.stringify(value ?? null).match(TOKEN));
    return [...tokens].flatMap((token) => this.byToken.get(token) ?? []);
  }

  /** Returns a copy with each token replaced. A token that is a whole string may become a number or a boolean. */
  replace<Value>(value: Value, choose: (unknown: UnknownValue, token: string) => string | number | boolean): Value {
    const replaceToken = (token: string): ReturnType<typeof choose> => {
      const unknown = this.byToken.get(token);
      return unknown ? choose(unknown, token) : token;
    };
    const replaceAll = (text: string): string => text.replace(TOKEN, (token) => String(replaceToken(token)));
    return mapStrings(
      value,
      (text) => (this.byToken.has(text) ? replaceToken(text) : replaceAll(text)),
      replaceAll,
    ) as Value;
  }
}

/** The reason why something that depends on these values is not sized. */
export function describeDependence(unknowns: readonly UnknownValue[], verb = 'depends on'): string {
  const cause = unknowns[0]?.cause ?? '';
  const names = new Set(unknowns.filter((each) => each.cause === cause).map(({ name }) => name));
  return `it ${verb} ${listSome([...names], 3)}, ${cause}`;
}

/** Returns the fallback as YAML reads it, so that `${ENABLED:=false}` gives a boolean. */
export function readFallback({ fallback }: UnknownValue): string | number | boolean | undefined {
  return /^(?:true|false|0|[1-9]\d{0,8})$/.test(fallback ?? '')
    ? (JSON.parse(fallback ?? '') as number | boolean)
    : fallback;
}
