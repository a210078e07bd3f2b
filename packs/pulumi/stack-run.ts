import { planAllFlavorEdits, checkObjectsEarly, buildReport, createSizer } from '../../policies';
import type { Edit } from '../../policies/util/edit';
import { quoteQuantitiesOnly } from '../../policies/kubernetes/field-reader';
import type { Report } from '../../policies/report/report';
import { listSizingCaveats } from '../../policies/report/summary';
import { FIRST_RULE_IDS } from '../../policies/rules';
import { BUDGET_RULE } from '../../policies/rules/budget';
import type { Finding } from '../../policies/rules/finding';
import type { Rule } from '../../policies/rules/rule';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { Inventory } from '../../policies/workloads/inventory';
import type { FoundObject } from '../../policies/workloads/objects';
import { findUnexpandedComponents } from './components';
import { warnOfReplacement } from './preview-table';
import { isKubernetes, readResource, type PulumiResource } from './resource';
import { findStackFlavorChange } from './stack-flavor';

interface CheckedResource {
  readonly objects: readonly FoundObject[];
  readonly findings: readonly Finding[];
  /** The policies that have read this result. If one asks again, Pulumi is analysing the resource again. */
  readonly readers: Set<string>;
}

/** A finding that needs the whole stack. `urn` is the resource that it is about, if there is one. */
export interface StackFinding extends Finding {
  readonly urn?: string;
}

export interface StackResult {
  readonly report: Report;
  /** The findings that no resource policy has reported already. */
  readonly findings: readonly StackFinding[];
}

/**
 * Custom rules and the rules of the first release are resource policies. Newer rules are only stack policies, because
 * Pulumi decodes every resource again for each resource policy, which is slow.
 */
export function isResourcePolicy({ id, isCustom }: Rule): boolean {
  return isCustom ?? (FIRST_RULE_IDS.includes(id) && id !== BUDGET_RULE);
}

/** The state that a pack's policies share, so that each resource is checked once and not once for each policy. */
export class StackRun {
  private readonly checked = new Map<string, CheckedResource>();
  private readonly overrides = new Map<string, string>();
  private result: { readonly stack: StackResult; readonly readers: Set<string> } | undefined;
  private config: Config;

  constructor(private settings: Settings) {
    this.config = configureForPulumi(settings);
  }

  /**
   * Applies a setting from Pulumi's own policy config. Pulumi analyses the stack and the providers before any workload,
   * so the setting arrives before the remediation needs it.
   */
  override(key: keyof Settings, value: unknown): void {
    if (value === undefined || this.overrides.get(key) === JSON.stringify(value)) return;
    const settings = { ...this.settings, [key]: value };
    this.config = configureForPulumi(settings);
    this.settings = settings;
    this.overrides.set(key, JSON.stringify(value));
    this.result = undefined;
  }

  /** Runs no rules: edits do not depend on them, and they run once, on the edited resource. */
  computeEdits(resource: PulumiResource): Edit[] {
    return planAllFlavorEdits(this.createInventory(readResource(resource, this.config)), this.config);
  }

  getResourceFindings(resource: PulumiResource, policy: string): readonly Finding[] {
    let known = this.checked.get(resource.urn);
    if (known === undefined || known.readers.has(policy)) {
      known = this.checkResource(resource);
      this.checked.set(resource.urn, known);
      this.result = undefined;
    }
    known.readers.add(policy);
    return known.findings;
  }

  /** Whether the stack was already checked for another policy, and that check found nothing for this one. */
  isSilent(policy: string): boolean {
    const { result } = this;
    return (
      result !== undefined && !result.readers.has(policy) && result.stack.findings.every(({ rule }) => rule !== policy)
    );
  }

  /** Checks the whole stack for the first policy that asks, and gives the other policies the same result. */
  getStackResult(resources: readonly PulumiResource[], policy: string): StackResult {
    if (this.result === undefined || this.result.readers.has(policy))
      this.result = { stack: this.checkStack(resources), readers: new Set() };
    this.result.readers.add(policy);
    return this.result.stack;
  }

  /**
   * Pulumi gives a stack policy the resources' outputs, so the inputs that resource policies read are used if present.
   */
  private checkStack(resources: readonly PulumiResource[]): StackResult {
    const { config } = this;
    const sorted = resources.toSorted((a, b) => (a.urn < b.urn ? -1 : 1));
    const inventory = new Inventory(config);
    const reported = new Set<string>();
    const owners = sorted.filter(isKubernetes).flatMap((resource) => {
      const { objects, findings } = this.checked.get(resource.urn) ?? this.checkResource(resource);
      for (const { message } of findings) reported.add(message);
      return inventory.add(objects).map(() => ({ urn: resource.urn, findings }));
    });
    inventory.add(findUnexpandedComponents(sorted));

    const sizeAlone = inventory.clusterObjects.length > 0 ? createSizer(new Inventory(config), config) : undefined;
    const changes: (Finding | undefined)[] = [];
    const report = buildReport(inventory, config, {
      listNotes(sizing, item) {
        changes.push(sizeAlone && findStackFlavorChange(sizeAlone(item), sizing));
        return [...warnOfReplacement(sizing), ...listSizingCaveats(sizing)];
      },
    });
    const workloadFindings = owners.flatMap(({ urn, findings: given }, row) =>
      selectStackFindings(report.workloads[row]?.findings ?? [], given, changes[row]).map((finding) => ({
        ...finding,
        urn,
      })),
    );
    return {
      report,
      findings: [...workloadFindings, ...report.findings.filter(({ message }) => !reported.has(message))],
    };
  }

  private checkResource(resource: PulumiResource): CheckedResource {
    const objects = readResource(resource, this.config);
    const config = { ...this.config, rules: this.config.rules.filter(isResourcePolicy) };
    return { objects, findings: checkObjectsEarly(this.createInventory(objects), config), readers: new Set() };
  }

  private createInventory(objects: readonly FoundObject[]): Inventory {
    const inventory = new Inventory(this.config);
    inventory.add(objects);
    return inventory;
  }
}

/**
 * Drops the findings that a resource policy already reported for the same rule and field, even if their quantities
 * differ in the stack. The flavor `change` replaces the finding of its own rule.
 */
function selectStackFindings(
  all: readonly Finding[],
  given: readonly Finding[],
  change: Finding | undefined,
): Finding[] {
  const unreported = all.filter(({ rule, path }) => !given.some((other) => other.rule === rule && other.path === path));
  if (change === undefined) return unreported;
  const own = unreported.find(({ rule }) => rule === change.rule);
  return [...unreported.filter((finding) => finding !== own), { ...change, exemption: own?.exemption }];
}

/**
 * Turns no rule off in the engine, because Pulumi decides which policies run and its config may enable one again.
 * Secrets reach a policy as plain strings, so messages quote no text that could be a secret.
 */
function configureForPulumi(settings: Settings): Config {
  const config = configure(settings);
  const levels = new Map(
    config.rules.map(({ id, level }) => [
      id,
      config.levels.get(id) === 'off' ? level : (config.levels.get(id) ?? level),
    ]),
  );
  return { ...config, levels, quote: quoteQuantitiesOnly, createsAll: true };
}
