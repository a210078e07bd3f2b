import { editsIn, findingsIn, reportOn } from '../../policies';
import type { Edit } from '../../policies/basics/edit';
import { quoteFigures } from '../../policies/kubernetes/field-reader';
import type { Report } from '../../policies/report/report';
import { caveatsOn } from '../../policies/report/summary';
import type { Finding } from '../../policies/rules/finding';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { Inventory } from '../../policies/workloads/inventory';
import type { Found } from '../../policies/workloads/objects';
import { findUnexpanded } from './components';
import { notesOnReplacement } from './preview-table';
import { isKubernetes, readResource, type Resource } from './resource';

interface Judged {
  readonly objects: readonly Found[];
  readonly findings: readonly Finding[];
  /** The policies that have read it. When one comes again, Pulumi is analysing the resource anew. */
  readonly readers: Set<string>;
}

export interface StackResult {
  readonly report: Report;
  /** The messages that the resource policies have given already. */
  readonly reported: ReadonlySet<string>;
}

/** What the policies of one pack share, so that a resource is judged once and not once a policy. */
export class StackRun {
  private readonly judged = new Map<string, Judged>();
  private readonly overrides = new Map<string, string>();
  private result: { readonly stack: StackResult; readonly readers: Set<string> } | undefined;
  private config: Config;

  constructor(private settings: Settings) {
    this.config = configureForPulumi(settings);
  }

  /**
   * Takes a setting from Pulumi's own policy config. Pulumi analyses the stack and the providers
   * before any workload, so the remediation has it in time too.
   */
  override(key: keyof Settings, value: unknown): void {
    if (value === undefined || this.overrides.get(key) === JSON.stringify(value)) return;
    const settings = { ...this.settings, [key]: value };
    this.config = configureForPulumi(settings);
    this.settings = settings;
    this.overrides.set(key, JSON.stringify(value));
    this.result = undefined;
  }

  /** Edits do not depend on the rules, which run once, on the edited resource. */
  editsFor(resource: Resource): Edit[] {
    return editsIn(this.inventoryWith(readResource(resource, this.config)), this.config);
  }

  findingsOn(resource: Resource, policy: string): readonly Finding[] {
    let known = this.judged.get(resource.urn);
    if (known === undefined || known.readers.has(policy)) {
      known = this.judge(resource);
      this.judged.set(resource.urn, known);
      this.result = undefined;
    }
    known.readers.add(policy);
    return known.findings;
  }

  /** A stack policy is given outputs, so the inputs that were already read come first. */
  conclude(resources: readonly Resource[], policy: string): StackResult {
    if (this.result === undefined || this.result.readers.has(policy)) {
      const sorted = resources.toSorted((a, b) => (a.urn < b.urn ? -1 : 1));
      const judged = sorted
        .filter(isKubernetes)
        .map((resource) => this.judged.get(resource.urn) ?? this.judge(resource));
      const inventory = this.inventoryWith([...judged.flatMap(({ objects }) => objects), ...findUnexpanded(sorted)]);
      const report = reportOn(inventory, this.config, {
        notesOn: (sizing) => [...notesOnReplacement(sizing), ...caveatsOn(sizing)],
      });
      const reported = new Set(judged.flatMap(({ findings }) => findings.map(({ message }) => message)));
      this.result = { stack: { report, reported }, readers: new Set() };
    }
    this.result.readers.add(policy);
    return this.result.stack;
  }

  private judge(resource: Resource): Judged {
    const objects = readResource(resource, this.config);
    return { objects, findings: findingsIn(this.inventoryWith(objects), this.config), readers: new Set() };
  }

  private inventoryWith(objects: readonly Found[]): Inventory {
    const inventory = new Inventory(this.config);
    inventory.add(objects);
    return inventory;
  }
}

/**
 * No rule is off in the engine: Pulumi decides which policies run, and its config may turn one on again.
 * Secrets reach a policy as plain strings, so no text that could be one is quoted.
 */
function configureForPulumi(settings: Settings): Config {
  const config = configure(settings);
  const levels = new Map(
    config.rules.map(({ id, level }) => [
      id,
      config.levels.get(id) === 'off' ? level : (config.levels.get(id) ?? level),
    ]),
  );
  return { ...config, levels, quote: quoteFigures };
}
