import type { PlacedClusterObject } from './cluster/precedence';
import { findObjects } from './objects';
import type { Place } from './place';
import type { ReadOptions } from './read-workload';

// The symbol is registered because a policy pack's own copy of podfit may have loaded the settings.
const PLACE = Symbol.for('podfit.place');

/** Records where an object was read in a hidden property, so that the settings can hold it as a plain object. */
export function markPlace<Value extends object>(value: Value, place: Place): Value {
  return Object.defineProperty(value, PLACE, { value: place, configurable: true });
}

/** Reads the cluster objects, such as LimitRanges, that the settings or a flag supply. Other objects are ignored. */
export function readConfiguredObjects(
  values: readonly object[],
  source: PlacedClusterObject['source'],
  options: ReadOptions,
): PlacedClusterObject[] {
  return values.flatMap((value) => {
    const place = (value as { readonly [PLACE]?: Place })[PLACE] ?? {};
    return findObjects(value, options).flatMap((found) =>
      found.type === 'cluster' ? { object: found.object, source, root: found.root, place } : [],
    );
  });
}
