import type { InjectorSettings } from '../admission/injectors';
import type { FeatureGates } from '../kubernetes/versions';
import type { PlatformId, SettingsByPlatform, TopLevelSettings } from '../platforms';
import type { Ceilings } from '../platforms/ceiling';
import type { ApplyMode, PodScope } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Exemption } from '../rules/exemptions';
import type { Level } from '../rules/finding';
import type { CustomRule } from './released';

export interface CustomKind {
  readonly group: string;
  readonly kind: string;
  /** The dotted path of the pod template, such as `spec.template`. `replicas` is read from the template's parent. */
  readonly template: string;
}

type SettingsUnderPlatformIds = { readonly [Id in PlatformId]?: SettingsByPlatform[Id] & { readonly prices?: Prices } };

/** A target that the command cannot discover by itself. Paths are relative to the settings file's folder. */
export interface TargetSetting {
  readonly name?: string;
  /** The path of a kustomization, a chart or plain manifests. */
  readonly path: string;
  /** A chart's values, as files or inline maps. Later entries override earlier ones. */
  readonly values?: readonly (string | Record<string, unknown>)[];
  readonly namespace?: string;
  /** The name of the chart's release. */
  readonly releaseName?: string;
}

/** The settings that one entry of `stacks` lays over the rest. */
export type StackSettings = Omit<Settings, 'stacks' | 'customRules'>;

/** podfit's settings, which are the same for every host. docs/reference/settings.md describes each key. */
export interface Settings extends TopLevelSettings, SettingsUnderPlatformIds {
  readonly platform?: PlatformId;
  readonly scope?: PodScope;
  readonly kubernetesVersion?: string;
  readonly apply?: ApplyMode;
  readonly featureGates?: FeatureGates;
  readonly rules?: Readonly<Record<string, Level | 'off'>>;
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
  readonly prices?: Prices;
  readonly customKinds?: readonly CustomKind[];
  /**
   * Namespaces, LimitRanges, ResourceQuotas and RuntimeClasses, or Lists of them. In podfit.yaml, these are file paths.
   */
  readonly clusterObjects?: readonly object[];
  readonly injectors?: InjectorSettings;
  readonly exemptions?: readonly Exemption[];
  /** With `advisory`, every error is reported as a warning. */
  readonly enforcement?: 'mandatory' | 'advisory';
  /** The path of the baseline: from the settings file's folder, or in code from the working directory. */
  readonly baseline?: string;
  /** Settings for the Pulumi stacks that match a pattern of the form `PROJECT/STACK`. Other hosts ignore them. */
  readonly stacks?: Readonly<Record<string, StackSettings>>;
  /** Files that the command skips, as .gitignore patterns relative to the settings file's folder. */
  readonly exclude?: readonly string[];
  /** Makes the command render, as `--render` does. */
  readonly render?: boolean;
  readonly targets?: readonly TargetSetting[];
  /** With `false`, the command renders only the entries of `targets`, and what they declare. */
  readonly discover?: boolean;
  /** APIs that charts may ask for, beside the built-in ones and the CRDs that podfit sees. */
  readonly apiVersions?: readonly string[];
  /** Addresses, or Flux sources written as `KIND/NAME`, that are this checkout. */
  readonly localSources?: readonly string[];
  /** Argo CD plugins, by name, that only run one of these tools. */
  readonly argoPlugins?: Readonly<Record<string, 'kustomize' | 'helm'>>;
  /** Custom rules can only be given in code, not in podfit.yaml. */
  readonly customRules?: readonly CustomRule[];
}
