import { isList, isObject } from '../util/json';
import type { Path } from '../util/path';
import { parseQuantity } from './quantity';

/** Kubernetes stores these alike. */
function isEmpty(value: unknown): boolean {
  return value == null || (typeof value === 'object' && Object.keys(value).length === 0);
}

function isSameQuantity(before: unknown, after: unknown, path: Path): boolean {
  if (path.at(-3) !== 'resources') return false;
  const [from, to] = [before, after].map((value) =>
    typeof value === 'string' || typeof value === 'number' ? parseQuantity(String(value)) : undefined,
  );
  return typeof from === 'bigint' && from === to;
}

export interface FieldChange {
  readonly path: Path;
  /** A list that only loses items is a removal too, and one that only gains them an addition. */
  readonly type: 'addition' | 'removal' | 'edit';
}

/** Whether `whole` has all that `part` has, with a list's items in the same order. */
function holds(whole: unknown, part: unknown): boolean {
  if (isEmpty(part)) return true;
  if (!isList(whole) || !isList(part) || part.length > whole.length) return false;
  let found = 0;
  for (const item of whole) {
    if (found < part.length && changedFields(item, part[found]).every(({ type }) => type === 'removal')) found++;
  }
  return found === part.length;
}

/** The fields in which two objects differ for Kubernetes: `2048Mi` is `2Gi`, and null is absent. Never their values. */
export function changedFields(before: unknown, after: unknown): FieldChange[] {
  const changes: FieldChange[] = [];
  const path: (string | number)[] = [];
  const compare = (old: unknown, wanted: unknown): void => {
    if (old === wanted) return;
    const descend = (step: string | number, a: unknown, b: unknown): void => {
      path.push(step);
      compare(a, b);
      path.pop();
    };
    if (isList(old) && isList(wanted) && old.length === wanted.length) {
      old.forEach((item, index) => {
        descend(index, item, wanted[index]);
      });
    } else if (isObject(old ?? wanted) && isObject(wanted ?? old)) {
      const [a, b] = [isObject(old) ? old : {}, isObject(wanted) ? wanted : {}];
      const earlier = changes.length;
      for (const key in a) descend(key, a[key], b[key]);
      for (const key in b) if (!Object.hasOwn(a, key)) descend(key, undefined, b[key]);
      // An empty pod level is not an absent one: up to 1.36 it makes the pod BestEffort.
      if ((old == null || wanted == null) && changes.length === earlier && path.join('.') === 'spec.resources')
        changes.push({ path: [...path], type: old == null ? 'addition' : 'removal' });
    } else if (!(isEmpty(old) && isEmpty(wanted)) && !isSameQuantity(old, wanted, path)) {
      changes.push({
        path: [...path],
        type: holds(old, wanted) ? 'removal' : holds(wanted, old) ? 'addition' : 'edit',
      });
    }
  };
  compare(before, after);
  return changes;
}
