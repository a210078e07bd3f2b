import { resolveInjectors } from '../admission/injectors';
import { quoteText } from '../kubernetes/field-reader';
import { createCluster } from '../kubernetes/versions';
import { PLATFORM_IDS } from '../platforms';
import type { Prices } from '../report/totals';
import { withBuiltInRules } from '../rules';
import { runsOnPlatform } from '../rules/by-platform';
import type { EnforcementOptions } from '../rules/enforcement';
import { ExemptionIndex } from '../rules/exemptions';
import type { RunRulesOptions } from '../rules/run-rules';
import type { SizerOptions } from '../sizing/sizer';
import { ClusterIndex } from '../workloads/cluster/cluster-index';
import { EMPTY_ADMISSION_CONTEXT } from '../workloads/cluster/admission-context';
import { readConfiguredObjects } from '../workloads/configured-objects';
import { BUILT_IN_KINDS, type PodKind } from '../workloads/kinds';
import type { ReadOptions } from '../workloads/read-workload';
import { toEngineRule } from './custom-rules';
import { createPlatform, resolvePlatformSettings, type ResolvedPlatformSettings } from './platforms';
import type { CustomKind, Settings, TargetSetting } from './settings';
import { getKubernetesMinor, SettingsError, validateSettings } from './validate';

/**
 * The validated settings with defaults filled in. It combines the options of every stage, and each stage sees only its
 * own.
 */
export interface Config extends ReadOptions, SizerOptions, RunRulesOptions, EnforcementOptions {
  /** The path of the baseline. The engine reads no files, so a host loads it into `baseline`. */
  readonly baselineFile?: string;
  readonly prices?: Prices;
  /** The settings of every platform, for `podfit compare`. */
  readonly platformSettings: readonly ResolvedPlatformSettings[];
  readonly exclude: readonly string[];
  readonly render: boolean;
  readonly targets: readonly TargetSetting[];
  readonly discover: boolean;
  /** As it was given, with any patch number and suffix. Charts see this, while `cluster` has only the minor version. */
  readonly kubernetesVersion?: string;
  readonly apiVersions: readonly string[];
  readonly localSources: readonly string[];
  readonly argoPlugins: NonNullable<Settings['argoPlugins']>;
}

/** Validates the user's settings and fills in the defaults. Throws a SettingsError that names the invalid key. */
export function configure(input?: unknown, now: Date = new Date()): Config {
  const settings = validateSettings(input);
  const { apply = 'auto', exemptions = [], exclude = [], customRules = [], maxFlavor, budget } = settings;
  const chosen = resolvePlatformSettings(settings);
  const { own, scope, prices } = chosen;
  const platform = createPlatform(chosen);
  const kinds = [...BUILT_IN_KINDS, ...platform.profile.kinds, ...(settings.customKinds ?? []).map(toPodKind)];
  const shown = { ...own, scope, prices, kinds, customRules };
  const rules = withBuiltInRules(customRules.map((rule) => toEngineRule(rule, shown))).filter((rule) =>
    runsOnPlatform(rule, platform.profile),
  );
  const levels = new Map(Object.entries(settings.rules ?? {}));
  const reading = { kinds, sizingKeys: new Set(platform.profile.sizingKeys), quote: quoteText };
  return {
    ...reading,
    clusterObjects: new ClusterIndex(readConfiguredObjects(getClusterObjects(settings), 'settings', reading)),
    admissionContext: EMPTY_ADMISSION_CONTEXT,
    injectors: resolveInjectors(settings.injectors),
    cluster: createCluster(getKubernetesMinor(settings), settings.featureGates),
    platform,
    platformSettings: PLATFORM_IDS.map((id) => resolvePlatformSettings(settings, id)),
    apply,
    rules,
    levels: new Map(rules.map(({ id, level }) => [id, levels.get(id) ?? level])),
    exemptions: new ExemptionIndex(exemptions),
    pipeCommand: `podfit check ${platform.profile.id === PLATFORM_IDS[0] ? '' : `--platform ${platform.profile.id} `}-`,
    enforcement: settings.enforcement ?? 'mandatory',
    baselineFile: settings.baseline,
    today: now.toISOString().slice(0, 10),
    maxFlavor,
    budget,
    prices,
    exclude,
    render: settings.render ?? false,
    targets: settings.targets ?? [],
    discover: settings.discover ?? true,
    kubernetesVersion: settings.kubernetesVersion,
    apiVersions: settings.apiVersions ?? [],
    localSources: settings.localSources ?? [],
    argoPlugins: settings.argoPlugins ?? {},
  };
}

/** The engine reads no files, so the host must already have replaced any paths with their objects. */
function getClusterObjects({ clusterObjects = [] }: Settings): readonly object[] {
  const at = clusterObjects.findIndex((entry) => typeof entry !== 'object');
  if (at < 0) return clusterObjects;
  const message = 'is a path, which only a settings file can hold. Give the objects themselves, or use loadSettings.';
  throw new SettingsError(['clusterObjects', at], message);
}

function toPodKind({ group, kind, template }: CustomKind): PodKind {
  return { group, kind, template: template.split('.'), copies: 'replicas', isCustom: true };
}
