import { matchesWildcards } from '../util/wildcards';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';

export interface Exemption {
  readonly rule: string;
  /** `namespace/name`, with `*` as a wildcard. */
  readonly workload: string;
  readonly reason: string;
  /** The last day on which it holds, as YYYY-MM-DD in UTC. */
  readonly expires?: string;
}

export interface ExemptionOptions {
  readonly exemptions: readonly Exemption[];
  /** YYYY-MM-DD in UTC, against which exemptions expire. */
  readonly today: string;
}

export interface Standing {
  readonly exemption: Exemption;
  readonly isExpired: boolean;
}

/** The exemption that covers a workload for a rule, or failing that one that used to. */
export function findExemption(
  rule: string,
  { namespace, name }: Identity,
  options: ExemptionOptions,
): Standing | undefined {
  let expired: Standing | undefined;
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

export function describeStanding({ exemption: { reason, expires }, isExpired }: Standing): string {
  if (isExpired) return `Its exemption (${reason}) expired on ${expires ?? ''}.`;
  return `Exempt${expires === undefined ? '' : ` until ${expires}`} (${reason}).`;
}
