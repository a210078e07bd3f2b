import { isObject, type JsonObject } from '../util/json';
import { matchesWildcards } from '../util/wildcards';
import { withPlatform } from './platforms';
import type { Settings, StackSettings } from './settings';

/** Returns the settings of one Pulumi stack, named `PROJECT/STACK`. Of the entries that match it, the later one wins. */
export function resolveStackSettings({ stacks = {}, ...base }: Settings, stack: string): Settings {
  return Object.entries(stacks)
    .filter(([pattern]) => matchesWildcards(pattern, stack))
    .reduce<Settings>((settings, [, override]) => applyStackOverride(settings, override), base);
}

/** Maps are merged key by key, and any other value replaces the earlier one, as in Helm's values. */
export function applyStackOverride(settings: Settings, override: StackSettings): Settings {
  return mergeMaps({ ...withPlatform(settings, override.platform) }, override);
}

function mergeMaps(base: JsonObject, override: JsonObject): JsonObject {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(override)) {
    const earlier = merged.get(key);
    if (value !== null && value !== undefined)
      merged.set(key, isObject(earlier) && isObject(value) ? mergeMaps(earlier, value) : value);
  }
  return Object.fromEntries(merged);
}
