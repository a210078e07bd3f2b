import type { Edit } from '../../util/edit';
import type { Note, WayOut } from '../../util/note';
import { parseQuantity } from '../../kubernetes/quantity';
import { isTooSmall } from '../../kubernetes/small-memory';
import { isWithin, type Ceiling } from '../../platforms/ceiling';
import { describeFlavor } from '../../platforms/describe';
import type { Sizing } from '../../sizing/sizing';
import { sizeEdited } from '../../sizing/what-if';

/** With more problems than this, no single fix gets the pod sized, and trying each one would be slow. */
const MOST_VETTED = 8;

/**
 * Applies each suggestion that corrects a field, and drops those that would get the pod refused or above the cap. If
 * all of them would, the field still has to be corrected, so they are kept with a note on what remains wrong.
 */
export function vetMends(notes: readonly Note[], sizing: Sizing, cap: Ceiling): readonly Note[] {
  if (notes.length === 0 || notes.length > MOST_VETTED) return notes;
  const before = refusalOf(sizing, cap);
  return notes.map((note): Note => {
    const tried = (note.waysOut ?? [])
      .filter((way): way is WayOut => way !== undefined && !way.edits.some(starves))
      .map((way) => ({ way, refusal: refusalOf(sizeEdited(sizing, way.edits), cap) }));
    const sound = tried.filter(({ refusal }) => refusal === undefined || refusal === before).map(({ way }) => way);
    const warned = tried.map(({ way, refusal = '' }) => ({ ...way, text: `${way.text} (not enough: ${refusal})` }));
    return { ...note, waysOut: sound.length > 0 ? sound : warned };
  });
}

function refusalOf(sizing: Sizing, cap: Ceiling): string | undefined {
  const { clashes = [], breaches = [], refusals = [] } = sizing.admitted ?? {};
  if (clashes.length + breaches.length > 0) return 'a LimitRange still refuses the pod';
  if (refusals.length > 0) return 'a quota still refuses the pod';
  const flavor = sizing.fit?.intended;
  if (flavor === null) return 'the pod then gets no flavor';
  return flavor && !isWithin(flavor, cap) ? `${describeFlavor(flavor)} is above maxFlavor` : undefined;
}

/** Whether the edit sets a request or limit that no container can run on: zero, or too little memory to start. */
export function starves({ path, value }: Edit): boolean {
  const amount = value !== null && path.at(-3) === 'resources' ? parseQuantity(value) : undefined;
  return amount === 0n || (typeof amount === 'bigint' && isTooSmall(amount, path.at(-2), String(path.at(-1))));
}
