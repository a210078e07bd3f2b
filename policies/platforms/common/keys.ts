import { nearest } from '../../basics/nearest';
import type { Note } from '../../basics/note';
import { formatPath } from '../../basics/path';
import { noteAbout } from '../../kubernetes/field-reader';
import { about, type Metadata } from '../../workloads/workload';
import type { MapName } from '../marker-reader';
import type { Placement } from '../platform';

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
    const [pod] = metadata;
    const home = keys.labels.includes(meant) ? 'labels' : 'annotations';
    const value = owner[map][key];
    // Tools such as Kustomize copy a key to both places.
    if (value === undefined || (meant === key && pod[home][key] !== undefined)) return [];

    const path = [...owner.path, map, key];
    const steps = [
      meant === key ? [] : `rename it to ${meant}`,
      owner === pod && map === home ? [] : `move it to ${formatPath([...pod.path, home])}`,
    ];
    const isScalar = typeof value === 'string' || typeof value === 'boolean';
    const moved = isScalar ? [{ path: [...pod.path, home, meant], value: String(value) }] : [];
    const complaint = meant === key ? 'has no effect there.' : `is not a key that ${name} reads.`;
    const mend = { text: steps.flat().join(' and '), edits: [{ path, value: null }, ...moved] };
    return about(placement, noteAbout(path, complaint, [mend]));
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
