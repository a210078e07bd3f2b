import type { Note } from '../util/note';
import { formatPath } from '../util/path';
import { isOpen, noteAbout } from '../kubernetes/field-reader';
import type { Metadata } from '../workloads/workload';
import type { MapName } from './marker-reader';

/** Where an annotation or a label stands, or should. */
export interface KeyPlace {
  readonly owner: Metadata;
  readonly map: MapName;
  readonly key: string;
}

/**
 * For a key that the platform `name` would read at `home`. `text` is its value as it can be written there. What YAML
 * has read as a number cannot be written again as it was typed, so a person must move that.
 */
export function noteOnStrayKey(
  found: KeyPlace,
  home: KeyPlace,
  text: string | undefined,
  name: string,
): Note | undefined {
  const [value, inForce] = [valueOf(found), valueOf(home)];
  const isMisspelt = found.key !== home.key;
  // Tools such as Kustomize copy a key to both places. A value that is filled in later may be such a copy.
  const mayBeCopy =
    inForce !== undefined && (Object.is(inForce, value) || inForce === text || [value, inForce].some(isOpen));
  if (value === undefined || (mayBeCopy && !isMisspelt)) return undefined;

  const path = [...found.owner.path, found.map, found.key];
  const homePath = [...home.owner.path, home.map, home.key];
  const complaint = isMisspelt ? `is not a key that ${name} reads.` : 'has no effect there.';
  if (inForce != null && inForce !== text) {
    // To move it would replace the value that the pod runs with.
    const rival = `What counts is ${formatPath(homePath)}, which has another value.`;
    return noteAbout(path, `${complaint} ${rival}`, [{ text: 'remove it', edits: [{ path, value: null }] }]);
  }
  const steps = [
    isMisspelt ? `rename it to ${home.key}` : [],
    found.owner === home.owner && found.map === home.map ? [] : `move it to ${formatPath(homePath.slice(0, -1))}`,
  ];
  const edits =
    text === undefined
      ? []
      : [
          { path, value: null },
          { path: homePath, value: text },
        ];
  return noteAbout(path, complaint, [{ text: steps.flat().join(' and '), edits }]);
}

function valueOf({ owner, map, key }: KeyPlace): unknown {
  return owner[map][key];
}
