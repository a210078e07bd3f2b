import { DEFAULT_PLATFORM, PROFILES } from '../platforms';
import type { Profile } from '../platforms/platform';
import type { Example, RulePage } from '../platforms/samples';
import type { BuiltInRule, Rule } from './rule';

type Paged = Pick<BuiltInRule, 'id' | 'example' | 'byPlatform'>;

/**
 * For a rule that runs everywhere, but whose example needs one platform's keys or sizes. It takes the example of the
 * first platform that has one.
 */
export function exampleOfPlatforms(id: string): Paged {
  const [example] = PROFILES.flatMap((profile) => exampleOn(profile, profile.pages[id]?.example) ?? []);
  if (example === undefined) throw new RangeError(`no platform has an example for ${id}`);
  return { id, example, byPlatform: 'example' };
}

/** For a rule that runs only on the platforms that have a documentation page for it. */
export function ofPlatforms(id: string): Paged {
  return { ...exampleOfPlatforms(id), byPlatform: 'rule' };
}

export function speaksOn({ id, byPlatform }: Pick<Rule, 'id' | 'byPlatform'>, { pages }: Profile): boolean {
  return byPlatform !== 'rule' || Object.hasOwn(pages, id);
}

/** The rule's documentation as the users of one platform see it: the general details, then the platform's own. */
export function pageOn(rule: BuiltInRule, profile: Profile): RulePage {
  if (!speaksOn(rule, profile)) return { details: `It is silent on ${profile.name}.` };
  const own = profile.pages[rule.id];
  return {
    details: own ? `${rule.details} ${own.details}` : rule.details,
    example: exampleOn(profile, own?.example ?? (rule.byPlatform ? undefined : rule.example)),
  };
}

function exampleOn(profile: Profile, example: Example | undefined): Example | undefined {
  if (example === undefined || profile === DEFAULT_PLATFORM.profile) return example;
  return { ...example, settings: { platform: profile.id, ...example.settings } };
}
