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

/** What must be written to turn an admitted pod into a draft of it. */
function changesToward(pod: Pod, draft: Pod): Change[] {
  const drafted = blocksOf(draft);
  return blocksOf(pod).flatMap((block, index) =>
    (isSettable(block) ? RESOURCES : []).flatMap((resource) => {
      const [request, limit] = LIST_NAMES.map((list) => drafted[index]?.[list].get(resource));
      const setsLimit = limit !== block.limits.get(resource);
      // A limit that is written becomes the request too, unless that is written beside it.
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

/** A platform raises one resource to go with the other. So where a draft lowers such a figure, the other follows. */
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

/** A way out for each draft that admission takes as `isMended` wants, and that is refused for nothing new. */
export function waysToward(sizing: Sizing, drafts: readonly Pod[], isMended: (after: Admitted) => boolean): WayOut[] {
  const { admitted } = sizing;
  if (admitted === null) return [];
  // A stray overhead has a finding of its own, and would hide what a draft comes to.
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

/** For a refusal that rests on what podfit assumes of an injector. */
export function stateInjectors(blocks: readonly Requirements[]): WayOut | undefined {
  const isAssumed = ({ injection }: Requirements): boolean =>
    Object.values(injection?.figures ?? {}).some(({ source }) => source === 'assumed');
  const by = blocks.find(isAssumed)?.injection?.by;
  return by === undefined
    ? undefined
    : { text: `if your ${by} has other figures, give them in the setting injectors`, edits: [] };
}

/** A clash hides every breach, and a container's breach hides the pod's. Either hides what the quotas would say. */
function describeUncovered(after: Admitted, before: Admitted): string {
  const isReported = ({ block, resource }: Breach): boolean =>
    before.breaches.some((old) => old.resource === resource && old.block?.path === block?.path);
  const breach = after.breaches.find((each) => !isReported(each));
  if (breach) return ` (not enough: for ${breach.range.title}, ${describeBreach(breach, after.pod)})`;
  const refusal = after.refusals.find(({ quota }) => before.refusals.every((old) => old.quota !== quota));
  return refusal ? ` (not enough: ${refusal.quota.title} then refuses the pod)` : '';
}

/** Each step hides what the later ones would say, so only those that the pod had reached can be compared. */
function isWorse(after: Admitted, before: Admitted): boolean {
  if (after.problems.length > 0 || after.clashes.length > before.clashes.length) return true;
  const isNew = ({ block, resource }: Breach): boolean =>
    !before.breaches.some((old) => old.resource === resource && (!block || old.block?.path === block.path));
  return before.clashes.length === 0 && after.breaches.some(isNew);
}
