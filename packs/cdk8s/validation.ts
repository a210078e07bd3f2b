import { inspect } from '../../policies/inspect';
import { allFindings, type PlacedFinding } from '../../policies/report/report';
import { formatSummary, withNotes } from '../../policies/report/summary';
import { Survey } from '../../policies/report/survey';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { printable } from '../../policies/basics/printable';
import { notesOnPlusDefaults } from './plus-defaults';

interface Violation {
  readonly ruleName: string;
  readonly recommendation: string;
  readonly fix: string;
  readonly violatingResources: { resourceName: string; locations: string[]; manifestPath: string }[];
}

/** The part of cdk8s-cli's context that is used here, spelt out so that podfit need not depend on the CLI. */
export interface ValidationContext {
  readonly manifests: readonly string[];
  readonly logger: { log(message: string): void };
  readonly report: {
    addViolation(violation: Violation): void;
    submit(status: 'success' | 'failure', metadata?: Record<string, string>): void;
  };
  parseManifest(manifestPath: string): unknown[];
}

/** A check-only gate for `validations` in cdk8s.yaml. Its `properties` are podfit's settings. */
export class PodfitValidation {
  private readonly config: Config;

  constructor(properties?: Settings) {
    this.config = configure(properties);
  }

  validate(context: ValidationContext): Promise<void> {
    const survey = new Survey(this.config);
    for (const file of context.manifests) {
      for (const object of context.parseManifest(file)) {
        survey.record(withNotes(inspect(object, this.config, 'as-written'), notesOnPlusDefaults), { file });
      }
    }
    const report = survey.report();
    for (const line of formatSummary(report)) context.logger.log(line);
    const complaints = allFindings(report).filter(({ level }) => level !== 'info');
    for (const finding of complaints) context.report.addViolation(violationOf(finding));
    const errors = complaints.filter(({ level }) => level === 'error').length;
    // A violation has no severity: one that is submitted with success acts as a warning.
    context.report.submit(errors > 0 ? 'failure' : 'success', {
      Errors: String(errors),
      Warnings: String(complaints.length - errors),
    });
    return Promise.resolve();
  }
}

function violationOf({ rule, level, message, path, file, workload }: PlacedFinding): Violation {
  const resourceName = printable(workload?.name ?? '');
  return {
    ruleName: rule,
    recommendation: `${level}: ${message}`,
    fix: `Follow the recommendation. \`podfit explain ${rule}\` has an example.`,
    violatingResources:
      file === undefined ? [] : [{ resourceName, locations: [printable(path ?? '.')], manifestPath: file }],
  };
}
