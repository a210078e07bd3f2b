import type { PlacedObject } from './cluster/copies';
import { findObjects } from './objects';
import type { Place } from './place';
import type { ReadOptions } from './read-workload';

// A registered symbol, since a pack's own copy of podfit may have loaded the settings.
const PLACE = Symbol.for('podfit.place');

/** Notes on an object where it was read, so that the settings can hold it as a plain object. */
export function markPlace<Value extends object>(value: Value, place: Place): Value {
  return Object.defineProperty(value, PLACE, { value: place, configurable: true });
}

/** The cluster objects among values that are given beside the input. Whatever else they hold is passed over. */
export function readGiven(
  values: readonly object[],
  source: PlacedObject['source'],
  options: ReadOptions,
): PlacedObject[] {
  return values.flatMap((value) => {
    const place = (value as { readonly [PLACE]?: Place })[PLACE] ?? {};
    return findObjects(value, options).flatMap((found) =>
      found.type === 'cluster' ? { object: found.object, source, root: found.root, place } : [],
    );
  });
}
