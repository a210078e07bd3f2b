import { WildcardIndex } from '../util/wildcards';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';

/** An entry of the setting `exemptions`. It lowers one rule's findings on the matching workloads to info. */
export interface Exemption {
  readonly rule: string;
  /** `namespace/name`, with `*` as a wildcard. Pulumi's resource name may stand for the name. Or a construct path. */
  readonly workload: string;
  readonly reason: string;
  /** The last day on which the exemption applies, as YYYY-MM-DD in UTC. */
  readonly expires?: string;
}

interface NumberedExemption {
  readonly exemption: Exemption;
  /** Its index in the setting. */
  readonly position: number;
}

/** The exemptions, arranged so that an organisation's thousands are not each tried on every workload. */
export class ExemptionIndex {
  private readonly byRule = new Map<string, WildcardIndex<NumberedExemption>>();

  constructor(readonly all: readonly Exemption[] = []) {
    for (const [position, exemption] of all.entries()) {
      const patterns = this.byRule.get(exemption.rule) ?? new WildcardIndex();
      patterns.add(exemption.workload, { exemption, position });
      this.byRule.set(exemption.rule, patterns);
    }
  }

  /** Returns the object's exemptions from a rule, expired or not, in the order of the setting. */
  findAll(rule: string, object: Identity): Exemption[] {
    const patterns = this.byRule.get(rule);
    const matches = patterns ? matchNames(patterns, object) : [];
    return matches.sort((a, b) => a.position - b.position).map(({ exemption }) => exemption);
  }

  listUnmatched(objects: readonly Identity[]): NumberedExemption[] {
    const matched = new Set<number>();
    for (const patterns of this.byRule.values()) {
      for (const object of objects) for (const { position } of matchNames(patterns, object)) matched.add(position);
    }
    return this.all.flatMap((exemption, position) => (matched.has(position) ? [] : { exemption, position }));
  }
}

/** Tries the object's Kubernetes name, and the names that its host knows it by. */
function matchNames(patterns: WildcardIndex<NumberedExemption>, object: Identity): NumberedExemption[] {
  const { name, resource, construct } = object;
  const namespace = object.namespace ?? DEFAULT_NAMESPACE;
  const matches = patterns.findAll(`${namespace}/${name}`);
  if (resource !== undefined) matches.push(...patterns.findAll(`${namespace}/${resource.name}`));
  // A cdk8s-plus construct holds its object as a child named Resource, which the user never writes.
  for (const path of construct === undefined ? [] : new Set([construct, construct.replace(/\/Resource$/, '')])) {
    // A path may follow a namespace. A pattern with one slash is not read that way: `ml/train-*` means names, not charts.
    const inNamespace = patterns.findAll(`${namespace}/${path}`);
    matches.push(
      ...patterns.findAll(path),
      ...inNamespace.filter(({ exemption }) => /\/.*\//.test(exemption.workload)),
    );
  }
  return matches;
}

export interface ExemptionOptions {
  readonly exemptions: ExemptionIndex;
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
export function findExemption(rule: string, object: Identity, options: ExemptionOptions): ExemptionMatch | undefined {
  const matching = options.exemptions.findAll(rule, object);
  const inForce = matching.find(({ expires }) => expires === undefined || options.today <= expires);
  const exemption = inForce ?? matching[0];
  return exemption && { exemption, isExpired: inForce === undefined };
}

export function isExempt(rule: string, object: Identity, options: ExemptionOptions): boolean {
  return findExemption(rule, object, options)?.isExpired === false;
}

export function describeExemption({ exemption: { reason, expires }, isExpired }: ExemptionMatch): string {
  if (isExpired) return `Its exemption (${reason}) expired on ${expires ?? ''}.`;
  return `Exempt${expires === undefined ? '' : ` until ${expires}`} (${reason}).`;
}
