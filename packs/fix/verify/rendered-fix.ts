import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { formatPath } from '../../../policies/util/path';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { addFixToRow, type FixReport, type FixedWorkloadReport } from '../../../policies/fix/fix-report';
import { skipFlavor, skipSuggestions, type SkippedFix, type WorkloadFix } from '../../../policies/fix/workload-fix';
import type { Report } from '../../../policies/report/report';
import { formatTitle } from '../../../policies/workloads/identity';
import { prefixEditPaths } from '../../../policies/workloads/inventory';
import { findRelease, type DeployedObject } from './snapshot';
import type { SourceEdit, SourceFiles } from './source-files';

/** The fix of a workload that one target renders, with what is needed to write it into the sources. */
export interface RenderedFix extends WorkloadFix {
  readonly object: DeployedObject;
  /** The file that defines the workload. With `sourceTitle` it identifies the workload, since edits shift lines. */
  readonly file: string | undefined;
  /** The workload's title in that file, before a target renames it, so that one note serves all targets. */
  readonly sourceTitle: string;
  /** The changes that the next render must show, with paths from the workload. */
  readonly desiredEdits: readonly Edit[];
  /** The edits of source files that should cause those changes. Only a render can tell whether they do. */
  readonly sourceEdits: readonly SourceEdit[];
}

/** Ties a planned fix to the rendered object that it is for. Its `sourceEdits` are not located yet. */
export function toRenderedFix(fix: WorkloadFix, object: DeployedObject, sources: SourceFiles): RenderedFix {
  const { root, workload } = fix.item;
  const { file, field } = object.locate(root) ?? {};
  const written = field && sources.valueAt(file ?? '', field.start, field.path);
  const namespace = peekText(written, 'metadata', 'namespace') ?? null;
  const sourceTitle = formatTitle({
    ...workload,
    kind: peekText(written, 'kind') ?? workload.kind,
    namespace,
    name: peekText(written, 'metadata', 'name') ?? workload.name,
  });
  return { ...fix, object, file, sourceTitle, desiredEdits: fix.edits, sourceEdits: [] };
}

/** Marks a fix as not written. Suggestions and flavors are written in separate passes, so a fix has one or the other. */
export function skipRenderedFix(fix: RenderedFix, skipReason: string): RenderedFix {
  return fix.applied.length > 0
    ? skipSuggestions(fix, skipReason)
    : skipFlavor(fix, skipReason, describeAlternative(fix));
}

/** Tells the user which Helm values would make a skipped suggestion's change. */
function withHelmAdvice(skipped: SkippedFix, { object, item }: RenderedFix): SkippedFix {
  const steps = prefixEditPaths(item, skipped.edits).flatMap(({ path, value }) => {
    const { key, isComputed } = object.locate(path)?.helm ?? {};
    return key && !isComputed ? `${formatPath(key)} to ${value ?? 'null'}` : [];
  });
  return steps.length === 0 ? skipped : { ...skipped, advice: `In the Helm values, set ${steps.join(' and ')}.` };
}

/** Tells the user how to apply a flavor that podfit cannot write into the sources. */
function describeAlternative({ object, flavorEdits }: RenderedFix): string {
  const { byFlux } = object;
  if (byFlux === undefined)
    return `To apply the flavor at render time, see podfit ${findRelease(object) ? 'post-render' : 'fn'} --help.`;
  const where = byFlux.kind === 'HelmRelease' ? 'the values or the postRenderers' : 'the patches';
  const steps = flavorEdits.map(({ path, value }) =>
    value === null ? `remove ${formatPath(path)}` : `set ${formatPath(path)} to "${value}"`,
  );
  return `Flux cannot run podfit at render time. In ${where} of ${formatTitle(byFlux)}, ${steps.join(' and ')}.`;
}

/**
 * Adds each fix's result to the row of its workload. The report may have other targets than the fixes: a base that the
 * user named is reported by itself, but fixed through its overlays. Such a row is matched by its file and title alone.
 */
export function addFixesToReport(report: Report, fixes: readonly RenderedFix[]): FixReport {
  const reportedTargets = new Set(report.targets?.map(({ name }) => name));
  const fixesByFile = groupBy(fixes, ({ file }) => file);
  const workloads = report.workloads.map((row) => {
    const [inFile = [], title] = [fixesByFile.get(row.file), formatTitle(row)];
    const own = inFile.filter(({ object, item }) => object.target === row.target && item.workload.title === title);
    const others = inFile.filter(
      ({ object, item, sourceTitle }) =>
        !reportedTargets.has(object.target) && [sourceTitle, item.workload.title].includes(title),
    );
    const matching = own.length > 0 ? own : others;
    // The flavor is written in a pass of its own, and only if that pass verified it.
    const flavor = matching.find(({ applied, skipped, skippedFlavor }) => !applied[0] && !skipped[0] && !skippedFlavor);
    return matching.reduce<FixedWorkloadReport>((sum, fix) => {
      const edits = [...fix.desiredEdits, ...(flavor?.edits ?? [])];
      const skipped = fix.skipped.map((each) => withHelmAdvice(each, fix));
      return addFixToRow(sum, { ...fix, edits, skipped }, fix.sourceTitle);
    }, row);
  });
  return { ...report, workloads };
}
