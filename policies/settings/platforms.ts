import * as v from 'valibot';
import { isObject, type JsonObject } from '../util/json';
import { describedMap, numberFrom, strictMap, textMatching } from '../util/schema';
import type { DescribedSchema } from '../util/described-schema';
import { DEFAULT_PLATFORM, findPlatform, PROFILES, type PlatformId } from '../platforms';
import type { Platform, PlatformProfile, PodScope } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Settings } from './settings';

// Each platform's settings go under its id. The default platform's settings may also be given at the top level.

const DEFAULT = DEFAULT_PLATFORM.profile;

export const PRICES: DescribedSchema = [
  strictMap({
    currency: v.optional(textMatching(/\S/, 'a currency')),
    cpuHour: numberFrom(0),
    memoryGiBHour: numberFrom(0),
  }),
  'What one vCPU and one GiB cost for an hour.',
];

export function buildPlatformSchemas(): Record<PlatformId, DescribedSchema> {
  const entries = PROFILES.map(({ id, title, settings }): [string, DescribedSchema] => [
    id,
    [describedMap({ ...settings, prices: PRICES }), `The settings for ${title}.`],
  ]);
  return Object.fromEntries(entries) as Record<PlatformId, DescribedSchema>;
}

/** One platform's settings with defaults filled in, whether or not it is the chosen platform. */
export interface ResolvedPlatformSettings {
  readonly id: string;
  readonly own: JsonObject;
  readonly scope: PodScope;
  readonly prices: Prices | undefined;
}

/** Collects one platform's settings. Top-level prices apply only to the chosen platform. */
export function resolvePlatformSettings(
  settings: Settings,
  id: string | undefined = settings.platform,
): ResolvedPlatformSettings {
  const { profile, defaults } = findPlatform(id);
  const { prices, ...under } = settings[profile.id as PlatformId] ?? {};
  const atTop = Object.entries(settings).filter(([key]) => Object.hasOwn(profile.settings, key));
  const given = [...Object.entries<unknown>(under), ...atTop].filter(([, value]) => value !== undefined);
  const isChosen = profile === findPlatform(settings.platform).profile;
  return {
    id: profile.id,
    own: { ...defaults, ...Object.fromEntries(given) },
    scope: settings.scope ?? 'all',
    prices: prices ?? (isChosen ? settings.prices : undefined),
  };
}

export function createPlatform({ id, own, scope }: ResolvedPlatformSettings): Platform {
  return findPlatform(id).create(own, scope);
}

/**
 * Switches the settings to another platform, as `--platform` does. Top-level prices move under the previous platform,
 * and a top-level setting of that platform is dropped if it has its default value.
 */
export function withPlatform(settings: Settings, id: string | undefined): Settings {
  const { profile, defaults = {} } = findPlatform(settings.platform);
  if (id === undefined || id === profile.id) return settings;
  const kept = Object.entries(settings).filter(([key, value]) => key !== 'prices' && value !== defaults[key]);
  const own = settings[profile.id as PlatformId];
  return { ...Object.fromEntries(kept), platform: id as PlatformId, [profile.id]: { prices: settings.prices, ...own } };
}

/**
 * Finds a platform's setting in a place where that platform would not read it, and returns its path and the error text.
 */
export function findMisplacedSetting(given: JsonObject): [path: string[], complaint: string] | undefined {
  // Two platforms may have a setting of the same name, so `first` is tried first.
  const findOwner = (key: string, first: PlatformProfile): PlatformProfile | undefined =>
    [first, ...PROFILES].find(({ settings }) => Object.hasOwn(settings, key));
  const chosen = PROFILES.find(({ id }) => id === (given.platform ?? DEFAULT.id));
  for (const key of Object.keys(given)) {
    const owner = findOwner(key, chosen ?? DEFAULT);
    if (owner === undefined || chosen === undefined || (owner === chosen && owner === DEFAULT)) continue;
    const cause = owner === chosen ? '' : `, and the platform is ${chosen.name}`;
    return [[key], `belongs to ${owner.name}${cause}. Move it under "${owner.id}", or remove it.`];
  }
  for (const profile of PROFILES) {
    const own = given[profile.id];
    for (const key of isObject(own) ? Object.keys(own) : []) {
      const owner = findOwner(key, profile);
      if (owner !== undefined && owner !== profile)
        return [[profile.id, key], `belongs to ${owner.name}, not to ${profile.name}. Move it under "${owner.id}".`];
    }
  }
  return undefined;
}
