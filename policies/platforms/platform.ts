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

/** Whether a pod meets a Kubernetes API server on its way to the platform. */
export type Route = 'kubernetes' | 'direct';

/** Whether every pod goes to the platform, or only one that asks to. */
export type Scope = 'all' | 'labelled';

/** Why a pod does not run on the platform. `not-labelled` is any pod that nothing sends there. */
export type Skip = 'daemon-set' | 'labelled-off' | 'not-labelled' | 'helm-test';

/** What podfit writes on a pod that is rounded up. */
export type Apply = 'auto' | 'pin' | 'off';

/** What a platform makes of a workload before admission. It may add what it read, and gets that back later. */
export interface Arrival {
  readonly route: Route;
  readonly skip: Skip | undefined;
  /** Why podfit cannot size a pod that runs here. The message ends the sentence "… is not sized: ". */
  readonly unsized?: Note;
  /** Containers that the platform adds after admission. */
  readonly added: readonly Container[];
  /** Annotations and labels of the platform's whose value cannot be read. */
  readonly invalid: readonly Note[];
  /** As a workload's own: figures that cannot be decoded, and values that the host does not know yet. */
  readonly problems: readonly Note[];
  readonly unknowns: readonly Path[];
  readonly placeholders: readonly Placeholder[];
}

/** Returns what a reader has collected, for a pod that comes through Kubernetes and gets no added containers. */
export function inputFrom({ invalid, problems, unknowns, placeholders }: MetadataReader): Omit<Arrival, 'skip'> {
  return { route: 'kubernetes', added: [], invalid, problems, unknowns, placeholders };
}

/** The part of a Sizing that a platform has a say in. */
export interface Placement<Own extends Arrival = Arrival> {
  readonly workload: Workload;
  readonly arrival: Own;
  readonly skip: Skip | undefined;
  /** The pod as the platform receives it: admitted, and with the containers that it adds. */
  readonly pod: Pod | null;
  /** What the platform rounds up. */
  readonly need: Need | null;
  /** Null unless the pod is valid and runs here. */
  readonly fit: Fit | null;
  readonly hasTooManyContainers: boolean;
  /** What is billed. Null when the pod would be refused, or is not sized. */
  readonly flavor: Flavor | null;
  /** `off` also where this kind of workload cannot be edited. */
  readonly apply: Apply;
}

/** A pod that got as far as the platform's sizes. */
export type Fitted<Of extends Placement> = Of & { readonly pod: Pod; readonly need: Need; readonly fit: Fit };

export function isFitted<Of extends Placement>(placement: Of): placement is Fitted<Of> {
  return placement.fit !== null;
}

/** The flavor rests on a pin, which podfit will not write here. */
export function lacksPin({ fit, apply }: Pick<Placement, 'fit' | 'apply'>): boolean {
  return fit !== null && fit.takesPin && fit.userPin === undefined && apply === 'off';
}

/** A new value for one figure. */
export interface Change {
  readonly block: Requirements;
  readonly list: ListName;
  readonly resource: Resource;
  readonly amount: Quantity;
}

export interface NewFigures {
  /** Starts the way out: `raise the requests`. */
  readonly verb: string;
  readonly set: readonly Change[];
  /** Only the user knows the right ones. */
  readonly isExample?: boolean;
}

/** A way out whose figures take a search. The rules make it, by sizing the changed pod. */
export type Goal =
  | { readonly cutToward: readonly Flavor[] }
  | { readonly pinTo: Flavor }
  | { readonly state: readonly Resource[]; readonly from: Flavor }
  | NewFigures;

export interface PlatformNote extends Pick<Note, 'message' | 'path'> {
  readonly waysOut?: readonly (WayOut | Goal | undefined)[];
}

/** What is known of a platform whatever the settings. */
export interface Profile {
  readonly id: string;
  /** As messages name it. */
  readonly name: string;
  /** With its vendor, for a first mention. */
  readonly title: string;
  /** Its own API's kinds. */
  readonly kinds: readonly Kind[];
  /** The keys of its annotations and labels that bear on a size. */
  readonly markers: readonly string[];
  /** The fields of a pod's spec, and the names of variables, that it reads beside the resources. */
  readonly fields: readonly string[];
  /** Matches any key of its vendor's, where those are more than the `markers`. */
  readonly keyFamily?: RegExp;
  /** Labels that send a pod there. */
  readonly selects: Readonly<Record<string, string>>;
  /** Said of a pod that nothing sends there. */
  readonly unselected: string;
  /** The annotation with which a pod consents to a `gated` flavor. */
  readonly optIn?: string;
  /** Undefined where a size cannot be fixed by an annotation. */
  readonly pin: PinForm | undefined;
  /** The annotations that podfit may write. */
  readonly written: readonly string[];
  /** What becomes of a running pod whose resources change: for a plan of the resize, and beside a mention of one. */
  readonly onResize: { readonly inFull: string; readonly inShort: string };
  /** The keys under its id in the settings, beside `prices`, and lines for those in a new podfit.yaml. */
  readonly settings: Readonly<Record<string, Described>>;
  readonly sampleSettings: readonly string[];
  /** By rule. A rule that is all the platforms' own runs only where it has a page. */
  readonly pages: Readonly<Record<string, RulePage>>;
}

/** Whether a key, a field or a variable of that name may change what a pod comes to there. */
export function bearsOnSize({ markers, written, fields, keyFamily }: Profile, name: string): boolean {
  return [markers, written, fields].some((names) => names.includes(name)) || keyFamily?.test(name) === true;
}

/** A serverless platform under its settings. The methods are the questions that sizing asks, in their order. */
export interface Platform<Own extends Arrival = Arrival> {
  readonly profile: Profile;
  /** Empty where sizes are continuous. */
  readonly catalog: Catalog;
  /** Init containers other than sidecars do not count. */
  readonly maxContainers: number;
  /** Does the pod run here? The answer must not depend on its CPU or memory, since a what-if keeps it. */
  receive(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): Own;
  /** What does it change in the API server, before validation and quotas? The same pod, if nothing. */
  adjust(pod: Pod, arrival: Own): Pod;
  /** What does the admitted pod need? */
  needOf(pod: Pod, arrival: Own): Need;
  /** What is it billed, or why is it refused? */
  fitOf(need: Need, pod: Pod, arrival: Own): Fit;
  /** Which sizes can a way out aim at? Where they are continuous, those worth a cut, in the order of a catalog. */
  sizesFor(placement: Fitted<Placement<Own>>, cap: Ceiling): Catalog;
  /** What should each of the `written` annotations be? Undefined where the pod is left alone. */
  annotationsFor(placement: Fitted<Placement<Own>>): Readonly<Record<string, string | undefined>> | undefined;
  /** What it has to say under a rule whose cause or words are its own. No way out may lead above the cap. */
  notesFor(rule: string, placement: Placement<Own>, cap: Ceiling): readonly PlatformNote[];
  /** What the reader should know about a flavor that is granted, if anything. */
  caveatOn(placement: Fitted<Placement<Own>>): string | undefined;
  /** Those of podfit's decisions that bear on this result, where the vendor is silent. */
  decisionsIn(placement: Fitted<Placement<Own>>): string[];
  /** The part of a flavor's memory that containers can use. */
  usableMemory(flavor: Flavor): Quantity;
  /** Lines to go with the catalog, or in its place. */
  remarksOnSizes(): string[];
}
