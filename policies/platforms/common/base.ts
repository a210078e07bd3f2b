import type { Pod } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { Catalog, Flavor } from '../catalog';
import type { Ceiling } from '../ceiling';
import type { Arrival, Fitted, Placement, Platform, PlatformNote } from '../platform';

/** A check for each rule that a platform has words for. */
export type NotesByRule<Own extends Arrival> = Readonly<
  Record<string, (placement: Placement<Own>, cap: Ceiling) => readonly PlatformNote[]>
>;

/** A decision of podfit's, and whether it bears on a result. */
export type Decision<Own extends Arrival> = readonly [string, (placement: Fitted<Placement<Own>>) => boolean];

/** The answers of a platform that has one list of sizes, changes no pod, and has nothing written on one. */
export abstract class BasePlatform<Own extends Arrival> implements Omit<
  Platform<Own>,
  'profile' | 'receive' | 'needOf' | 'fitOf' | 'remarksOnSizes'
> {
  abstract readonly catalog: Catalog;
  readonly maxContainers: number = Infinity;
  protected abstract readonly notes: NotesByRule<Own>;
  protected abstract readonly decisions: readonly Decision<Own>[];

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
