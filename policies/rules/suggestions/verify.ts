import type { Edit } from '../../util/edit';
import type { Problem, Suggestion } from '../../util/problem';
import { parseQuantity } from '../../kubernetes/quantity';
import { isTooSmall } from '../../kubernetes/small-memory';
import { isWithinCeiling, type Ceiling } from '../../platforms/ceiling';
import { describeFlavor } from '../../platforms/describe';
import type { Sizing } from '../../sizing/sizing';
import { sizeWithEdits } from '../../sizing/what-if';

/** With more problems than this, no single fix gets the pod sized, and trying each one would be slow. */
const MAX_VERIFIED = 8;

/**
 * Applies each suggestion that corrects a field, and drops those that would get the pod refused or above the cap. If
 * all of them would, the field still has to be corrected, so they are kept with a note on what remains wrong.
 */
export function verifyFieldFixes(notes: readonly Problem[], sizing: Sizing, cap: Ceiling): readonly Problem[] {
  if (notes.length === 0 || notes.length > MAX_VERIFIED) return notes;
  const before = describeRemainingRefusal(sizing, cap);
  return notes.map((note): Problem => {
    const tried = (note.suggestions ?? [])
      .filter(
        (suggestion): suggestion is Suggestion => suggestion !== undefined && !suggestion.edits.some(isTooLowToRun),
      )
      .map((suggestion) => ({
        suggestion,
        refusal: describeRemainingRefusal(sizeWithEdits(sizing, suggestion.edits), cap),
      }));
    const working = tried
      .filter(({ refusal }) => refusal === undefined || refusal === before)
      .map(({ suggestion }) => suggestion);
    const warned = tried.map(({ suggestion, refusal = '' }) => ({
      ...suggestion,
      text: `${suggestion.text} (not enough: ${refusal})`,
    }));
    return { ...note, suggestions: working.length > 0 ? working : warned };
  });
}

function describeRemainingRefusal(sizing: Sizing, cap: Ceiling): string | undefined {
  const { clashes = [], violations = [], refusals = [] } = sizing.admitted ?? {};
  if (clashes.length + violations.length > 0) return 'a LimitRange still refuses the pod';
  if (refusals.length > 0) return 'a quota still refuses the pod';
  const flavor = sizing.fit?.intended;
  if (flavor === null) return 'the pod then gets no flavor';
  return flavor && !isWithinCeiling(flavor, cap) ? `${describeFlavor(flavor)} is above maxFlavor` : undefined;
}

/** Whether the edit sets a request or limit that no container can run on: zero, or too little memory to start. */
export function isTooLowToRun({ path, value }: Edit): boolean {
  const amount = value !== null && path.at(-3) === 'resources' ? parseQuantity(value) : undefined;
  return amount === 0n || (typeof amount === 'bigint' && isTooSmall(amount, path.at(-2), String(path.at(-1))));
}
