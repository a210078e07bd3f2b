import type { Path } from '../../util/path';
import type { PodKind, TemplateTraits } from '../kinds';
import type { FieldRef } from '../field-ref';

/** One pod template of an object, and what its controller does with it. */
export interface PodTemplateLayout extends TemplateTraits {
  /** The path of the map that holds the pod's `metadata` and `spec`. */
  readonly path: Path;
  readonly pods: number | null;
  /** This is set only if it differs from the kind's value. */
  readonly copies?: PodKind['copies'];
}

/** Describes where another project's kind keeps its pods. */
export interface KindLayout extends Pick<PodKind, 'group' | 'kind' | 'copies'> {
  /** Returns undefined if the object is valid but runs no pod. */
  findTemplates(spec: FieldRef, object: FieldRef): PodTemplateLayout[] | undefined;
}

export function multiplyCounts(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : a * b;
}

/** Reads the common layout: a `template` with `replicas` beside it. */
export function readReplicatedTemplate(owner: FieldRef, fallback = 1): PodTemplateLayout {
  return { path: owner.at('template').path, pods: owner.at('replicas').count(fallback) };
}

/** Names a list item by its `name`, or else by its index. */
export function readPartName(item: FieldRef, key = 'name'): string {
  return item.at(key).text ?? String(item.path.at(-1));
}
