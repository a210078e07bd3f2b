import type { Suggestion } from '../util/problem';
import { formatPath } from '../util/path';
import type { ValueFormat } from '../workloads/metadata-reader';
import { getPodAnnotation, annotationPath, type Workload } from '../workloads/workload';
import type { Flavor } from './catalog';
import { describeFlavor } from './describe';

/**
 * When podfit writes a pin, it copies the value to this annotation, so that it can tell its own pins from the user's.
 */
export const PINNED = 'podfit/pinned';

/** Describes a platform's pin, which is the annotation with which a pod chooses its flavor. */
export interface PinForm {
  readonly key: string;
  /** An example value in the documented form. */
  readonly sample: string;
  /** Replaces the size in a pin that also holds something else, such as fallbacks. */
  readonly replaceSize?: (written: string, size: string) => string;
  /** Whether a pin to this value has the same effect as the platform's opt-in annotation. */
  readonly actsAsOptIn?: (value: string) => boolean;
}

/** No pin is a boolean or a number. YAML reads an unquoted `2_4` as 24, so quoting the parsed value would not help. */
export function createPinFormat({ sample }: PinForm): ValueFormat {
  return { example: sample, restore: () => undefined };
}

export type Pin = { readonly text: string } & (
  | { readonly verdict: 'malformed' | 'unlisted'; readonly flavor: null }
  | { readonly verdict: 'holds' | 'lacks-reservation' | 'too-small'; readonly flavor: Flavor }
);

/** Returns the flavor that the platform gives for a pin, or null if it refuses the pod. */
export function getPinnedFlavor(pin: Pin): Flavor | null {
  return pin.verdict === 'too-small' ? null : pin.flavor;
}

export function suggestAnnotation(workload: Workload, key: string, value: string, result: Flavor): Suggestion {
  const path = annotationPath(workload, key);
  return {
    text: `add ${key}: "${value}" to ${formatPath(path.slice(0, -1))} to get ${describeFlavor(result)}`,
    edits: [{ path, value }],
  };
}

export function suggestPin(workload: Workload, { key, replaceSize }: PinForm, flavor: Flavor): Suggestion {
  const written = getPodAnnotation(workload, key);
  const value = replaceSize && typeof written === 'string' ? replaceSize(written, flavor.pin) : flavor.pin;
  const added = suggestAnnotation(workload, key, value, flavor);
  if (written === undefined || (workload.hostAddsPin && written === getPodAnnotation(workload, PINNED))) return added;
  const text = `change the pin to "${value}"`;
  // If the new pin equalled `podfit/pinned`, podfit would take it for its own and later overwrite it.
  if (getPodAnnotation(workload, PINNED) !== value) return { text, edits: added.edits };
  return {
    text: `${text} and remove ${PINNED}`,
    edits: [...added.edits, { path: annotationPath(workload, PINNED), value: null }],
  };
}
