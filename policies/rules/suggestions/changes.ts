import { groupBy } from '../../util/group-by';
import type { Suggestion } from '../../util/problem';
import { describeAnnotations } from '../../kubernetes/annotation-edits';
import { formatQuantity } from '../../kubernetes/quantity';
import type { Flavor } from '../../platforms/catalog';
import { suggestPin } from '../../platforms/pin';
import { changesToAnnotationEdits, isInManifest, type QuantityChange } from '../../sizing/changes';
import type { Sizing } from '../../sizing/sizing';

export { changesToEdits } from '../../sizing/changes';

/** Words the changes for a message: `api: requests.cpu 31, limits.cpu 31; proxy: requests.cpu 500m`. */
export function describeChanges(changes: readonly QuantityChange[]): string {
  const own = changes.filter(({ block }) => isInManifest(block));
  const describe = ({ list, resource, amount }: QuantityChange): string =>
    `${list}.${resource} ${formatQuantity(amount, resource)}`;
  const parts = [...groupBy(own, ({ block }) => block)].map(
    ([{ name }, group]) => `${name}: ${group.map(describe).join(', ')}`,
  );
  const annotations = changesToAnnotationEdits(changes);
  if (annotations.length > 0) parts.push(describeAnnotations(annotations));
  return parts.join('; ');
}

/** Suggests pinning the pod to a flavor. It returns undefined on a platform that has no pin. */
export function suggestPinChange({ workload, options }: Sizing, flavor: Flavor): Suggestion | undefined {
  const { pin } = options.platform.profile;
  return pin && suggestPin(workload, pin, flavor);
}

export function combineSuggestions(first: Suggestion, second: Suggestion | undefined): Suggestion {
  if (second === undefined) return first;
  return { text: `${first.text} and ${second.text}`, edits: [...first.edits, ...second.edits] };
}
