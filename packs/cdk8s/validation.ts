import { buildReport } from '../../policies';
import { groupBy } from '../../policies/util/group-by';
import { printable } from '../../policies/util/printable';
import { peekText } from '../../policies/kubernetes/field-reader';
import { splitFindingText } from '../../policies/report/finding-text';
import { formatSummary } from '../../policies/report/summary';
import { RULES } from '../../policies/rules';
import type { Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { validateSettings } from '../../policies/settings/validate';
import { Inventory } from '../../policies/workloads/inventory';
import { writeBaseline } from '../settings/baseline-file';
import { resolveSettingPaths } from '../settings/settings-file';
import { listFindingGroups, type FindingGroup } from './finding-groups';
import { listCdk8sNotes } from './plus-defaults';
import { loadProjectConfig, type ProjectConfig } from './project-config';

interface Violation {
  readonly ruleName: string;
  readonly recommendation: string;
  readonly fix: string;
  readonly violatingResources: { resourceName: string; locations: string[]; manifestPath: string }[];
}

/** The part of cdk8s-cli's validation context that podfit uses. It is declared here to avoid depending on the CLI. */
export interface ValidationContext {
  readonly manifests: readonly string[];
  /** The construct path of each object, by the object's name. */
  readonly metadata?: Readonly<Record<string, { readonly path: string }>>;
  readonly logger: { log(message: string): void };
  readonly report: {
    addViolation(violation: Violation): void;
    submit(status: 'success' | 'failure', metadata?: Record<string, string>): void;
  };
  parseManifest(manifestPath: string): unknown[];
}

/** A plugin for `validations` in cdk8s.yaml. It only checks, and edits nothing. */
export class PodfitValidation {
  private readonly project: ProjectConfig;

  /** `properties` are podfit's settings. Without any, it reads PODFIT_CONFIG's file or the nearest podfit.yaml. */
  constructor(properties?: Settings) {
    const given = validateSettings(properties);
    // cdk8s runs in the folder of cdk8s.yaml, so paths in the settings are relative to it.
    this.project = loadProjectConfig(Object.keys(given).length > 0 ? resolveSettingPaths(given, '.') : undefined);
  }

  validate(context: ValidationContext): Promise<void> {
    const { config, sourceLines } = this.project;
    const inventory = readManifests(context, config);
    const report = buildReport(inventory, config, { listNotes: listCdk8sNotes });
    const written = writeBaseline(config, 'update');
    const lines = [...sourceLines, ...formatSummary(report), ...(written === undefined ? [] : [`podfit: ${written}`])];
    for (const line of lines) context.logger.log(line);
    const groups = listFindingGroups(report, inventory);
    for (const group of groups) context.report.addViolation(toViolation(group));
    const reported = groups.flat();
    const errors = reported.filter(({ level }) => level === 'error').length;
    // cdk8s violations have no severity. A violation submitted with 'success' acts as a warning.
    context.report.submit(errors > 0 ? 'failure' : 'success', {
      Errors: String(errors),
      Warnings: String(reported.length - errors),
    });
    return Promise.resolve();
  }
}

function readManifests(context: ValidationContext, config: Config): Inventory {
  const objects = context.manifests.flatMap((file) => context.parseManifest(file).map((value) => ({ file, value })));
  const getName = ({ value }: { readonly value: unknown }): string => peekText(value, 'metadata', 'name') ?? '';
  const byName = groupBy(objects, getName);
  const inventory = new Inventory(config);
  for (const object of objects) {
    const name = getName(object);
    // cdk8s records construct paths by name alone, so the path of a name that objects share may be another object's.
    const construct = byName.get(name)?.length === 1 ? peekText(context.metadata, name, 'path') : undefined;
    inventory.read(object.value, { file: object.file, construct });
  }
  return inventory;
}

function toViolation(group: FindingGroup): Violation {
  const [first] = group;
  const { rule, level } = first;
  const { cause, suggestions } = splitFindingText(first);
  const example = RULES.some(({ id }) => id === rule) ? [`\`podfit explain ${rule}\` has an example.`] : [];
  return {
    ruleName: rule,
    recommendation: `${level}: ${cause.map(({ text }) => text).join(' ')}`,
    fix: [...suggestions.map(({ text }) => text), ...example].join('\n    '),
    violatingResources: group.flatMap(({ file, path, workload }) =>
      file === undefined
        ? []
        : { resourceName: printable(workload?.name ?? ''), locations: [printable(path ?? '.')], manifestPath: file },
    ),
  };
}
