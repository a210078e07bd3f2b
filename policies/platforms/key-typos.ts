import { findNearestWithin } from '../util/nearest';

/** The annotations and labels that a platform reads to size a pod. */
export interface PlatformKeys {
  readonly annotations: readonly string[];
  readonly labels: readonly string[];
  /** The vendor's keys that have no effect on the size. They are never taken for typos. */
  readonly others?: readonly string[];
  /** Matches a key that names the vendor. With it, a wrong prefix or a shortened name also counts as a typo. */
  readonly vendor?: RegExp;
  /** The labels also count on the workload, and not only on its pod template. */
  readonly readsWorkloadLabels?: boolean;
  /** Keys that take a word such as `off`, so a boolean in the YAML does not show what was typed. */
  readonly wordValued?: readonly string[];
}

const MAX_DISTANCE = 3;
/** A shorter name after the slash is too close to other real keys, as `alibabacloud.com/eci` is to `…/acs`. */
const MIN_NAME_LENGTH = 8;
const MAX_CACHED_KEYS = 4096;

export function listKeys({ annotations, labels }: PlatformKeys): string[] {
  return [...annotations, ...labels];
}

/** Returns a function that maps a key to the platform's key that it is, or that it looks like a typo of. */
export function createKeyMatcher(keys: PlatformKeys): (key: string) => string | undefined {
  const { others = [], vendor } = keys;
  const known = listKeys(keys);
  const distinctive = known.filter((key) => stripPrefix(key).length >= MIN_NAME_LENGTH);
  const match = (key: string): string | undefined => {
    if (known.includes(key)) return key;
    if (others.includes(key)) return undefined;
    return findNearestWithin(key, distinctive, MAX_DISTANCE) ?? (vendor && matchByName(key, distinctive, vendor));
  };
  // The same few keys recur in every manifest, and comparing one costs far more than looking it up.
  const cache = new Map<string, string | undefined>();
  return (key) => {
    if (cache.has(key)) return cache.get(key);
    const matched = match(key);
    if (cache.size < MAX_CACHED_KEYS) cache.set(key, matched);
    return matched;
  };
}

/** Finds the right name without its prefix. A key that names the vendor may also have a wrong prefix or a part of the name. */
function matchByName(key: string, known: readonly string[], vendor: RegExp): string | undefined {
  if (key.length < MIN_NAME_LENGTH) return undefined;
  const name = stripPrefix(key);
  if (vendor.test(key))
    return name.length < MIN_NAME_LENGTH ? undefined : known.find((each) => stripPrefix(each).includes(name));
  return key.includes('/') ? undefined : known.find((each) => stripPrefix(each) === name);
}

function stripPrefix(key: string): string {
  return key.slice(key.indexOf('/') + 1).toLowerCase();
}
