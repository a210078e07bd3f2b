import type { Path } from '../../util/path';
import type { Kind, Traits } from '../kinds';
import type { Spot } from '../spot';

/** One pod template of an object, and what its controller makes of it. */
export interface Template extends Traits {
  /** The map that holds the pod's `metadata` and `spec`. */
  readonly path: Path;
  readonly pods: number | null;
  /** Where it differs from the kind's. */
  readonly copies?: Kind['copies'];
}

/** Where another project's kind keeps its pods. */
export interface Layout extends Pick<Kind, 'group' | 'kind' | 'copies'> {
  /** Undefined where the object rightly runs no pod. */
  templatesIn(spec: Spot, object: Spot): Template[] | undefined;
}

export function times(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : a * b;
}

/** The common form: a `template` with `replicas` beside it. */
export function replicated(owner: Spot, fallback = 1): Template {
  return { path: owner.at('template').path, pods: owner.at('replicas').count(fallback) };
}

/** A list's item goes by its name, or else its index. */
export function partOf(item: Spot, key = 'name'): string {
  return item.at(key).text ?? String(item.path.at(-1));
}
