import type { Problem, Suggestion } from '../util/problem';
import type { Path } from '../util/path';
import type { DescribedSchema } from '../util/described-schema';
import type { Quote } from '../kubernetes/field-reader';
import type { Placeholder } from '../kubernetes/placeholder';
import type { Container, ListName, Pod, ResourceBlock } from '../kubernetes/pod';
import type { Quantity, ResourceName } from '../kubernetes/quantity';
import type { PodKind } from '../workloads/kinds';
import type { MetadataReader } from '../workloads/metadata-reader';
import type { Workload } from '../workloads/workload';
import type { Catalog, Flavor } from './catalog';
import type { Ceiling } from './ceiling';
import type { Fit } from './fit';
import type { Need } from './need';
import type { PinForm } from './pin';
import type { RestrictedUse, Restriction } from './restrictions';
import type { RulePage } from './samples';
import type { PodEvidence } from './size-record';

/** Whether a pod passes through a Kubernetes API server on its way to the platform. */
export type Route = 'kubernetes' | 'direct';

/** Whether every pod goes to the platform, or only the pods that are labelled for it. */
export type PodScope = 'all' | 'labelled';

/** Why a pod does not run on the platform. `not-labelled` covers any pod that nothing sends there. */
export type SkipCause = 'daemon-set' | 'labelled-off' | 'not-labelled' | 'helm-test' | 'ordinary-node';

/** What podfit writes on a pod that is rounded up. */
export type ApplyMode = 'auto' | 'pin' | 'off';

/**
 * What a platform reads from a workload before admission. A platform may add fields, which its other methods get back.
 */
export interface PlatformInput {
  readonly route: Route;
  readonly skip: SkipCause | undefined;
  /** Why podfit cannot size a pod that runs on the platform. The message completes the sentence "… is not sized: ". */
  readonly unsized?: Problem;
  /** Whether the platform has already changed the pod, so that it must not be adjusted again. */
  readonly isAdjusted?: boolean;
  /** Containers that the platform adds after admission. */
  readonly added: readonly Container[];
  /** The problems with the platform's annotations and labels whose values cannot be read. */
  readonly invalid: readonly Problem[];
  /** These three are like the workload's own: quantities that cannot be decoded, and values that are not known yet. */
  readonly problems: readonly Problem[];
  readonly unknowns: readonly Path[];
  readonly placeholders: readonly Placeholder[];
}

/** Returns what a reader has collected, for a pod that comes through Kubernetes and gets no added containers. */
export function createPlatformInput({
  invalid,
  problems,
  unknowns,
  placeholders,
}: MetadataReader): Omit<PlatformInput, 'skip'> {
  return { route: 'kubernetes', added: [], invalid, problems, unknowns, placeholders };
}

export interface RecordedSizing {
  readonly path: Path;
  /** The flavor that podfit expected. It is null for a refusal, and undefined if there is nothing to predict from. */
  readonly predicted: Flavor | null | undefined;
}

