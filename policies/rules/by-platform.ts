import { DEFAULT_PLATFORM, PROFILES } from '../platforms';
import type { PlatformProfile } from '../platforms/platform';
import type { RuleExample, RulePage } from '../platforms/samples';
import type { BuiltInRule, Rule } from './rule';

type PlatformRuleFields = Pick<BuiltInRule, 'id' | 'example' | 'byPlatform'>;

/**
 * For a rule that runs everywhere, but whose example needs one platform's keys or sizes. It takes the example of the
 * first platform that has one.
 */
export function withPlatformExample(id: string): PlatformRuleFields {
  const [example] = PROFILES.flatMap((profile) => adaptExample(profile, profile.pages[id]?.example) ?? []);
  if (example === undefined) throw new RangeError(`no platform has an example for ${id}`);
  return { id, example, byPlatform: 'example' };
}

/** For a rule that runs only on the platforms that have a documentation page for it. */
export function definePlatformRule(id: string): PlatformRuleFields {
  return { ...withPlatformExample(id), byPlatform: 'rule' };
}

export function runsOnPlatform(
  { id, byPlatform }: Pick<Rule, 'id' | 'byPlatform'>,
  { pages }: PlatformProfile,
): boolean {
  return byPlatform !== 'rule' || Object.hasOwn(pages, id);
}

/** The rule's documentation as the users of one platform see it: the general details, then the platform's own. */
export function buildPlatformPage(rule: BuiltInRule, profile: PlatformProfile): RulePage {
  if (!runsOnPlatform(rule, profile)) return { details: `This rule does not apply to ${profile.name}.` };
  const own = profile.pages[rule.id];
  return {
    details: own ? `${rule.details} ${own.details}` : rule.details,
    example: adaptExample(profile, own?.example ?? (rule.byPlatform ? undefined : rule.example)),
  };
}

function adaptExample(profile: PlatformProfile, example: RuleExample | undefined): RuleExample | undefined {
  if (example === undefined || profile === DEFAULT_PLATFORM.profile) return example;
  return { ...example, settings: { platform: profile.id, ...example.settings } };
}
