import { PROFILES } from '../platforms';
import { RULES } from '../rules';
import { daemonSet } from '../rules/daemon-set';
import { flavorUpgrade } from '../rules/flavor-upgrade';
import type { BuiltInRule } from '../rules/rule';
import { needsApproval } from '../rules/needs-approval';
import { notSized } from '../rules/not-sized';
import { speaksOn } from '../rules/by-platform';
import type { Config } from '../settings/config';
import { platformOf, type PlatformTerms } from '../settings/platforms';

/** The warnings that put a cell in doubt. */
const MAY_NOT_RUN: readonly BuiltInRule[] = [notSized, daemonSet, needsApproval];

/** Reads what any platform would, so that the input is read and rendered once. */
export function forEveryPlatform(config: Config): Config {
  return {
    ...config,
    kinds: [...new Set([...config.kinds, ...PROFILES.flatMap(({ kinds }) => kinds)])],
    sizingKeys: new Set([...config.sizingKeys, ...PROFILES.flatMap(({ markers }) => markers)]),
  };
}

/**
 * Asks one platform what it would bill or refuse. Labels and profiles that keep a pod off it are set aside, or the
 * totals would be of different pods. So are the organisation's own caps, levels and rules, which change no bill.
 */
export function configOn(config: Config, terms: PlatformTerms): Config {
  const platform = platformOf(terms);
  const rules = RULES.filter(
    (rule) => speaksOn(rule, platform.profile) && (rule.level === 'error' || MAY_NOT_RUN.includes(rule)),
  );
  return {
    ...config,
    ...{ platform, prices: terms.prices, takesEveryPod: true, apply: 'off' },
    ...{ rules, levels: new Map(rules.map(({ id: rule, level }) => [rule, level])) },
    ...{ exemptions: [], maxFlavor: undefined, budget: undefined },
  };
}

/** Also asks what would lower the platform's bill. That changes no size, and leaves off what `settings` turn off. */
export function withAdvice(config: Config, settings: Config): Config {
  const isAdvice = (rule: BuiltInRule): boolean =>
    speaksOn(rule, config.platform.profile) && settings.levels.get(rule.id) !== 'off' && rule !== flavorUpgrade;
  const rules = RULES.filter((rule) => config.rules.includes(rule) || isAdvice(rule));
  return { ...config, rules, levels: new Map(rules.map(({ id, level }) => [id, level])) };
}
