import { isList, isObject } from '../json';
import { parseQuantity } from '../kubernetes/quantity';
import type { Path } from '../path';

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
  readonly isRemoval: boolean;
}

/** The fields in which two objects differ for Kubernetes: `2048Mi` is `2Gi`, and null is absent. Never their values. */
export function changedFields(before: unknown, after: unknown, root: Path = []): FieldChange[] {
  const changes: FieldChange[] = [];
  const path = [...root];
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
      for (const key in a) descend(key, a[key], b[key]);
      for (const key in b) if (!Object.hasOwn(a, key)) descend(key, undefined, b[key]);
    } else if (!(isEmpty(old) && isEmpty(wanted)) && !isSameQuantity(old, wanted, path)) {
      changes.push({ path: [...path], isRemoval: isEmpty(wanted) });
    }
  };
  compare(before, after);
  return changes;
}
