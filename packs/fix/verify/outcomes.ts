import { groupBy } from '../../../policies/util/group-by';
import { formatPath } from '../../../policies/util/path';
import { printable } from '../../../policies/util/printable';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { untaken, type Mend } from '../../../policies/fix/mend';
import { withMend, type MendedReport, type MendedRow } from '../../../policies/fix/rows';
import type { Report } from '../../../policies/report/report';
import { titleOf } from '../../../policies/workloads/identity';
import { TEMPLATED } from '../../render/rendering';
import type { Wish } from './proposals';
import type { Sources } from './sources';

/** What became of a wish. Its workload is known by what no edit changes, as a line would. */
export interface Outcome {
  readonly target: string;
  readonly file: string | undefined;
  /** By its name in the file, so that one note serves for all targets. */
  readonly title: string;
  /** By its name in the target. */
  readonly deployedAs: string;
  readonly isEdited: boolean;
  readonly mend?: Mend;
  /** Why its source stays as it is. */
  readonly reason?: string;
  /** How else to apply the flavor. */
  readonly advice: string;
}

export function outcomeOf(wish: Wish, sources: Sources, reason?: string): Outcome {
  const { object, item, mend } = wish;
  const { file, field } = object.locate(item.root) ?? {};
  const written = field && sources.valueAt(file ?? '', field.start, field.path);
  const { workload } = item;
  const namespace = peekText(written, 'metadata', 'namespace') ?? null;
  const title = titleOf({ ...workload, namespace, name: peekText(written, 'metadata', 'name') ?? workload.name });
  const isEdited = reason === undefined && mend?.taken.length !== 0;
  return {
    target: object.target,
    file,
    title,
    deployedAs: workload.title,
    isEdited,
    mend,
    reason,
    advice: adviceOn(wish, reason),
  };
}

function adviceOn({ object: { byFlux }, edits }: Wish, reason: string | undefined): string {
  if (byFlux === undefined)
    return `To apply the flavor at render time, see podfit ${reason === TEMPLATED ? 'post-render' : 'fn'} --help.`;
  const where = byFlux.kind === 'HelmRelease' ? 'the values or the postRenderers' : 'the patches';
  const steps = edits.map(({ path, value }) =>
    value === null ? `remove ${formatPath(path)}` : `set ${formatPath(path)} to "${value}"`,
  );
  return `Flux cannot run podfit at render time. In ${where} of ${titleOf(byFlux)}, ${steps.join(' and ')}.`;
}

/** Where the report has other targets than the repository, as for a base by itself, the source tells a row's outcome. */
export function withOutcomes(report: Report, outcomes: readonly Outcome[]): MendedReport {
  const reported = new Set(report.targets?.map(({ name }) => name));
  const byFile = groupBy(outcomes, ({ file }) => file);
  const workloads = report.workloads.map((row) => {
    const [inFile = [], name] = [byFile.get(row.file), titleOf(row)];
    const own = inFile.filter(({ target, deployedAs }) => target === row.target && deployedAs === name);
    const others = inFile.filter(
      ({ target, title, deployedAs }) => !reported.has(target) && [title, deployedAs].includes(name),
    );
    const told = (own.length > 0 ? own : others).reduce<MendedRow>(withOutcome, row);
    return told.notes ? { ...told, notes: [...new Set(told.notes)] } : told;
  });
  return { ...report, workloads };
}

function withOutcome(row: MendedRow, { title, mend, reason, advice }: Outcome): MendedRow {
  if (mend !== undefined) {
    const item = { ...mend.item, workload: { ...mend.item.workload, title } };
    return withMend(row, { ...(reason === undefined ? mend : untaken(mend, reason)), item });
  }
  if (reason === undefined) return row;
  const note = `${title} is not edited: ${reason}. ${advice}`;
  return { ...row, notes: [...(row.notes ?? []), printable(note)] };
}
