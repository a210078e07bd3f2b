import type { Edit } from '../../../policies/util/edit';
import { getValueAt, isObject } from '../../../policies/util/json';
import { formatPath, type Path } from '../../../policies/util/path';
import { prefixEditPaths, type PlacedWorkload } from '../../../policies/workloads/inventory';
import { explainUneditable, type HelmSource } from '../../render/location';
import type { RenderedFix } from './rendered-fix';
import type { DeployedObject } from './snapshot';
import type { SourceEdit, SourceFiles } from './source-files';

// A fix is planned on a rendered object. These functions find the fields of the source files that could carry it.

/** One edit of a rendered object. Its path starts at the object. */
export interface LocatedEdit extends Edit {
  readonly fix: RenderedFix;
  /** Present if a Helm value sets the field. */
  readonly helm?: HelmSource;
  /** The source edits that would each cause it, the nearest first. A plain field has one, a Helm value one a layer. */
  readonly choices: readonly SourceEditChoice[];
}

export interface SourceEditChoice extends SourceEdit {
  /** The file is a chart's own values.yaml. */
  readonly isChartDefault?: boolean;
}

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
  const location = object.locate(item.root);
  const { file = '', field } = location ?? {};
  if (field === undefined) return explainUneditable(location) ?? '';
  return desiredEdits.map(({ path, value }) => ({ file, start: field.start, path: [...field.path, ...path], value }));
}

/** Finds where each edit's value comes from, which may be a patch or a Helm value, or returns why it cannot. */
export function locateAtOrigin(fix: RenderedFix, sources: SourceFiles): LocatedEdit[] | string {
  const { object, item } = fix;
  const located: LocatedEdit[] = [];
  for (const { path, value } of withReplacedDefaults(object, prefixEditPaths(item, fix.desiredEdits))) {
    const location = object.locate(path);
    const skipReason = explainUneditable(location);
    if (skipReason !== undefined || location === undefined) return skipReason ?? '';
    const { file, field, helm } = location;
    const slots = helm?.key ? helm.release.listSlots(helm.key) : field ? [{ file, field, isDefault: false }] : [];
    const [first] = slots;
    const written = first && sources.valueAt(first.file, first.field.start, first.field.path);
    const rendered = getValueAt(object.value, path);
    // If the source differs from the render, it may be a variable, which must not be replaced by a quantity.
    if (written != null && rendered != null && !isSameQuantity(written, rendered))
      return `${formatPath(helm?.key ?? path.slice(-2))} is not written as a plain value`;
    if (helm && value === null && written == null) return 'podfit cannot remove a default of the chart';
    const choices = (value === null ? slots.slice(0, 1) : slots).map((slot) => ({
      file: slot.file,
      ...slot.field,
      value: helm && typeof written === 'number' ? toCores(value) : value,
      helmKey: helm?.key,
      isChartDefault: slot.isDefault,
    }));
    located.push({ path, value, fix, helm, choices });
  }
  return located;
}

/** Some charts use quantities of their own while `resources` is empty. Setting one drops the rest, so all are set. */
function withReplacedDefaults({ value: object, locate }: DeployedObject, edits: readonly Edit[]): Edit[] {
  const all = new Map<string, Edit>();
  const keep = (node: unknown, path: Path): void => {
    if (isObject(node)) for (const [key, inner] of Object.entries(node)) keep(inner, [...path, key]);
    else if (typeof node === 'string' || typeof node === 'number')
      all.set(formatPath(path), { path, value: String(node) });
  };
  const replacing = edits.filter(({ path }) => locate(path)?.helm?.replacesDefaults);
  for (const block of replacing.map(({ path }) => path.slice(0, -2))) keep(getValueAt(object, block), block);
  for (const edit of edits) {
    if (edit.value === null && replacing.includes(edit)) all.delete(formatPath(edit.path));
    else all.set(formatPath(edit.path), edit);
  }
  return [...all.values()];
}

/** A Helm value that is a number stays one, since the chart's schema or its arithmetic may need that. */
function toCores(quantity: string | null): string | null {
  return quantity?.replace(/^(\d+)m$/, (_, millis: string) => String(Number(millis) / 1000)) ?? null;
}

function isSameQuantity(written: unknown, rendered: unknown): boolean {
  const normalize = (value: unknown): unknown => (typeof value === 'number' ? String(value) : value);
  return typeof written === 'object' ? typeof rendered === 'object' : normalize(written) === normalize(rendered);
}
