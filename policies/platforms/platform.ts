import type { Note, WayOut } from '../util/note';
import type { Path } from '../util/path';
import type { Described } from '../util/schema';
import type { Quote } from '../kubernetes/field-reader';
import type { Placeholder } from '../kubernetes/placeholder';
import type { Container, ListName, Pod, Requirements } from '../kubernetes/pod';
import type { Quantity, Resource } from '../kubernetes/quantity';
import type { Kind } from '../workloads/kinds';
import type { MetadataReader } from '../workloads/metadata-reader';
import type { Workload } from '../workloads/workload';
import type { Catalog, Flavor } from './catalog';
import type { Ceiling } from './ceiling';
import type { Fit } from './fit';
import type { Need } from './need';
import type { PinForm } from './pin';
import type { RulePage } from './samples';

/** Whether a pod passes through a Kubernetes API server on its way to the platform. */
export type Route = 'kubernetes' | 'direct';

/** Whether every pod goes to the platform, or only the pods that are labelled for it. */
export type Scope = 'all' | 'labelled';

/** Why a pod does not run on the platform. `not-labelled` covers any pod that nothing sends there. */
export type Skip = 'daemon-set' | 'labelled-off' | 'not-labelled' | 'helm-test';

/** What podfit writes on a pod that is rounded up. */
export type Apply = 'auto' | 'pin' | 'off';

/**
 * What a platform reads from a workload before admission. A platform may add fields, which its other methods get back.
 */
export interface Arrival {
  readonly route: Route;
  readonly skip: Skip | undefined;
  /** Why podfit cannot size a pod that runs on the platform. The message completes the sentence "… is not sized: ". */
  readonly unsized?: Note;
  /** Containers that the platform adds after admission. */
  readonly added: readonly Container[];
  /** The problems with the platform's annotations and labels whose values cannot be read. */
  readonly invalid: readonly Note[];
  /** These three are like the workload's own: quantities that cannot be decoded, and values that are not known yet. */
  readonly problems: readonly Note[];
  readonly unknowns: readonly Path[];
  readonly placeholders: readonly Placeholder[];
}

/** Returns what a reader has collected, for a pod that comes through Kubernetes and gets no added containers. */
export function inputFrom({ invalid, problems, unknowns, placeholders }: MetadataReader): Omit<Arrival, 'skip'> {
  return { route: 'kubernetes', added: [], invalid, problems, unknowns, placeholders };
}

/** The part of a Sizing that a platform computes or reads. */
export interface Placement<Own extends Arrival = Arrival> {
  readonly workload: Workload;
  readonly arrival: Own;
  readonly skip: Skip | undefined;
  /** The pod as the platform receives it: after admission, and with the containers that the platform adds. */
  readonly pod: Pod | null;
  /** What the platform rounds up. */
  readonly need: Need | null;
  /** This is null unless the pod is valid and runs on the platform. */
  readonly fit: Fit | null;
  readonly hasTooManyContainers: boolean;
  /** The flavor that is billed, or null if the pod would be refused or is not sized. */
  readonly flavor: Flavor | null;
  /** This is also `off` if podfit cannot edit this kind of workload. */
  readonly apply: Apply;
}

/** The sizing of a pod that is valid and runs on the platform, so that it has a need and a fit. */
export type Fitted<Of extends Placement> = Of & { readonly pod: Pod; readonly need: Need; readonly fit: Fit };

export function isFitted<Of extends Placement>(placement: Of): placement is Fitted<Of> {
  return placement.fit !== null;
}

/** Whether the flavor depends on a pin that podfit will not write, because `apply` is off. */
export function lacksPin({ fit, apply }: Pick<Placement, 'fit' | 'apply'>): boolean {
  return fit !== null && fit.takesPin && fit.userPin === undefined && apply === 'off';
}

/** A new value for one request or limit. */
export interface Change {
  readonly block: Requirements;
  readonly list: ListName;
  readonly resource: Resource;
  readonly amount: Quantity;
}

export interface NewFigures {
  /** The first words of the suggestion, such as `raise the requests`. */
  readonly verb: string;
  readonly set: readonly Change[];
  /** The values are only an example, because only the user knows the right ones. */
  readonly isExample?: boolean;
}

/**
 * A suggestion that a platform gives only as a goal. The rules find the edits that reach it, by sizing the changed pod.
 */
export type Goal =
  | { readonly cutToward: readonly Flavor[] }
  | { readonly pinTo: Flavor }
  | { readonly state: readonly Resource[]; readonly from: Flavor }
  | NewFigures;

