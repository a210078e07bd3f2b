import { CCI, Cci, type CciSettings } from './cci';
import type { Platform, Profile } from './platform';

/** The settings that belong to one platform or another. */
export type PlatformSettings = CciSettings;

interface Listing {
  readonly profile: Profile;
  readonly create: (settings: PlatformSettings) => Platform;
}

/** The first is the default. */
export const PLATFORMS: readonly [Listing, ...Listing[]] = [{ profile: CCI, create: (settings) => new Cci(settings) }];

export function listingOf(id: string | undefined): Listing {
  return PLATFORMS.find(({ profile }) => profile.id === id) ?? PLATFORMS[0];
}
