import { groupBy } from '../../util/group-by';
import type { WayOut } from '../../util/note';
import { describeAnnotations } from '../../kubernetes/annotate';
import { formatQuantity } from '../../kubernetes/quantity';
import type { Flavor } from '../../platforms/catalog';
import { setPin } from '../../platforms/pin';
import { annotationEdits, isListed, type Change } from '../../sizing/changes';
import type { Sizing } from '../../sizing/sizing';

export { editsOf } from '../../sizing/changes';

/** Words the changes for a message: `api: requests.cpu 31, limits.cpu 31; proxy: requests.cpu 500m`. */
export function describeChanges(changes: readonly Change[]): string {
  const own = changes.filter(({ block }) => isListed(block));
  const describe = ({ list, resource, amount }: Change): string =>
    `${list}.${resource} ${formatQuantity(amount, resource)}`;
  const parts = [...groupBy(own, ({ block }) => block)].map(
    ([{ name }, group]) => `${name}: ${group.map(describe).join(', ')}`,
  );
  const annotations = annotationEdits(changes);
  if (annotations.length > 0) parts.push(describeAnnotations(annotations));
  return parts.join('; ');
}

/** Suggests pinning the pod to a flavor. It returns undefined on a platform that has no pin. */
export function pinTo({ workload, options }: Sizing, flavor: Flavor): WayOut | undefined {
  const { pin } = options.platform.profile;
  return pin && setPin(workload, pin, flavor);
}

export function both(first: WayOut, second: WayOut | undefined): WayOut {
  if (second === undefined) return first;
  return { text: `${first.text} and ${second.text}`, edits: [...first.edits, ...second.edits] };
}
