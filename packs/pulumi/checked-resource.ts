import { checkObjectsEarly, Inventory, type Config } from '../../policies';
import { FIRST_RULE_IDS } from '../../policies/rules';
import { BUDGET_RULE } from '../../policies/rules/budget';
import type { Finding } from '../../policies/rules/finding';
import type { Rule } from '../../policies/rules/rule';
import type { FoundObject } from '../../policies/workloads/objects';
import type { Place } from '../../policies/workloads/place';
import type { Workload } from '../../policies/workloads/workload';

/** A finding with the resource and the workload that it is about, if there is one. */
export interface ResourceFinding {
  readonly finding: Finding;
  readonly urn?: string;
  readonly workload?: Workload;
}

/**
 * Custom rules and the rules of the first release can stop a resource before it is created. The other rules wait for
 * the whole stack, whose LimitRanges, Namespaces and autoscalers may change their result.
 */
export function isResourcePolicy({ id, isCustom }: Rule): boolean {
  return isCustom ?? (FIRST_RULE_IDS.includes(id) && id !== BUDGET_RULE);
}

/** The policy of a rule that is info by default reports nothing, unless podfit's settings raise the rule. */
export function canReport({ id, level }: Pick<Rule, 'id' | 'level'>, { levels }: Config): boolean {
  return level !== 'info' || levels.get(id) !== 'info';
}

/** The objects of one resource, and what the resource policies find in them without the rest of the stack. */
export class CheckedResource {
  private found: readonly ResourceFinding[] | undefined;

  constructor(
    readonly urn: string,
    readonly objects: readonly FoundObject[],
    readonly place: Place,
    private readonly config: Config,
  ) {}

  get findings(): readonly ResourceFinding[] {
    return (this.found ??= this.check());
  }

  /** Checks one object at a time, because a Helm release or a List may hold many workloads. */
  private check(): ResourceFinding[] {
    const { urn, objects, place } = this;
    const rules = this.config.rules.filter((rule) => isResourcePolicy(rule) && canReport(rule, this.config));
    const config = { ...this.config, rules };
    const clusterObjects = objects.filter(({ type }) => type === 'cluster');
    return objects.flatMap((object) => {
      if (object.type === 'cluster') return [];
      const inventory = new Inventory(config);
      inventory.add([object, ...clusterObjects], place);
      const workload = object.type === 'workload' ? object.workload : undefined;
      return checkObjectsEarly(inventory, config).map((finding) => ({ finding, urn, workload }));
    });
  }
}
