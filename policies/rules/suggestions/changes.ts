import type { WayOut } from '../../util/note';
import { describeAnnotations } from '../../kubernetes/annotate';
import type { Requirements } from '../../kubernetes/pod';
import { formatQuantity } from '../../kubernetes/quantity';
import type { Flavor } from '../../platforms/catalog';
import { setPin } from '../../platforms/pin';
import { annotationEdits, isListed, type Change } from '../../sizing/changes';
import type { Sizing } from '../../sizing/sizing';

export { editsOf } from '../../sizing/changes';

/** `api: requests.cpu 31, limits.cpu 31; proxy: requests.cpu 500m` */
export function describeChanges(changes: readonly Change[]): string {
  const figures = new Map<Requirements, string>();
  for (const { block, list, resource, amount } of changes) {
    if (!isListed(block)) continue;
    const figure = `${list}.${resource} ${formatQuantity(amount, resource)}`;
    const before = figures.get(block);
    figures.set(block, before === undefined ? `${block.name}: ${figure}` : `${before}, ${figure}`);
  }
  const parts = [...figures.values()];
  const annotations = annotationEdits(changes);
  if (annotations.length > 0) parts.push(describeAnnotations(annotations));
  return parts.join('; ');
}

/** Undefined on a platform that has no pin. */
export function pinTo({ workload, options }: Sizing, flavor: Flavor): WayOut | undefined {
  const { pin } = options.platform.profile;
  return pin && setPin(workload, pin, flavor);
}

export function both(first: WayOut, second: WayOut | undefined): WayOut {
  if (second === undefined) return first;
  return { text: `${first.text} and ${second.text}`, edits: [...first.edits, ...second.edits] };
}
