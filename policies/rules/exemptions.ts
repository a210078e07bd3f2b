import type { Identity } from '../workloads/read-workload';
import { DEFAULT_NAMESPACE } from './cap';
import type { Config } from '../settings/config';
import type { Exemption } from '../settings/settings';

export interface Standing {
  readonly exemption: Exemption;
  readonly isExpired: boolean;
}

/** The exemption that covers a workload for a rule, or failing that one that used to. */
export function findExemption(rule: string, { namespace, name }: Identity, config: Config): Standing | undefined {
  let expired: Standing | undefined;
  for (const exemption of config.exemptions) {
    if (exemption.rule !== rule || !matches(exemption.workload, `${namespace ?? DEFAULT_NAMESPACE}/${name}`)) continue;
    if (exemption.expires === undefined || config.today <= exemption.expires) return { exemption, isExpired: false };
    expired ??= { exemption, isExpired: true };
  }
  return expired;
}

export function describeStanding({ exemption: { reason, expires }, isExpired }: Standing): string {
  if (isExpired) return `Its exemption (${reason}) expired on ${expires ?? ''}.`;
  return `Exempt${expires === undefined ? '' : ` until ${expires}`} (${reason}).`;
}

function matches(pattern: string, text: string): boolean {
  const literals = pattern.split(/\*+/).map((literal) => literal.replace(/[^\w/-]/g, '\\$&'));
  return new RegExp(`^${literals.join('.*')}$`, 's').test(text);
}
