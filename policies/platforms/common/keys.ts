import { nearest } from '../../util/nearest';
import type { Note } from '../../util/note';
import { about, type Metadata } from '../../workloads/workload';
import type { MapName } from '../marker-reader';
import type { Placement } from '../platform';
import { noteOnStrayKey, type KeyPlace } from '../stray-key';

/** The keys that a platform reads on a pod. */
export type Keys = Readonly<Record<MapName, readonly string[]>>;

const MAPS: readonly MapName[] = ['annotations', 'labels'];
const MOST_SLIPS = 2;
/** A shorter name after the slash is within two slips of other real keys. */
const SHORTEST_NAME = 8;

export function allKeys({ annotations, labels }: Keys): string[] {
  return [...annotations, ...labels];
}

/** A platform's annotations and labels that are misspelt, or stand where no pod gets them. */
export function notesOnKeys(placement: Placement, keys: Keys, name: string): Note[] {
  const { metadata } = placement.workload;
  const known = allKeys(keys);
  const check = (owner: Metadata, map: MapName, key: string): Note | [] => {
    const meant = known.includes(key) ? key : slipFor(key, known);
    if (meant === undefined) return [];
    const home: KeyPlace = {
      owner: metadata[0],
      map: keys.labels.includes(meant) ? 'labels' : 'annotations',
      key: meant,
    };
    const value = owner[map][key];
    const text = typeof value === 'string' || typeof value === 'boolean' ? String(value) : undefined;
    const note = noteOnStrayKey({ owner, map, key }, home, text, name);
    return note ? about(placement, note) : [];
  };
  if (placement.skip === 'daemon-set') return [];
  return metadata.flatMap((owner) =>
    MAPS.flatMap((map) => Object.keys(owner[map]).flatMap((key) => check(owner, map, key))),
  );
}

function slipFor(key: string, known: readonly string[]): string | undefined {
  const alike = known.filter(
    (each) => Math.abs(each.length - key.length) <= MOST_SLIPS && each.length - each.indexOf('/') > SHORTEST_NAME,
  );
  const match = nearest(key, alike);
  return match !== undefined && match.distance <= MOST_SLIPS ? match.name : undefined;
}
