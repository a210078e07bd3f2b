import * as v from 'valibot';
import { isObject, type JsonObject } from '../util/json';
import { describedMap, figure, map, text, type Described } from '../util/schema';
import { DEFAULT_PLATFORM, listingOf, PROFILES, type PlatformId } from '../platforms';
import type { Platform, Profile, Scope } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Settings } from './settings';

// Each platform has its settings under its id. Those of the default one may also stand at the top.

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

/** What the settings hold for one platform, whether or not they choose it. */
export interface PlatformTerms {
  readonly id: string;
  readonly own: JsonObject;
  readonly scope: Scope;
  readonly prices: Prices | undefined;
}

/** Prices at the top are for the platform that the settings choose. */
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

/** The settings with another platform chosen. Prices stay with theirs, and a default that is spelt out is no setting. */
export function withPlatform(settings: Settings, id: string | undefined): Settings {
  const { profile, defaults = {} } = listingOf(settings.platform);
  if (id === undefined || id === profile.id) return settings;
  const kept = Object.entries(settings).filter(([key, value]) => key !== 'prices' && value !== defaults[key]);
  const own = settings[profile.id as PlatformId];
  return { ...Object.fromEntries(kept), platform: id as PlatformId, [profile.id]: { prices: settings.prices, ...own } };
}

/** A setting that stands where its platform would not read it, and what is wrong with that. */
export function findStray(given: JsonObject): [path: string[], complaint: string] | undefined {
  // Platforms may share the name of a setting.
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
