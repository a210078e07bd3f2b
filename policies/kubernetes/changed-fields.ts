import { isList, isObject } from '../util/json';
import type { Path } from '../util/path';
import { parseQuantity } from './quantity';

/** Kubernetes treats an absent field, null, an empty map and an empty list as the same. */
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
  /** A list that only loses items counts as a removal, and one that only gains items as an addition. */
  readonly type: 'addition' | 'removal' | 'edit';
}

/** Whether `whole` contains everything in `part`, with the items of a list in the same order. */
function containsAll(whole: unknown, part: unknown): boolean {
  if (isEmpty(part)) return true;
  if (!isList(whole) || !isList(part) || part.length > whole.length) return false;
  let found = 0;
  for (const item of whole) {
    if (found < part.length && findChangedFields(item, part[found]).every(({ type }) => type === 'removal')) found++;
  }
  return found === part.length;
}

/**
 * Lists the fields that differ between two objects as Kubernetes sees them: `2048Mi` equals `2Gi`, and null equals
 * absent. The result has only paths, never values.
 */
export function findChangedFields(before: unknown, after: unknown): FieldChange[] {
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
      // Empty pod-level resources differ from absent ones: up to 1.36 they make the pod BestEffort.
      if ((old == null || wanted == null) && changes.length === earlier && path.join('.') === 'spec.resources')
        changes.push({ path: [...path], type: old == null ? 'addition' : 'removal' });
    } else if (!(isEmpty(old) && isEmpty(wanted)) && !isSameQuantity(old, wanted, path)) {
      changes.push({
        path: [...path],
        type: containsAll(old, wanted) ? 'removal' : containsAll(wanted, old) ? 'addition' : 'edit',
      });
    }
  };
  compare(before, after);
  return changes;
}
