import type { Edit } from '../../policies/basics/edit';
import { editsIn, type Inspection } from '../../policies/inspect';
import { quoteFigures } from '../../policies/kubernetes/field-reader';
import type { Report } from '../../policies/report/report';
import { withNotes } from '../../policies/report/summary';
import { Survey } from '../../policies/report/survey';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { inspectUnexpanded } from './components';
import { notesOnReplacement } from './preview-table';
import { inspectResource, isKubernetes, type Resource } from './resource';

interface Inspected {
  readonly inspection: Inspection;
  /** The policies that have read it. When one comes again, Pulumi is analysing the resource anew. */
  readonly readers: Set<string>;
}

export interface StackResult {
  readonly report: Report;
  readonly inspections: readonly Inspection[];
}

/** What the policies of one pack share, so that a resource is sized once and not once a policy. */
export class StackRun {
  private readonly inspected = new Map<string, Inspected>();
  private readonly overrides = new Map<string, string>();
  private result: { readonly stack: StackResult; readonly readers: Set<string> } | undefined;
  private config: Config;
  private withoutRules: Config | undefined;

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
    this.withoutRules = undefined;
    this.settings = settings;
    this.overrides.set(key, JSON.stringify(value));
    this.result = undefined;
  }

  /** Edits do not depend on the rules, which run once, on the edited resource. */
  editsFor(resource: Resource): Edit[] {
    this.withoutRules ??= { ...this.config, rules: [] };
    return editsIn(inspectResource(resource, this.withoutRules));
  }

  inspect(resource: Resource, policy: string): Inspection {
    let known = this.inspected.get(resource.urn);
    if (known === undefined || known.readers.has(policy)) {
      known = { inspection: inspectResource(resource, this.config), readers: new Set() };
      this.inspected.set(resource.urn, known);
      this.result = undefined;
    }
    known.readers.add(policy);
    return known.inspection;
  }

  /** A stack policy is given outputs, so the inputs that were already inspected come first. */
  conclude(resources: readonly Resource[], policy: string): StackResult {
    if (this.result === undefined || this.result.readers.has(policy)) {
      const sorted = resources.toSorted((a, b) => (a.urn < b.urn ? -1 : 1));
      const inspections = sorted
        .filter(isKubernetes)
        .map((resource) => this.inspected.get(resource.urn)?.inspection ?? inspectResource(resource, this.config));
      const survey = new Survey(this.config);
      for (const inspection of inspections) survey.record(withNotes(inspection, notesOnReplacement));
      for (const inspection of inspectUnexpanded(sorted, this.config)) survey.record(inspection);
      this.result = { stack: { report: survey.report(), inspections }, readers: new Set() };
    }
    this.result.readers.add(policy);
    return this.result.stack;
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
