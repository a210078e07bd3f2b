import type { PlatformProfile } from '../../policies/platforms/platform';
import { buildPlatformPage } from '../../policies/rules/by-platform';
import type { BuiltInRule } from '../../policies/rules/rule';
import { formatJson } from './json';

/** Formats `podfit explain RULE --format json`. Its fields are released, so two keep the names that they first had. */
export function formatRuleJson(rule: BuiltInRule, profile: PlatformProfile): ReturnType<typeof formatJson> {
  const { id, level, headline, description, setting } = rule;
  return formatJson({
    version: 1,
    id,
    level,
    headline,
    description,
    setting,
    mendsFields: rule.fixesFields,
    yieldsToDefaults: rule.dependsOnDefaults,
    ...buildPlatformPage(rule, profile),
  });
}
