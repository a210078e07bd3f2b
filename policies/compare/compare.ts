import { DEFAULT_PLATFORM, findPlatform, PLATFORM_IDS } from '../platforms';
import type { Report, WorkloadReport } from '../report/report';
import type { Config } from '../settings/config';
import type { ComparisonCell, ComparedPlatform, Comparison, ComparisonRow } from './comparison';
import { buildPlatformConfig } from './configs';
import { summarizeComparison } from './summary';

/** One platform and its report. */
interface Column {
  readonly platform: ComparedPlatform;
  readonly report: Report;
}

/**
 * Sizes the same workloads on several platforms. `check` must read the same input under every configuration, because
 * the rows of its reports are matched by index.
 */
export function comparePlatforms(config: Config, check: (config: Config) => Report, ids = PLATFORM_IDS): Comparison {
  const buildColumns = (id: string): Column[] =>
    config.platformSettings.flatMap((terms) => {
      if (terms.id !== id) return [];
      return {
        platform: { id, name: findPlatform(id).profile.name, prices: terms.prices },
        report: check(buildPlatformConfig(config, terms)),
      };
    });
  const columns = [...new Set(ids)].flatMap(buildColumns);
  // The requests come from the default platform's report, because that platform does not adjust them.
  const { id: plain } = DEFAULT_PLATFORM.profile;
  const asWritten = (columns.find(({ platform }) => platform.id === plain) ?? buildColumns(plain)[0])?.report;
  if (asWritten === undefined) throw new RangeError('the default platform has no terms');
  const platforms = columns.map(({ platform }) => platform);
  const workloads = asWritten.workloads.map((workload, index) => {
    const cells = columns.flatMap(({ platform, report }) => {
      const entry = report.workloads[index];
      return entry ? [[platform.id, toCell(entry)] as const] : [];
    });
    return toRow(workload, Object.fromEntries(cells));
  });
  const findings = mergeFindings(columns);
  const { errors } = asWritten;
  const targets = asWritten.targets?.map(({ name, failed, partial }) => ({
    name,
    ...summarizeComparison(
      {
        workloads: workloads.filter(({ target }) => target === name),
        findings: findings.filter((each) => each.targets?.includes(name)),
        errors: errors.filter((each) => each.targets?.includes(name)),
      },
      platforms,
    ),
    ...(failed && { failed }),
    ...(partial && { partial }),
  }));
  return {
    version: 1,
    platforms,
    workloads,
    ...summarizeComparison({ workloads, findings, errors }, platforms),
    targets,
    findings,
    errors,
  };
}

function toCell({ flavor, outcome, skipped, findings }: WorkloadReport): ComparisonCell {
  return { flavor, outcome, skipped, findings: findings.map(({ rule, level, message }) => ({ rule, level, message })) };
}

function toRow(workload: WorkloadReport, on: ComparisonRow['on']): ComparisonRow {
  const { apiVersion, kind, namespace, name, part, template, target, file, line } = workload;
  const { replicas, autoscaler, countedWith, replaced, requests } = workload;
  return {
    ...{ apiVersion, kind, namespace, name, part, template, target, file, line },
    ...{ replicas, autoscaler, countedWith, replaced, requests, on },
  };
}

/** Merges findings that are identical on several platforms. */
function mergeFindings(columns: readonly Column[]): Comparison['findings'] {
  const joined = new Map<string, Comparison['findings'][number]>();
  for (const { platform, report } of columns) {
    for (const finding of report.findings) {
      const key = JSON.stringify(finding);
      joined.set(key, { ...finding, platforms: [...(joined.get(key)?.platforms ?? []), platform.id] });
    }
  }
  return [...joined.values()];
}
