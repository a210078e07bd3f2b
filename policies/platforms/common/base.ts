import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import type { Catalog, Flavor } from '../catalog';
import type { Ceiling } from '../ceiling';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { PlatformInput, Fitted, Placement, Platform, PlatformProblem, PlatformProfile } from '../platform';
import type { PodEvidence } from '../size-record';

/** A platform's own checks, by the id of the rule that reports them. */
export type ChecksByRule<Own extends PlatformInput> = Readonly<
  Record<string, (placement: Placement<Own>, cap: Ceiling) => readonly PlatformProblem[]>
>;

/** Something that podfit assumes where the vendor is silent, and a test for whether it affects a pod. */
export type PlatformDecision<Own extends PlatformInput> = readonly [
  string,
  (placement: Fitted<Placement<Own>>) => boolean,
];

/**
 * Default methods for a platform that has one list of sizes, does not change pods, and needs no annotations from
 * podfit.
 */
export abstract class BasePlatform<Own extends PlatformInput> implements Platform<Own> {
  abstract readonly profile: PlatformProfile;
  abstract readonly catalog: Catalog;
  readonly maxContainers: number = Infinity;
  protected abstract readonly checks: ChecksByRule<Own>;
  protected abstract readonly decisions: readonly PlatformDecision<Own>[];

  abstract readInput(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): Own;
  abstract computeNeed(pod: Pod, input: Own): Need;
  abstract fitNeed(need: Need, pod: Pod, input: Own): Fit;
  abstract readRecord(workload: Workload, quote: Quote, controller: Workload | undefined): PodEvidence;
  abstract describeSizes(): string[];

  adjust(pod: Pod, input: Own): Pod;
  adjust(pod: Pod): Pod {
    return pod;
  }

  listCandidateSizes(placement: Fitted<Placement<Own>>, cap: Ceiling): Catalog;
  listCandidateSizes(): Catalog {
    return this.catalog;
  }

  planAnnotations(placement: Fitted<Placement<Own>>): Readonly<Record<string, string | undefined>> | undefined;
  planAnnotations(): undefined {
    return undefined;
  }

  checkRule(rule: string, placement: Placement<Own>, cap: Ceiling): readonly PlatformProblem[] {
    return this.checks[rule]?.(placement, cap) ?? [];
  }

  explainRecord(placement: Fitted<Placement<Own>>, recorded: Flavor): string | undefined;
  explainRecord(): undefined {
    return undefined;
  }

  describeCaveat(placement: Fitted<Placement<Own>>): string | undefined;
  describeCaveat(): undefined {
    return undefined;
  }

  listDecisions(placement: Fitted<Placement<Own>>): string[] {
    return this.decisions.flatMap(([text, applies]) => (applies(placement) ? text : []));
  }

  usableMemory({ amounts }: Flavor): Quantity {
    return amounts.memory;
  }
}