export interface PlatformNote extends Pick<Note, 'message' | 'path'> {
  readonly waysOut?: readonly (WayOut | Goal | undefined)[];
}

/** The facts about a platform that do not depend on the settings. */
export interface Profile {
  readonly id: string;
  /** The name in messages. */
  readonly name: string;
  /** The name with the vendor, for a first mention. */
  readonly title: string;
  /** The workload kinds of the platform's own API. */
  readonly kinds: readonly Kind[];
  /** The keys of the annotations and labels that affect the size. */
  readonly markers: readonly string[];
  /** The pod fields and environment variables that the platform reads, apart from the resources. */
  readonly fields: readonly string[];
  /** Matches every key of the vendor, if it has more than those in `sizingKeys`. */
  readonly keyFamily?: RegExp;
  /** Labels that send a pod to the platform. */
  readonly selects: Readonly<Record<string, string>>;
  /** The words for a pod that nothing sends to the platform. */
  readonly unselected: string;
  /** The annotation with which a pod accepts a `gated` flavor. */
  readonly optIn?: string;
  /** This is undefined if the platform has no annotation that chooses a size. */
  readonly pin: PinForm | undefined;
  /** The annotations that podfit may write. */
  readonly written: readonly string[];
  /**
   * What happens to a running pod whose resources change. `inFull` is for a resize plan, and `inShort` for other
   * messages.
   */
  readonly onResize: { readonly inFull: string; readonly inShort: string };
  /**
   * The settings under the platform's id, apart from `prices`. `sampleSettings` are their lines in a new podfit.yaml.
   */
  readonly settings: Readonly<Record<string, Described>>;
  readonly sampleSettings: readonly string[];
  /**
   * The platform's documentation, by rule id. A platform-specific rule runs only on the platforms that have a page for
   * it.
   */
  readonly pages: Readonly<Record<string, RulePage>>;
}

/**
 * Whether an annotation, label, field or environment variable with this name may change a pod's size on the platform.
 */
export function bearsOnSize({ markers, written, fields, keyFamily }: Profile, name: string): boolean {
  return [markers, written, fields].some((names) => names.includes(name)) || keyFamily?.test(name) === true;
}

/** A serverless platform with its settings. Sizing calls `readInput`, `adjust`, `needOf` and `fitOf`, in that order. */
export interface Platform<Own extends Arrival = Arrival> {
  readonly profile: Profile;
  /** The flavors. This is empty if the platform has no fixed sizes. */
  readonly catalog: Catalog;
  /** The most containers in a pod. Init containers do not count, unless they are sidecars. */
  readonly maxContainers: number;
  /**
   * Decides whether the pod runs on the platform. The result must not depend on CPU or memory, because it is reused
   * when podfit sizes the pod again with other quantities.
   */
  receive(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): Own;
  /**
   * Applies the platform's changes at admission, before validation and quotas. It returns the same pod if there are
   * none.
   */
  adjust(pod: Pod, arrival: Own): Pod;
  /** Computes the need of the admitted pod. */
  needOf(pod: Pod, arrival: Own): Need;
  /** Finds the flavor that is billed, or the reason why the pod is refused. */
  fitOf(need: Need, pod: Pod, arrival: Own): Fit;
  /**
   * Returns the sizes that a suggestion can aim for, sorted like a catalog. Without fixed sizes, it returns a few
   * useful ones.
   */
  sizesFor(placement: Fitted<Placement<Own>>, cap: Ceiling): Catalog;
  /**
   * Returns the value that each annotation in `writtenKeys` should have, or undefined if podfit leaves the pod
   * unchanged.
   */
  annotationsFor(placement: Fitted<Placement<Own>>): Readonly<Record<string, string | undefined>> | undefined;
  /** Runs the platform's own check for a rule. No suggestion may lead to a flavor above the cap. */
  notesFor(rule: string, placement: Placement<Own>, cap: Ceiling): readonly PlatformNote[];
  /** Returns a sentence that the user should read along with the granted flavor, if there is one. */
  caveatOn(placement: Fitted<Placement<Own>>): string | undefined;
  /** Lists what podfit assumed for this pod where the vendor's documentation is silent. */
  decisionsIn(placement: Fitted<Placement<Own>>): string[];
  /** The part of a flavor's memory that containers can use. */
  usableMemory(flavor: Flavor): Quantity;
  /** Returns the lines that `podfit flavors` prints with the catalog, or in place of it. */
  remarksOnSizes(): string[];
}
