import type { CatalogRow, Rounding } from '../platforms/cci/catalog';
import type { FeatureGates } from '../kubernetes/versions';
import type { Level, Rule } from '../rules/rule';

export interface Ceiling {
  readonly cpu?: number;
  readonly memoryGiB?: number;
}

export interface Ceilings extends Ceiling {
  readonly namespaces?: Readonly<Record<string, Ceiling>>;
}

export interface Prices {
  readonly currency?: string;
  readonly cpuHour: number;
  readonly memoryGiBHour: number;
}

export interface CustomKind {
  readonly group: string;
  readonly kind: string;
  /** The dotted path of the pod template, such as `spec.template`. Replicas are read beside it. */
  readonly template: string;
}

export interface Exemption {
  readonly rule: string;
  /** `namespace/name`, with `*` as a wildcard. */
  readonly workload: string;
  readonly reason: string;
  /** The last day on which it holds, as YYYY-MM-DD in UTC. */
  readonly expires?: string;
}

/** The same for every host. docs/settings.md describes each key. */
export interface Settings {
  readonly kubernetesVersion?: string;
  readonly route?: 'auto' | 'kubernetes' | 'direct';
  readonly scope?: 'all' | 'labelled';
  readonly apply?: 'auto' | 'pin' | 'off';
  readonly rounding?: Rounding;
  readonly maxContainers?: number;
  readonly featureGates?: FeatureGates;
  readonly rules?: Readonly<Record<string, Level | 'off'>>;
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
  readonly prices?: Prices;
  readonly catalog?: readonly CatalogRow[];
  readonly customKinds?: readonly CustomKind[];
  readonly exemptions?: readonly Exemption[];
  /** Files that the command leaves out, as in .gitignore, from the settings file's folder. */
  readonly exclude?: readonly string[];
  /** In code only. */
  readonly customRules?: readonly Rule[];
}
