import type { Admitted } from '../../admission/admit';
import { describeBreach } from '../../admission/describe';
import type { Breach } from '../../admission/limit-bounds';
import type { WayOut } from '../../util/note';
import { amountIn, blocksOf, LIST_NAMES, originOf, type Pod, type Requirements } from '../../kubernetes/pod';
import { MIB, min, RESOURCES, type Quantity, type Resource } from '../../kubernetes/quantity';
import { editsOf, isListed, isSettable, type Change } from '../../sizing/changes';
import type { Sizing } from '../../sizing/sizing';
import { sizeAfter, sizeEdited } from '../../sizing/what-if';
import { describeChanges } from './changes';
import { tryLevels } from './level';
import { starves } from './vet';
import { withFigure } from './within-bounds';

/** The changes to the manifest that turn an admitted pod into the draft. */
function changesToward(pod: Pod, draft: Pod): Change[] {
  const drafted = blocksOf(draft);
  return blocksOf(pod).flatMap((block, index) =>
    (isSettable(block) ? RESOURCES : []).flatMap((resource) => {
      const [request, limit] = LIST_NAMES.map((list) => drafted[index]?.[list].get(resource));
      const setsLimit = limit !== block.limits.get(resource);
      // Kubernetes copies a written limit to a missing request, so the request is written too if it should differ.
      const isImplied =
        setsLimit && block !== pod.podLevel && isListed(block) && !(block.written ?? block).requests.has(resource);
      const setsRequest = isImplied ? request !== limit : request !== block.requests.get(resource);
      return [
        ...(setsRequest && request !== undefined
          ? [{ block, list: 'requests' as const, resource, amount: request }]
          : []),
        ...(setsLimit && limit !== undefined ? [{ block, list: 'limits' as const, resource, amount: limit }] : []),
      ];
    }),
  );
}

/**
 * A platform may raise one resource to keep its ratio to the other. If the draft lowers a request that was raised in
 * this way, the other request must come down in proportion, or the platform would raise it again.
 */
function inProportion(pod: Pod, draft: Pod): Pod | undefined {
  const containers = draft.containers.map((drafted, index) => {
    const block = pod.containers[index] ?? drafted;
    const request = (of: Requirements, resource: Resource): Quantity => amountIn(of.requests, resource);
    const raised = RESOURCES.find(
      (each) => originOf(block, 'requests', each).from === 'platform' && request(drafted, each) < request(block, each),
    );
    if (raised === undefined) return drafted;
    const other = raised === 'cpu' ? 'memory' : 'cpu';
    const share = (request(block, other) * request(drafted, raised)) / request(block, raised);
    const amount = other === 'cpu' ? share : share - (share % MIB);
    return withFigure(drafted, 'requests', other, min(amount, request(drafted, other)));
  });
  return containers.some((each, index) => each !== draft.containers[index]) ? { ...draft, containers } : undefined;
}

/**
 * Turns drafts, which are copies of the admitted pod with other requests and limits, into suggestions. Each draft goes
 * through admission again, and is kept if `isFixed` accepts the result and nothing new refuses the pod.
 */
export function waysToward(sizing: Sizing, drafts: readonly Pod[], isMended: (after: Admitted) => boolean): WayOut[] {
  const { admitted } = sizing;
  if (admitted === null) return [];
  // An invalid `overhead` has its own finding, and would stop admission early. So its fix is applied with each draft.
  const apart = admitted.problems.flatMap(({ waysOut }) => waysOut?.[0]?.edits ?? []);
  const wayTo = (draft: Pod | undefined): WayOut | undefined => {
    const changes = draft ? changesToward(admitted.pod, draft) : [];
    const edits = editsOf(changes);
    if (edits.length === 0 || edits.some(starves)) return undefined;
    const after = (apart.length > 0 ? sizeEdited(sizing, [...apart, ...edits]) : sizeAfter(sizing, changes)).admitted;
    if (!after || !isMended(after) || isWorse(after, admitted)) return undefined;
    const figures = describeChanges(changes).replace(/: (?=requests|limits)/g, ' ');
    return { text: `set ${figures}${describeUncovered(after, admitted)}`, edits };
  };
  const ways = drafts.flatMap((draft) => wayTo(draft) ?? wayTo(inProportion(admitted.pod, draft)) ?? []);
  if (ways.length > 0 || drafts.length === 0) return [...new Map(ways.map((way) => [way.text, way])).values()];
  return [tryLevels(admitted.pod, sizing.options.surroundings.limitRanges, wayTo) ?? []].flat();
}

/** Suggests the setting `injectors`, if the refusal depends on values that podfit assumes for an injected container. */
export function stateInjectors(blocks: readonly Requirements[]): WayOut | undefined {
  const isAssumed = ({ injection }: Requirements): boolean =>
    Object.values(injection?.figures ?? {}).some(({ source }) => source === 'assumed');
  const by = blocks.find(isAssumed)?.injection?.by;
  return by === undefined
    ? undefined
    : { text: `if your ${by} sets other resources, give them in the setting injectors`, edits: [] };
}

/**
 * Warns of a refusal that the suggestion would reveal. Admission stops at the first step that fails: invalid defaults,
 * then container bounds, then pod bounds, then quotas.
 */
function describeUncovered(after: Admitted, before: Admitted): string {
  const isReported = ({ block, resource }: Breach): boolean =>
    before.breaches.some((old) => old.resource === resource && old.block?.path === block?.path);
  const breach = after.breaches.find((each) => !isReported(each));
  if (breach) return ` (not enough: for ${breach.range.title}, ${describeBreach(breach, after.pod)})`;
  const refusal = after.refusals.find(({ quota }) => before.refusals.every((old) => old.quota !== quota));
  return refusal ? ` (not enough: ${refusal.quota.title} then refuses the pod)` : '';
}

/** Admission stops at the first step that fails, so only the steps that the original pod reached can be compared. */
function isWorse(after: Admitted, before: Admitted): boolean {
  if (after.problems.length > 0 || after.clashes.length > before.clashes.length) return true;
  const isNew = ({ block, resource }: Breach): boolean =>
    !before.breaches.some((old) => old.resource === resource && (!block || old.block?.path === block.path));
  return before.clashes.length === 0 && after.breaches.some(isNew);
}
