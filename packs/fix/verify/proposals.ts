import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { valueAt } from '../../../policies/util/json';
import { formatPath } from '../../../policies/util/path';
import type { Mend } from '../../../policies/fix/mend';
import { rootedEdits, type PlacedWorkload } from '../../../policies/workloads/inventory';
import { TEMPLATED } from '../../render/rendering';
import type { Deployed } from './picture';
import type { SourceEdit, Sources } from './sources';

/** The edits that one target wants for one workload. */
export interface Wish {
  readonly object: Deployed;
  readonly item: PlacedWorkload;
  /** With paths from the workload. */
  readonly edits: readonly Edit[];
  /** Where the edits are ways out, and not a flavor. */
  readonly mend?: Mend;
}

/** A wish, and the edits of the sources that should bring it about. Only a render can tell whether they do. */
export interface Proposal extends Wish {
  readonly sourceEdits: readonly SourceEdit[];
}

/** The same for all that targets make of one object in a file. Undefined where no plain YAML defines it. */
export function definitionOf({ locate }: Deployed, item?: PlacedWorkload): string | undefined {
  const { file, field } = locate(item?.root ?? []) ?? {};
  return field && JSON.stringify([file, field.start, field.path]);
}

/** Edits in the object's own definition, whatever patches do to it later. Or why there can be none. */
export function inDefinition({ object, item, edits }: Wish): SourceEdit[] | string {
  const { file = '', field } = object.locate(item.root) ?? {};
  if (field === undefined) return TEMPLATED;
  return edits.map(({ path, value }) => ({ file, start: field.start, path: [...field.path, ...path], value }));
}

/** Edits where each value comes from, which may be a patch. A new field goes beside its nearest neighbour. */
export function whereWritten({ object, item, edits }: Wish, sources: Sources): SourceEdit[] | string {
  const sourceEdits: SourceEdit[] = [];
  for (const { path, value } of rootedEdits(item, edits)) {
    const missing = path.findIndex((_, index) => valueAt(object.value, path.slice(0, index + 1)) == null);
    let depth = missing < 0 ? path.length : missing;
    // Several patches together may make a map, and then none is its one source.
    while (missing >= 0 && depth > 0 && object.locate(path.slice(0, depth))?.field === undefined) depth--;
    const { file = '', field } = object.locate(path.slice(0, depth)) ?? {};
    const unplain = `${formatPath(path.slice(item.root.length).slice(-2))} is not written as a plain value`;
    if (field === undefined) return definitionOf(object, item) === undefined ? TEMPLATED : unplain;
    const edit = { file, start: field.start, path: [...field.path, ...path.slice(depth)], value };
    // It may be a variable, which a figure must not replace.
    if (missing < 0 && !isSameFigure(sources.valueAt(file, field.start, edit.path), valueAt(object.value, path)))
      return unplain;
    sourceEdits.push(edit);
  }
  return sourceEdits;
}

function isSameFigure(written: unknown, rendered: unknown): boolean {
  const textOf = (value: unknown): unknown => (typeof value === 'number' ? String(value) : value);
  return typeof written === 'object' ? typeof rendered === 'object' : textOf(written) === textOf(rendered);
}

/** The proposals that want different values in one field, each with one of those that it is at odds with. */
export function rivalsAmong(proposals: readonly Proposal[]): Map<Proposal, Proposal> {
  const all = proposals.flatMap((proposal) => proposal.sourceEdits.map((edit) => ({ ...edit, proposal })));
  const fields = groupBy(all, ({ file, start, path }) => JSON.stringify([file, start, path]));
  return new Map(
    [...fields.values()].flatMap((claims) =>
      claims.flatMap(({ proposal, value }): [Proposal, Proposal][] => {
        const rival = claims.find((other) => other.value !== value);
        return rival ? [[proposal, rival.proposal]] : [];
      }),
    ),
  );
}
