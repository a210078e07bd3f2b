import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import type { Catalog, Flavor } from '../catalog';
import type { Ceiling } from '../ceiling';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Arrival, Fitted, Placement, Platform, PlatformNote, Profile } from '../platform';

/** A platform's own checks, by the id of the rule that reports them. */
export type NotesByRule<Own extends Arrival> = Readonly<
  Record<string, (placement: Placement<Own>, cap: Ceiling) => readonly PlatformNote[]>
>;

/** Something that podfit assumes where the vendor is silent, and a test for whether it affects a pod. */
export type Decision<Own extends Arrival> = readonly [string, (placement: Fitted<Placement<Own>>) => boolean];

/**
 * Default methods for a platform that has one list of sizes, does not change pods, and needs no annotations from
 * podfit.
 */
export abstract class BasePlatform<Own extends Arrival> implements Platform<Own> {
  abstract readonly profile: Profile;
  abstract readonly catalog: Catalog;
  readonly maxContainers: number = Infinity;
  protected abstract readonly notes: NotesByRule<Own>;
  protected abstract readonly decisions: readonly Decision<Own>[];

  abstract receive(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): Own;
  abstract needOf(pod: Pod, arrival: Own): Need;
  abstract fitOf(need: Need, pod: Pod, arrival: Own): Fit;
  abstract remarksOnSizes(): string[];

  adjust(pod: Pod, arrival: Own): Pod;
  adjust(pod: Pod): Pod {
    return pod;
  }

  sizesFor(placement: Fitted<Placement<Own>>, cap: Ceiling): Catalog;
  sizesFor(): Catalog {
    return this.catalog;
  }

  annotationsFor(placement: Fitted<Placement<Own>>): Readonly<Record<string, string | undefined>> | undefined;
  annotationsFor(): undefined {
    return undefined;
  }

  notesFor(rule: string, placement: Placement<Own>, cap: Ceiling): readonly PlatformNote[] {
    return this.notes[rule]?.(placement, cap) ?? [];
  }

  caveatOn(placement: Fitted<Placement<Own>>): string | undefined;
  caveatOn(): undefined {
    return undefined;
  }

  decisionsIn(placement: Fitted<Placement<Own>>): string[] {
    return this.decisions.flatMap(([text, applies]) => (applies(placement) ? text : []));
  }

  usableMemory({ amounts }: Flavor): Quantity {
    return amounts.memory;
  }
}
