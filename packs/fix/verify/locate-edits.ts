import { groupBy } from '../../../policies/util/group-by';
import { getValueAt } from '../../../policies/util/json';
import { formatPath } from '../../../policies/util/path';
import { prefixEditPaths, type PlacedWorkload } from '../../../policies/workloads/inventory';
import { TEMPLATED } from '../../render/rendering';
import type { DeployedObject } from './snapshot';
import type { RenderedFix } from './rendered-fix';
import type { SourceEdit, SourceFiles } from './source-files';

// A fix is planned on a rendered object. These functions find the fields of the source files that it must change.

/**
 * Identifies the YAML that defines an object, so the key is the same in every target that deploys it. It is undefined
 * if no plain YAML does, as for the output of a Helm template.
 */
export function getDefinitionKey({ locate }: DeployedObject, item?: PlacedWorkload): string | undefined {
  const { file, field } = locate(item?.root ?? []) ?? {};
  return field && JSON.stringify([file, field.start, field.path]);
}

/** Places the edits in the object's own definition, ignoring later patches, or returns why that is not possible. */
export function locateInDefinition({ object, item, desiredEdits }: RenderedFix): SourceEdit[] | string {
  const { file = '', field } = object.locate(item.root) ?? {};
  if (field === undefined) return TEMPLATED;
  return desiredEdits.map(({ path, value }) => ({ file, start: field.start, path: [...field.path, ...path], value }));
}

/**
 * Places each edit where the rendered value comes from, which may be a patch, or returns why that is not possible.
 * A new field goes into the source of its nearest existing ancestor.
 */
export function locateAtOrigin(
  { object, item, desiredEdits }: RenderedFix,
  sources: SourceFiles,
): SourceEdit[] | string {
  const sourceEdits: SourceEdit[] = [];
  for (const { path, value } of prefixEditPaths(item, desiredEdits)) {
    const missing = path.findIndex((_, index) => getValueAt(object.value, path.slice(0, index + 1)) == null);
    let depth = missing < 0 ? path.length : missing;
    // A map that several patches build has no single source, so try its parent.
    while (missing >= 0 && depth > 0 && object.locate(path.slice(0, depth))?.field === undefined) depth--;
    const { file = '', field } = object.locate(path.slice(0, depth)) ?? {};
    const notPlain = `${formatPath(path.slice(item.root.length).slice(-2))} is not written as a plain value`;
    if (field === undefined) return getDefinitionKey(object, item) === undefined ? TEMPLATED : notPlain;
    const edit = { file, start: field.start, path: [...field.path, ...path.slice(depth)], value };
    // If the source differs from the render, it may be a variable, which must not be replaced by a quantity.
    if (missing < 0 && !isSameQuantity(sources.valueAt(file, field.start, edit.path), getValueAt(object.value, path)))
      return notPlain;
    sourceEdits.push(edit);
  }
  return sourceEdits;
}

function isSameQuantity(written: unknown, rendered: unknown): boolean {
  const normalize = (value: unknown): unknown => (typeof value === 'number' ? String(value) : value);
  return typeof written === 'object' ? typeof rendered === 'object' : normalize(written) === normalize(rendered);
}

/** Finds the fixes that need different values in the same source field, and maps each to one that it conflicts with. */
export function findConflicts(fixes: readonly RenderedFix[]): Map<RenderedFix, RenderedFix> {
  const all = fixes.flatMap((fix) => fix.sourceEdits.map((edit) => ({ ...edit, fix })));
  const fields = groupBy(all, ({ file, start, path }) => JSON.stringify([file, start, path]));
  return new Map(
    [...fields.values()].flatMap((edits) =>
      edits.flatMap(({ fix, value }): [RenderedFix, RenderedFix][] => {
        const conflict = edits.find((other) => other.value !== value);
        return conflict ? [[fix, conflict.fix]] : [];
      }),
    ),
  );
}