/** The part of a Sizing that a platform computes or reads. */
export interface Placement<Own extends PlatformInput = PlatformInput> {
  readonly workload: Workload;
  readonly input: Own;
  readonly skip: SkipCause | undefined;
  /** The pod as the platform receives it: after admission, and with the containers that the platform adds. */
  readonly pod: Pod | null;
  /** What the platform rounds up. */
  readonly need: Need | null;
  /** This is null unless the pod is valid and runs on the platform. */
  readonly fit: Fit | null;
  /** What the pod uses that the platform refuses or restricts. */
  readonly restricted: readonly RestrictedUse[];
  readonly hasTooManyContainers: boolean;
  /** The flavor that is billed, or null if the pod would be refused or is not sized. */
  readonly flavor: Flavor | null;
  /** This is set for a pod from a cluster that records its size. `flavor` is then the recorded one. */
  readonly record?: RecordedSizing;
  /** This is also `off` if podfit cannot edit this kind of workload. */
  readonly apply: ApplyMode;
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
export interface QuantityChange {
  readonly block: ResourceBlock;
  readonly list: ListName;
  readonly resource: ResourceName;
  readonly amount: Quantity;
}

export interface QuantityGoal {
  /** The first words of the suggestion, such as `raise the requests`. */
  readonly verb: string;
  readonly set: readonly QuantityChange[];
  /** The values are only an example, because only the user knows the right ones. */
  readonly isExample?: boolean;
}

/**
 * A suggestion that a platform gives only as a goal. The rules find the edits that reach it, by sizing the changed pod.
 */
export type SuggestionGoal =
  | { readonly cutToward: readonly Flavor[] }
  | { readonly pinTo: Flavor }
  | { readonly state: readonly ResourceName[]; readonly from: Flavor }
  | QuantityGoal;

export interface PlatformProblem extends Pick<Problem, 'message' | 'path'> {
  readonly suggestions?: readonly (Suggestion | SuggestionGoal | undefined)[];
}

/** The facts about a platform that do not depend on the settings. */
export interface PlatformProfile {
  readonly id: string;
  /** The name in messages. */
  readonly name: string;
  /** The name with the vendor, for a first mention. */
  readonly title: string;
  /** The workload kinds of the platform's own API. */
  readonly kinds: readonly PodKind[];
  /** The keys of the annotations and labels that affect the size. */
  readonly sizingKeys: readonly string[];
  /** The pod fields and environment variables that the platform reads, apart from the resources. */
  readonly fields: readonly string[];
  /** What the platform refuses or restricts, apart from sizes. */
  readonly restrictions: readonly Restriction[];
  /** Whether a pod that has finished is billed until it is deleted. */
  readonly billsFinishedPods?: boolean;
  /** Matches every key of the vendor, if it has more than those in `sizingKeys`. */
  readonly vendorKeyPattern?: RegExp;
  /** Labels that send a pod to the platform. */
  readonly selectingLabels: Readonly<Record<string, string>>;
  /** The words for a pod that nothing sends to the platform. */
  readonly unselectedText: string;
  /** The annotation with which a pod accepts a `gated` flavor. */
  readonly optIn?: string;
  /** This is undefined if the platform has no annotation that chooses a size. */
  readonly pin: PinForm | undefined;
  /** The annotations that podfit may write. */
  readonly writtenKeys: readonly string[];
  /**
   * What happens to a running pod whose resources change. `inFull` is for a resize plan, and `inShort` for other
   * messages.
   */
  readonly onResize: { readonly inFull: string; readonly inShort: string };
  /**
   * The settings under the platform's id, apart from `prices`. `sampleSettings` are their lines in a new podfit.yaml.
   */
  readonly settings: Readonly<Record<string, DescribedSchema>>;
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
export function affectsSize(
  { sizingKeys, writtenKeys, fields, vendorKeyPattern }: PlatformProfile,
  name: string,
): boolean {
  return (
    [sizingKeys, writtenKeys, fields].some((names) => names.includes(name)) || vendorKeyPattern?.test(name) === true
  );
}

/** A serverless platform with its settings. Sizing calls, in order, `readInput`, `adjust`, `computeNeed` and `fitNeed`. */
export interface Platform<Own extends PlatformInput = PlatformInput> {
  readonly profile: PlatformProfile;
  /** The flavors. This is empty if the platform has no fixed sizes. */
  readonly catalog: Catalog;
  /** The most containers in a pod. Init containers do not count, unless they are sidecars. */
  readonly maxContainers: number;
  /**
   * Decides whether the pod runs on the platform. The result must not depend on CPU or memory, because it is reused
   * when podfit sizes the pod again with other quantities.
   */
  readInput(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): Own;
  /**
   * Applies the platform's changes at admission, before validation and quotas. It returns the same pod if there are
   * none.
   */
  adjust(pod: Pod, input: Own): Pod;
  /** Computes the need of the admitted pod. */
  computeNeed(pod: Pod, input: Own): Need;
  /** Finds the flavor that is billed, or the reason why the pod is refused. */
  fitNeed(need: Need, pod: Pod, input: Own): Fit;
  /**
   * Returns the sizes that a suggestion can aim for, sorted like a catalog. Without fixed sizes, it returns a few
   * useful ones.
   */
  listCandidateSizes(placement: Fitted<Placement<Own>>, cap: Ceiling): Catalog;
  /**
   * Returns the value that each annotation in `writtenKeys` should have, or undefined if podfit leaves the pod
   * unchanged.
   */
  planAnnotations(placement: Fitted<Placement<Own>>): Readonly<Record<string, string | undefined>> | undefined;
  /** Runs the platform's own check for a rule. No suggestion may lead to a flavor above the cap. */
  checkRule(rule: string, placement: Placement<Own>, cap: Ceiling): readonly PlatformProblem[];
  /** Reads what a pod from a cluster shows about its size. `controller` is its owner, if that is in the input. */
  readRecord(workload: Workload, quote: Quote, controller: Workload | undefined): PodEvidence;
  /** Returns a sentence if one of the platform's settings or habits explains why a pod records this flavor. */
  explainRecord(placement: Fitted<Placement<Own>>, recorded: Flavor): string | undefined;
  /** Returns a sentence that the user should read along with the granted flavor, if there is one. */
  describeCaveat(placement: Fitted<Placement<Own>>): string | undefined;
  /** Lists what podfit assumed for this pod where the vendor's documentation is silent. */
  listDecisions(placement: Fitted<Placement<Own>>): string[];
  /** The part of a flavor's memory that containers can use. */
  usableMemory(flavor: Flavor): Quantity;
  /** Returns the lines that `podfit flavors` prints with the catalog, or in place of it. */
  describeSizes(): string[];
}
