import type { InjectorSettings } from '../admission/injectors';
import type { FeatureGates } from '../kubernetes/versions';
import type { PlatformId, SettingsByPlatform, TopLevelSettings } from '../platforms';
import type { Ceilings } from '../platforms/ceiling';
import type { Apply, Scope } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Exemption } from '../rules/exemptions';
import type { Level } from '../rules/finding';
import type { CustomRule } from './released';

export interface CustomKind {
  readonly group: string;
  readonly kind: string;
  /** The dotted path of the pod template, such as `spec.template`. Replicas are read beside it. */
  readonly template: string;
}

type UnderEachId = { readonly [Id in PlatformId]?: SettingsByPlatform[Id] & { readonly prices?: Prices } };

/** A target that the command cannot find by itself. Paths start at the settings file's folder. */
export interface TargetSetting {
  readonly name?: string;
  /** A kustomization, a chart or plain manifests. */
  readonly path: string;
  /** For a chart: files, or the values themselves. The later wins. */
  readonly values?: readonly (string | Record<string, unknown>)[];
  readonly namespace?: string;
}

/** The same for every host. docs/settings.md describes each key. */
export interface Settings extends TopLevelSettings, UnderEachId {
  readonly platform?: PlatformId;
  readonly scope?: Scope;
  readonly kubernetesVersion?: string;
  readonly apply?: Apply;
  readonly featureGates?: FeatureGates;
  readonly rules?: Readonly<Record<string, Level | 'off'>>;
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
  readonly prices?: Prices;
  readonly customKinds?: readonly CustomKind[];
  /** Namespaces, LimitRanges, ResourceQuotas and RuntimeClasses, or Lists of them. podfit.yaml has their files. */
  readonly clusterObjects?: readonly object[];
  readonly injectors?: InjectorSettings;
  readonly exemptions?: readonly Exemption[];
  /** Files that the command leaves out, as in .gitignore, from the settings file's folder. */
  readonly exclude?: readonly string[];
  /** The command renders, as with `--render`. */
  readonly render?: boolean;
  readonly targets?: readonly TargetSetting[];
  /** In code only. */
  readonly customRules?: readonly CustomRule[];
}
