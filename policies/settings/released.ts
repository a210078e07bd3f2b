import type { Edit } from '../util/edit';
import type { Path } from '../util/path';
import type { Quote } from '../kubernetes/field-reader';
import type { Pod } from '../kubernetes/pod';
import type { Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import type { PodStatus } from '../kubernetes/read-status';
import type { Cluster } from '../kubernetes/versions';
import type { Catalog, Flavor } from '../platforms/catalog';
import type { CciAnnotations } from '../platforms/cci/annotations';
import type { CciSettings } from '../platforms/cci/profile';
import type { Ceilings } from '../platforms/ceiling';
import type { Fit } from '../platforms/fit';
import type { Need } from '../platforms/need';
import type { ApplyMode, Route, PodScope, SkipCause } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Exemption } from '../rules/exemptions';
import type { Level } from '../rules/finding';
import type { Identity, Reference } from '../workloads/identity';
import type { PodKind } from '../workloads/kinds';
import type { Metadata } from '../workloads/workload';

// The released types that custom rules are written against. The package exports them as Note, Workload, Sizing and
// Rule. A field may be added here, but never renamed or removed, however the engine's own types change.
// custom-rules.ts converts between the two.

/** A change that would clear a finding. */
interface SuggestionView {
  /** Starts with a verb, in lower case. */
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** A problem that a rule reports. podfit adds the rule's level and the location to make it a finding. */
export interface ProblemView {
  readonly message: string;
  /** The offending field, relative to the workload. */
  readonly path?: Path;
  /** The suggestions. Undefined entries are ignored. */
  readonly waysOut?: readonly (SuggestionView | undefined)[];
}

/** What the pod's annotations and labels tell CCI. */
interface CciAnnotationsView extends Omit<CciAnnotations, 'invalid'> {
  /** The values that cannot be read. */
  readonly invalid: readonly ProblemView[];
}

/** The fields of one Kubernetes object that sizing reads. Paths are relative to that object. */
export interface WorkloadView extends Identity {
  /** The name used in messages, such as `Deployment shop/checkout`. */
  readonly title: string;
  readonly shape: PodKind;
  /** Null if the number of pods cannot be known, and 0 for a Pod or Job that has ended. */
  readonly replicas: number | null;
  /** The pod as written. Null unless all of it could be read. */
  readonly pod: Pod | null;
  /** Present only for a Pod that was read from a cluster. */
  readonly status: PodStatus | undefined;
  /** Each `metadata`, from the pod's outward to the workload's. */
  readonly metadata: readonly [Metadata, ...Metadata[]];
  readonly markers: CciAnnotationsView;
  /** The workload whose pod template this one uses. */
  readonly workloadRef: Reference | undefined;
  /** The controller that made this object, in output from a cluster. */
  readonly owner: Reference | undefined;
  readonly isNamespaceUnknown: boolean;
  /** Fields that Kubernetes would refuse to decode. */
  readonly problems: readonly ProblemView[];
  /** Fields that Kubernetes would not use. */
  readonly ignored: readonly ProblemView[];
  /** Fields whose values the host does not know yet. */
  readonly unknowns: readonly Path[];
}

/** The validated settings, with defaults filled in. */
export interface ConfigView extends Required<Omit<CciSettings, 'catalog'>> {
  /** The platform's id. On any platform but the default, `route` and `rounding` have their defaults and mean nothing. */
  readonly platform?: string;
  readonly scope: PodScope;
  readonly apply: ApplyMode;
  readonly exemptions: readonly Exemption[];
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
  readonly prices?: Prices;
  readonly cluster: Cluster;
  readonly catalog: Catalog;
  readonly kinds: readonly PodKind[];
  /** The built-in rules, then the custom rules. */
  readonly rules: readonly CustomRule[];
  readonly levels: ReadonlyMap<string, Level | 'off'>;
  /** The date that exemptions expire against, as YYYY-MM-DD in UTC. */
  readonly today: string;
  readonly quote: Quote;
}

/** One workload's size, with the steps that led to it. Amounts are in thousandths of a core or of a byte. */
export interface SizingView {
  readonly workload: WorkloadView;
  readonly config: ConfigView;
  readonly route: Route;
  readonly skip: SkipCause | undefined;
  /** The pod as the platform receives it: admitted, and with injected containers. */
  readonly pod: Pod | null;
  /** Why Kubernetes would refuse the pod. */
  readonly problems: readonly ProblemView[];
  /** The pod's effective requests, as the Kubernetes scheduler counts them. */
  readonly requests: Amounts | null;
  readonly qos: Qos | null;
  /** The CPU and memory that the platform rounds up to a flavor. */
  readonly need: Need | null;
  /** Null unless the pod is valid and runs on the platform. */
  readonly fit: Fit | null;
  readonly hasTooManyContainers: boolean;
  /** The size that is billed. Null if the pod would be refused, or is not sized. */
  readonly flavor: Flavor | null;
}

export interface CustomRule {
  /** A kebab-case name for the rule in settings and reports, and for its policy in Pulumi. */
  readonly id: string;
  readonly level: Level;
  readonly description: string;
  /** Runs on every workload, including those that are refused or not sized. */
  check(sizing: SizingView): readonly ProblemView[];
}
