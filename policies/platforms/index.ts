import { Acs } from './acs';
import { ACS } from './acs/profile';
import { Autopilot } from './autopilot';
import { AUTOPILOT, type AutopilotSettings } from './autopilot/profile';
import { Cci } from './cci';
import { CCI, CCI_DEFAULTS, type CciSettings } from './cci/profile';
import { Eci } from './eci';
import { ECI, type EciSettings } from './eci/profile';
import { Fargate } from './fargate';
import { FARGATE, type FargateSettings } from './fargate/profile';
import type { Platform, PlatformProfile, PodScope } from './platform';

/** The settings that each platform accepts under its id. */
export interface SettingsByPlatform {
  readonly cci: CciSettings;
  readonly fargate: FargateSettings;
  readonly autopilot: AutopilotSettings;
  readonly acs: unknown;
  readonly eci: EciSettings;
}

/** The settings of the default platform may also be written at the top level. */
export type TopLevelSettings = CciSettings;

export type PlatformId = keyof SettingsByPlatform;

interface PlatformRegistration {
  readonly profile: PlatformProfile;
  /** `own` must have been validated against the profile's settings. */
  readonly create: (own: object, scope: PodScope) => Platform;
  /** The defaults of the settings that may be written at the top level. */
  readonly defaults?: Readonly<Record<string, unknown>>;
}

/** This platform does not change pods, so `podfit compare` takes the original requests from it. */
export const DEFAULT_PLATFORM: PlatformRegistration = {
  profile: CCI,
  create: (own, scope) => new Cci(own, scope),
  defaults: CCI_DEFAULTS,
};

export const PLATFORMS: readonly PlatformRegistration[] = [
  DEFAULT_PLATFORM,
  { profile: FARGATE, create: (own, scope) => new Fargate(own, scope) },
  { profile: AUTOPILOT, create: (own, scope) => new Autopilot(own, scope) },
  { profile: ACS, create: (_, scope) => new Acs(scope) },
  { profile: ECI, create: (own, scope) => new Eci(own, scope) },
];

export const PROFILES: readonly PlatformProfile[] = PLATFORMS.map(({ profile }) => profile);
export const PLATFORM_IDS: readonly string[] = PROFILES.map(({ id }) => id);

export function findPlatform(id: string | undefined): PlatformRegistration {
  return PLATFORMS.find(({ profile }) => profile.id === id) ?? DEFAULT_PLATFORM;
}

/** Returns the value for the `platform` field of a report. The field is left out for the default platform. */
export function getReportedPlatformId(profile: PlatformProfile): string | undefined {
  return profile === DEFAULT_PLATFORM.profile ? undefined : profile.id;
}
