import type { Path } from '../../util/path';
import type { Kind, Traits } from '../kinds';
import type { Spot } from '../spot';

/** One pod template of an object, and what its controller does with it. */
export interface Template extends Traits {
  /** The path of the map that holds the pod's `metadata` and `spec`. */
  readonly path: Path;
  readonly pods: number | null;
  /** This is set only if it differs from the kind's value. */
  readonly copies?: Kind['copies'];
}

/** Describes where another project's kind keeps its pods. */
export interface Layout extends Pick<Kind, 'group' | 'kind' | 'copies'> {
  /** Returns undefined if the object is valid but runs no pod. */
  templatesIn(spec: Spot, object: Spot): Template[] | undefined;
}

export function times(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : a * b;
}

/** Reads the common layout: a `template` with `replicas` beside it. */
export function replicated(owner: Spot, fallback = 1): Template {
  return { path: owner.at('template').path, pods: owner.at('replicas').count(fallback) };
}

/** Names a list item by its `name`, or else by its index. */
export function partOf(item: Spot, key = 'name'): string {
  return item.at(key).text ?? String(item.path.at(-1));
}
