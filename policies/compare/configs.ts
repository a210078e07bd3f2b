import { PROFILES } from '../platforms';
import { RULES } from '../rules';
import { daemonSet } from '../rules/daemon-set';
import { ExemptionIndex } from '../rules/exemptions';
import { flavorUpgrade } from '../rules/flavor-upgrade';
import type { BuiltInRule } from '../rules/rule';
import { needsApproval } from '../rules/needs-approval';
import { restrictedFeature } from '../rules/restricted-feature';
import { notSized } from '../rules/not-sized';
import { runsOnPlatform } from '../rules/by-platform';
import type { Config } from '../settings/config';
import { createPlatform, type ResolvedPlatformSettings } from '../settings/platforms';

/** The warnings that mean that a workload may not run on a platform as it was sized. */
const MAY_NOT_RUN: readonly BuiltInRule[] = [notSized, daemonSet, needsApproval, restrictedFeature];

/**
 * Adds every platform's kinds and annotations to the configuration, so that the input is read and rendered only once.
 */
export function withAllPlatforms(config: Config): Config {
  return {
    ...config,
    kinds: [...new Set([...config.kinds, ...PROFILES.flatMap(({ kinds }) => kinds)])],
    sizingKeys: new Set([...config.sizingKeys, ...PROFILES.flatMap(({ sizingKeys: markers }) => markers)]),
  };
}

/**
 * Returns the configuration that shows what one platform would bill or refuse. It ignores labels and profiles that keep
 * a pod off the platform, so that all totals cover the same pods. It also drops the user's caps, levels, baseline
 * and custom rules, which do not change a bill.
 */
export function buildPlatformConfig(config: Config, terms: ResolvedPlatformSettings): Config {
  const platform = createPlatform(terms);
  const rules = RULES.filter(
    (rule) => runsOnPlatform(rule, platform.profile) && (rule.level === 'error' || MAY_NOT_RUN.includes(rule)),
  );
  return {
    ...config,
    ...{ platform, prices: terms.prices, takesEveryPod: true, apply: 'off' },
    ...{ rules, levels: new Map(rules.map(({ id: rule, level }) => [rule, level])) },
    ...{ exemptions: new ExemptionIndex(), maxFlavor: undefined, budget: undefined },
    ...{ enforcement: 'mandatory', baseline: undefined },
  };
}

/** Adds the rules that suggest how to lower the bill, except those that `settings` turn off. They change no size. */
export function withSavingsRules(config: Config, settings: Config): Config {
  const isAdvice = (rule: BuiltInRule): boolean =>
    runsOnPlatform(rule, config.platform.profile) && settings.levels.get(rule.id) !== 'off' && rule !== flavorUpgrade;
  const rules = RULES.filter((rule) => config.rules.includes(rule) || isAdvice(rule));
  return { ...config, rules, levels: new Map(rules.map(({ id, level }) => [id, level])) };
}
