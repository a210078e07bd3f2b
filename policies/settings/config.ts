import { injectorsOf } from '../admission/injectors';
import { quoteText } from '../kubernetes/field-reader';
import { clusterOf } from '../kubernetes/versions';
import { PLATFORM_IDS } from '../platforms';
import type { Prices } from '../report/totals';
import { rulesWith } from '../rules';
import { speaksOn } from '../rules/by-platform';
import type { JudgeOptions } from '../rules/judge';
import type { SizerOptions } from '../sizing/sizer';
import { ClusterIndex } from '../workloads/cluster/cluster-index';
import { NO_SURROUNDINGS } from '../workloads/cluster/surroundings';
import { readGiven } from '../workloads/given';
import { BUILT_IN_KINDS, type Kind } from '../workloads/kinds';
import type { ReadOptions } from '../workloads/read-workload';
import { engineRuleOf } from './custom-rules';
import { platformOf, termsIn, type PlatformTerms } from './platforms';
import type { CustomKind, Settings, TargetSetting } from './settings';
import { minorIn, SettingsError, validateSettings } from './validate';

/**
 * The validated settings with defaults filled in. It combines the options of every stage, and each stage sees only its
 * own.
 */
export interface Config extends ReadOptions, SizerOptions, JudgeOptions {
  readonly prices?: Prices;
  /** The settings of every platform, for `podfit compare`. */
  readonly terms: readonly PlatformTerms[];
  readonly exclude: readonly string[];
  readonly render: boolean;
  readonly targets: readonly TargetSetting[];
}

/** Validates the user's settings and fills in the defaults. Throws a SettingsError that names the invalid key. */
export function configure(input?: unknown, now: Date = new Date()): Config {
  const settings = validateSettings(input);
  const { apply = 'auto', exemptions = [], exclude = [], customRules = [], maxFlavor, budget } = settings;
  const chosen = termsIn(settings);
  const { own, scope, prices } = chosen;
  const platform = platformOf(chosen);
  const kinds = [...BUILT_IN_KINDS, ...platform.profile.kinds, ...(settings.customKinds ?? []).map(kindOf)];
  const shown = { ...own, scope, prices, kinds, customRules };
  const rules = rulesWith(customRules.map((rule) => engineRuleOf(rule, shown))).filter((rule) =>
    speaksOn(rule, platform.profile),
  );
  const levels = new Map(Object.entries(settings.rules ?? {}));
  const reading = { kinds, sizingKeys: new Set(platform.profile.markers), quote: quoteText };
  return {
    ...reading,
    clusterObjects: new ClusterIndex(readGiven(objectsIn(settings), 'settings', reading)),
    surroundings: NO_SURROUNDINGS,
    injectors: injectorsOf(settings.injectors),
    cluster: clusterOf(minorIn(settings), settings.featureGates),
    platform,
    terms: PLATFORM_IDS.map((id) => termsIn(settings, id)),
    apply,
    rules,
    levels: new Map(rules.map(({ id, level }) => [id, levels.get(id) ?? level])),
    exemptions,
    today: now.toISOString().slice(0, 10),
    maxFlavor,
    budget,
    prices,
    exclude,
    render: settings.render ?? false,
    targets: settings.targets ?? [],
  };
}

/** The engine reads no files, so the host must already have replaced any paths with their objects. */
function objectsIn({ clusterObjects = [] }: Settings): readonly object[] {
  const at = clusterObjects.findIndex((entry) => typeof entry !== 'object');
  if (at < 0) return clusterObjects;
  const complaint = 'is a path, which only a settings file can hold. Give the objects themselves, or use loadSettings.';
  throw new SettingsError(['clusterObjects', at], complaint);
}

function kindOf({ group, kind, template }: CustomKind): Kind {
  return { group, kind, template: template.split('.'), copies: 'replicas', isCustom: true };
}
