import * as v from 'valibot';
import { isObject, type JsonObject } from '../util/json';
import { describedMap, figure, map, text, type Described } from '../util/schema';
import { DEFAULT_PLATFORM, listingOf, PROFILES, type PlatformId } from '../platforms';
import type { Platform, Profile, Scope } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Settings } from './settings';

// Each platform's settings go under its id. The default platform's settings may also be given at the top level.

const DEFAULT = DEFAULT_PLATFORM.profile;

export const PRICES: Described = [
  map({ currency: v.optional(text(/\S/, 'a currency')), cpuHour: figure(0), memoryGiBHour: figure(0) }),
  'What one vCPU and one GiB cost for an hour.',
];

export function schemasByPlatform(): Record<PlatformId, Described> {
  const entries = PROFILES.map(({ id, title, settings }): [string, Described] => [
    id,
    [describedMap({ ...settings, prices: PRICES }), `The settings for ${title}.`],
  ]);
  return Object.fromEntries(entries) as Record<PlatformId, Described>;
}

/** One platform's settings with defaults filled in, whether or not it is the chosen platform. */
export interface PlatformTerms {
  readonly id: string;
  readonly own: JsonObject;
  readonly scope: Scope;
  readonly prices: Prices | undefined;
}

/** Collects one platform's settings. Top-level prices apply only to the chosen platform. */
export function termsIn(settings: Settings, id: string | undefined = settings.platform): PlatformTerms {
  const { profile, defaults } = listingOf(id);
  const { prices, ...under } = settings[profile.id as PlatformId] ?? {};
  const atTop = Object.entries(settings).filter(([key]) => Object.hasOwn(profile.settings, key));
  const given = [...Object.entries<unknown>(under), ...atTop].filter(([, value]) => value !== undefined);
  const isChosen = profile === listingOf(settings.platform).profile;
  return {
    id: profile.id,
    own: { ...defaults, ...Object.fromEntries(given) },
    scope: settings.scope ?? 'all',
    prices: prices ?? (isChosen ? settings.prices : undefined),
  };
}

export function platformOf({ id, own, scope }: PlatformTerms): Platform {
  return listingOf(id).create(own, scope);
}

/**
 * Switches the settings to another platform, as `--platform` does. Top-level prices move under the previous platform,
 * and a top-level setting of that platform is dropped if it has its default value.
 */
export function withPlatform(settings: Settings, id: string | undefined): Settings {
  const { profile, defaults = {} } = listingOf(settings.platform);
  if (id === undefined || id === profile.id) return settings;
  const kept = Object.entries(settings).filter(([key, value]) => key !== 'prices' && value !== defaults[key]);
  const own = settings[profile.id as PlatformId];
  return { ...Object.fromEntries(kept), platform: id as PlatformId, [profile.id]: { prices: settings.prices, ...own } };
}

/**
 * Finds a platform's setting in a place where that platform would not read it, and returns its path and the error text.
 */
export function findStray(given: JsonObject): [path: string[], complaint: string] | undefined {
  // Two platforms may have a setting of the same name, so `first` is tried first.
  const ownerOf = (key: string, first: Profile): Profile | undefined =>
    [first, ...PROFILES].find(({ settings }) => Object.hasOwn(settings, key));
  const chosen = PROFILES.find(({ id }) => id === (given.platform ?? DEFAULT.id));
  for (const key of Object.keys(given)) {
    const owner = ownerOf(key, chosen ?? DEFAULT);
    if (owner === undefined || chosen === undefined || (owner === chosen && owner === DEFAULT)) continue;
    const cause = owner === chosen ? '' : `, and the platform is ${chosen.name}`;
    return [[key], `belongs to ${owner.name}${cause}. Move it under "${owner.id}", or remove it.`];
  }
  for (const profile of PROFILES) {
    const own = given[profile.id];
    for (const key of isObject(own) ? Object.keys(own) : []) {
      const owner = ownerOf(key, profile);
      if (owner !== undefined && owner !== profile)
        return [[profile.id, key], `belongs to ${owner.name}, not to ${profile.name}. Move it under "${owner.id}".`];
    }
  }
  return undefined;
}
