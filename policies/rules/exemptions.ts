import { matchesWildcards } from '../util/wildcards';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';

/** An entry of the setting `exemptions`. It lowers one rule's findings on the matching workloads to info. */
export interface Exemption {
  readonly rule: string;
  /** `namespace/name`, with `*` as a wildcard. */
  readonly workload: string;
  readonly reason: string;
  /** The last day on which the exemption applies, as YYYY-MM-DD in UTC. */
  readonly expires?: string;
}

export interface ExemptionOptions {
  readonly exemptions: readonly Exemption[];
  /** The date that `expires` is compared with, as YYYY-MM-DD in UTC. */
  readonly today: string;
}

export interface ExemptionMatch {
  readonly exemption: Exemption;
  readonly isExpired: boolean;
}

/**
 * Finds the exemption that covers a workload for a rule. Failing that, it finds an expired one, so that the finding can
 * say why it is back.
 */
export function findExemption(
  rule: string,
  { namespace, name }: Identity,
  options: ExemptionOptions,
): ExemptionMatch | undefined {
  let expired: ExemptionMatch | undefined;
  for (const exemption of options.exemptions) {
    if (exemption.rule !== rule || !matchesWildcards(exemption.workload, `${namespace ?? DEFAULT_NAMESPACE}/${name}`))
      continue;
    if (exemption.expires === undefined || options.today <= exemption.expires) return { exemption, isExpired: false };
    expired ??= { exemption, isExpired: true };
  }
  return expired;
}

export function isExempt(rule: string, object: Identity, options: ExemptionOptions): boolean {
  return findExemption(rule, object, options)?.isExpired === false;
}

export function describeExemption({ exemption: { reason, expires }, isExpired }: ExemptionMatch): string {
  if (isExpired) return `Its exemption (${reason}) expired on ${expires ?? ''}.`;
  return `Exempt${expires === undefined ? '' : ` until ${expires}`} (${reason}).`;
}
