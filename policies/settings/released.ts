import type { Note } from '../util/note';
import type { Path } from '../util/path';
import type { Quote } from '../kubernetes/field-reader';
import type { Pod } from '../kubernetes/pod';
import type { Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import type { PodStatus } from '../kubernetes/read-status';
import type { Cluster } from '../kubernetes/versions';
import type { Catalog, Flavor } from '../platforms/catalog';
import type { Markers } from '../platforms/cci/markers';
import type { CciSettings } from '../platforms/cci/profile';
import type { Ceilings } from '../platforms/ceiling';
import type { Fit } from '../platforms/fit';
import type { Need } from '../platforms/need';
import type { Apply, Route, Scope, Skip } from '../platforms/platform';
import type { Prices } from '../report/totals';
import type { Exemption } from '../rules/exemptions';
import type { Level } from '../rules/finding';
import type { Identity, Reference } from '../workloads/identity';
import type { Kind } from '../workloads/kinds';
import type { Metadata } from '../workloads/workload';

// What a custom rule is written against. The package exports these as Workload, Sizing and Rule.
// A field may be added, but none changed or removed, whatever becomes of the engine's own records.

/** What sizing reads from one object. Paths start at that object. */
export interface WorkloadView extends Identity {
  /** For messages: `Deployment shop/checkout`. */
  readonly title: string;
  readonly shape: Kind;
  /** Null where the number of pods cannot be known, and 0 for a Pod or Job that has ended. */
  readonly replicas: number | null;
  /** The pod as written. Null unless all of it could be read. */
  readonly pod: Pod | null;
  /** Only a Pod from a cluster has one. */
  readonly status: PodStatus | undefined;
  /** From the pod outward to the workload. */
  readonly metadata: readonly [Metadata, ...Metadata[]];
  readonly markers: Markers;
  /** The workload that lends this one its template. */
  readonly workloadRef: Reference | undefined;
  /** The controller that made this object, in output from a cluster. */
  readonly owner: Reference | undefined;
  readonly isNamespaceUnknown: boolean;
  /** Fields that Kubernetes would refuse to decode, that it would not use, and that the host does not know yet. */
  readonly problems: readonly Note[];
  readonly ignored: readonly Note[];
  readonly unknowns: readonly Path[];
}

/** The settings, checked and filled in. */
export interface ConfigView extends Required<Omit<CciSettings, 'catalog'>> {
  /** Its id. On any platform but the default, `route` and `rounding` have their defaults and mean nothing. */
  readonly platform?: string;
  readonly scope: Scope;
  readonly apply: Apply;
  readonly exemptions: readonly Exemption[];
  readonly maxFlavor?: Ceilings;
  readonly budget?: Ceilings;
  readonly prices?: Prices;
  readonly cluster: Cluster;
  readonly catalog: Catalog;
  readonly kinds: readonly Kind[];
  /** The built-in rules, then the organisation's. */
  readonly rules: readonly CustomRule[];
  readonly levels: ReadonlyMap<string, Level | 'off'>;
  /** YYYY-MM-DD in UTC, against which exemptions expire. */
  readonly today: string;
  readonly quote: Quote;
}

/** One workload's size, with the steps that led to it. Amounts are in thousandths of a core or of a byte. */
export interface SizingView {
  readonly workload: WorkloadView;
  readonly config: ConfigView;
  readonly route: Route;
  readonly skip: Skip | undefined;
  /** The pod as the platform receives it: admitted, and with injected containers. */
  readonly pod: Pod | null;
  /** Why Kubernetes would refuse the pod. */
  readonly problems: readonly Note[];
  /** What the Kubernetes scheduler charges. */
  readonly requests: Amounts | null;
  readonly qos: Qos | null;
  /** What the platform rounds up. */
  readonly need: Need | null;
  /** Null unless the pod is valid and runs on the platform. */
  readonly fit: Fit | null;
  readonly hasTooManyContainers: boolean;
  /** What is billed. Null when the pod would be refused, or is not sized. */
  readonly flavor: Flavor | null;
}

export interface CustomRule {
  /** In kebab case. It names the rule in settings and reports, and its policy in Pulumi. */
  readonly id: string;
  readonly level: Level;
  readonly description: string;
  /** Runs on every workload, also those that are refused or not sized. */
  check(sizing: SizingView): readonly Note[];
}
