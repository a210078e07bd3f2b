import { buildReport } from '../../policies';
import { printable } from '../../policies/util/printable';
import { splitFindingText } from '../../policies/report/finding-text';
import { listAllFindings, type LocatedFinding } from '../../policies/report/report';
import { formatSummary } from '../../policies/report/summary';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { validateSettings } from '../../policies/settings/validate';
import { Inventory } from '../../policies/workloads/inventory';
import { withClusterFiles } from '../settings/cluster-files';
import { listCdk8sNotes } from './plus-defaults';

interface Violation {
  readonly ruleName: string;
  readonly recommendation: string;
  readonly fix: string;
  readonly violatingResources: { resourceName: string; locations: string[]; manifestPath: string }[];
}

/** The part of cdk8s-cli's validation context that podfit uses. It is declared here to avoid depending on the CLI. */
export interface ValidationContext {
  readonly manifests: readonly string[];
  readonly logger: { log(message: string): void };
  readonly report: {
    addViolation(violation: Violation): void;
    submit(status: 'success' | 'failure', metadata?: Record<string, string>): void;
  };
  parseManifest(manifestPath: string): unknown[];
}

/** A plugin for `validations` in cdk8s.yaml. It only checks, and edits nothing. Its `properties` are podfit's settings. */
export class PodfitValidation {
  private readonly config: Config;

  constructor(properties?: Settings) {
    // cdk8s runs in the folder of cdk8s.yaml, so paths in the settings are relative to it.
    this.config = configure(withClusterFiles(validateSettings(properties), '.'));
  }

  validate(context: ValidationContext): Promise<void> {
    const inventory = new Inventory(this.config);
    for (const file of context.manifests) {
      for (const object of context.parseManifest(file)) inventory.read(object, { file });
    }
    const report = buildReport(inventory, this.config, { listNotes: listCdk8sNotes });
    for (const line of formatSummary(report)) context.logger.log(line);
    const reported = listAllFindings(report).filter(({ level }) => level !== 'info');
    for (const finding of reported) context.report.addViolation(toViolation(finding));
    const errors = reported.filter(({ level }) => level === 'error').length;
    // cdk8s violations have no severity. A violation submitted with 'success' acts as a warning.
    context.report.submit(errors > 0 ? 'failure' : 'success', {
      Errors: String(errors),
      Warnings: String(reported.length - errors),
    });
    return Promise.resolve();
  }
}

function toViolation(finding: LocatedFinding): Violation {
  const { rule, level, path, file, workload } = finding;
  const { cause, suggestions } = splitFindingText(finding);
  const resourceName = printable(workload?.name ?? '');
  return {
    ruleName: rule,
    recommendation: `${level}: ${cause.map(({ text }) => text).join(' ')}`,
    fix: [...suggestions.map(({ text }) => text), `\`podfit explain ${rule}\` has an example.`].join('\n    '),
    violatingResources:
      file === undefined ? [] : [{ resourceName, locations: [printable(path ?? '.')], manifestPath: file }],
  };
}
