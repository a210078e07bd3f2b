import type { AdmittedPod } from '../../admission/admit';
import { describeViolation } from '../../admission/describe';
import type { LimitViolation } from '../../admission/limit-bounds';
import type { Suggestion } from '../../util/problem';
import {
  getAmount,
  listResourceBlocks,
  LIST_NAMES,
  findQuantityOrigin,
  type Pod,
  type ResourceBlock,
} from '../../kubernetes/pod';
import { MIB, min, RESOURCES, type Quantity, type ResourceName } from '../../kubernetes/quantity';
import { changesToEdits, isInManifest, isSettable, type QuantityChange } from '../../sizing/changes';
import type { Sizing } from '../../sizing/sizing';
import { sizeWithChanges, sizeWithEdits } from '../../sizing/what-if';
import { describeChanges } from './changes';
import { tryCappingContainers } from './cap-containers';
import { isTooLowToRun } from './verify';
import { withQuantity } from './within-bounds';

/** The changes to the manifest that turn an admitted pod into the draft. */
function diffDraft(pod: Pod, draft: Pod): QuantityChange[] {
  const drafted = listResourceBlocks(draft);
  return listResourceBlocks(pod).flatMap((block, index) =>
    (isSettable(block) ? RESOURCES : []).flatMap((resource) => {
      const [request, limit] = LIST_NAMES.map((list) => drafted[index]?.[list].get(resource));
      const setsLimit = limit !== block.limits.get(resource);
      // Kubernetes copies a written limit to a missing request, so the request is written too if it should differ.
      const isImplied =
        setsLimit && block !== pod.podLevel && isInManifest(block) && !(block.written ?? block).requests.has(resource);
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
function keepRatio(pod: Pod, draft: Pod): Pod | undefined {
  const containers = draft.containers.map((drafted, index) => {
    const block = pod.containers[index] ?? drafted;
    const request = (of: ResourceBlock, resource: ResourceName): Quantity => getAmount(of.requests, resource);
    const raised = RESOURCES.find(
      (each) =>
        findQuantityOrigin(block, 'requests', each).from === 'platform' &&
        request(drafted, each) < request(block, each),
    );
    if (raised === undefined) return drafted;
    const other = raised === 'cpu' ? 'memory' : 'cpu';
    const share = (request(block, other) * request(drafted, raised)) / request(block, raised);
    const amount = other === 'cpu' ? share : share - (share % MIB);
    return withQuantity(drafted, 'requests', other, min(amount, request(drafted, other)));
  });
  return containers.some((each, index) => each !== draft.containers[index]) ? { ...draft, containers } : undefined;
}

/**
 * Turns drafts, which are copies of the admitted pod with other requests and limits, into suggestions. Each draft goes
 * through admission again, and is kept if `isFixed` accepts the result and nothing new refuses the pod.
 */
export function suggestFromDrafts(
  sizing: Sizing,
  drafts: readonly Pod[],
  isFixed: (after: AdmittedPod) => boolean,
): Suggestion[] {
  const { admitted } = sizing;
  if (admitted === null) return [];
  // An invalid `overhead` has its own finding, and would stop admission early. So its fix is applied with each draft.
  const overheadEdits = admitted.problems.flatMap(({ suggestions }) => suggestions?.[0]?.edits ?? []);
  const suggest = (draft: Pod | undefined): Suggestion | undefined => {
    const changes = draft ? diffDraft(admitted.pod, draft) : [];
    const edits = changesToEdits(changes);
    if (edits.length === 0 || edits.some(isTooLowToRun)) return undefined;
    const after = (
      overheadEdits.length > 0 ? sizeWithEdits(sizing, [...overheadEdits, ...edits]) : sizeWithChanges(sizing, changes)
    ).admitted;
    if (!after || !isFixed(after) || isWorse(after, admitted)) return undefined;
    const quantities = describeChanges(changes).replace(/: (?=requests|limits)/g, ' ');
    return { text: `set ${quantities}${describeNextRefusal(after, admitted)}`, edits };
  };
  const suggestions = drafts.flatMap((draft) => suggest(draft) ?? suggest(keepRatio(admitted.pod, draft)) ?? []);
  if (suggestions.length > 0 || drafts.length === 0)
    return [...new Map(suggestions.map((suggestion) => [suggestion.text, suggestion])).values()];
  return [tryCappingContainers(admitted.pod, sizing.options.admissionContext.limitRanges, suggest) ?? []].flat();
}

/** Suggests the setting `injectors`, if the refusal depends on values that podfit assumes for an injected container. */
export function suggestInjectorSettings(blocks: readonly ResourceBlock[]): Suggestion | undefined {
  const isAssumed = ({ injection }: ResourceBlock): boolean =>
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
function describeNextRefusal(after: AdmittedPod, before: AdmittedPod): string {
  const isReported = ({ block, resource }: LimitViolation): boolean =>
    before.violations.some((old) => old.resource === resource && old.block?.path === block?.path);
  const violation = after.violations.find((each) => !isReported(each));
  if (violation) return ` (not enough: for ${violation.range.title}, ${describeViolation(violation, after.pod)})`;
  const refusal = after.refusals.find(({ quota }) => before.refusals.every((old) => old.quota !== quota));
  return refusal ? ` (not enough: ${refusal.quota.title} then refuses the pod)` : '';
}

/** Admission stops at the first step that fails, so only the steps that the original pod reached can be compared. */
function isWorse(after: AdmittedPod, before: AdmittedPod): boolean {
  if (after.problems.length > 0 || after.clashes.length > before.clashes.length) return true;
  const isNew = ({ block, resource }: LimitViolation): boolean =>
    !before.violations.some((old) => old.resource === resource && (!block || old.block?.path === block.path));
  return before.clashes.length === 0 && after.violations.some(isNew);
}
