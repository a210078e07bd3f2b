import type { Edit } from '../../basics/edit';
import type { Flavor } from '../../platforms/cci/catalog';
import { describeFlavor } from '../../platforms/describe';
import { PIN, PINNED } from '../../platforms/cci/keys';
import { figurePath, type ListName, type Requirements } from '../../kubernetes/pod';
import { formatQuantity, type Quantity, type Resource } from '../../kubernetes/quantity';
import type { WayOut } from '../../basics/note';
import { formatPath } from '../../basics/path';
import { annotationPath } from '../../platforms/cci/plan';
import { size, type Sizing } from '../../sizing/sizing';

/** A new value for one figure. */
export interface Change {
  readonly block: Requirements;
  readonly list: ListName;
  readonly resource: Resource;
  readonly amount: Quantity;
}

/** The sizing after the changes, so that a message can promise what they really give. */
export function sizeAfter({ workload, config, fit }: Sizing, changes: readonly Change[], pin?: Flavor): Sizing {
  const changed = <Block extends Requirements>(block: Block): Block => {
    const own = changes.filter((change) => change.block.path === block.path);
    if (own.length === 0) return block;
    const lists = { requests: new Map(block.requests), limits: new Map(block.limits) };
    for (const { list, resource, amount } of own) lists[list].set(resource, amount);
    return { ...block, requests: lists.requests, limits: lists.limits };
  };
  const { pod, markers } = workload;
  return size(
    {
      ...workload,
      pod: pod && { ...pod, containers: pod.containers.map(changed), podLevel: pod.podLevel && changed(pod.podLevel) },
      markers: { ...markers, pin: pin ? pin.pin : fit?.userPin?.text, pinned: undefined },
    },
    config,
  );
}

export function editsOf(changes: readonly Change[]): Edit[] {
  return changes.map(({ block, list, resource, amount }) => ({
    path: figurePath(block, list, resource),
    value: formatQuantity(amount, resource),
  }));
}

/** `api: requests.cpu 31, limits.cpu 31; proxy: requests.cpu 500m` */
export function describeChanges(changes: readonly Change[]): string {
  const blocks = new Set(changes.map(({ block }) => block));
  const figuresOf = (block: Requirements): string[] =>
    changes
      .filter((change) => change.block === block)
      .map(({ list, resource, amount }) => `${list}.${resource} ${formatQuantity(amount, resource)}`);
  return [...blocks].map((block) => `${block.name}: ${figuresOf(block).join(', ')}`).join('; ');
}

export function annotate({ workload }: Sizing, key: string, value: string, result: Flavor): WayOut {
  const path = annotationPath(workload, key);
  return {
    text: `add ${key}: "${value}" to ${formatPath(path.slice(0, -1))} to get ${describeFlavor(result)}`,
    edits: [{ path, value }],
  };
}

export function pinTo(sizing: Sizing, flavor: Flavor): WayOut {
  const { workload } = sizing;
  const added = annotate(sizing, PIN, flavor.pin, flavor);
  if (workload.markers.pin === undefined) return added;
  const text = `change the pin to "${flavor.pin}"`;
  // A pin that equals podfit's record of its own would be taken for podfit's, and refreshed.
  if (workload.markers.pinned !== flavor.pin) return { text, edits: added.edits };
  return {
    text: `${text} and remove ${PINNED}`,
    edits: [...added.edits, { path: annotationPath(workload, PINNED), value: null }],
  };
}

export function both(first: WayOut, second: WayOut): WayOut {
  return { text: `${first.text} and ${second.text}`, edits: [...first.edits, ...second.edits] };
}
