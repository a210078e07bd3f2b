import type { AdmittedPod } from '../admission/admit';
import { describeShares, formatUsage, listContributors } from '../admission/describe';
import { findDeclaredShortfalls } from '../admission/quota-tally';
import { parseQuotaKey, type ExceededQuota, type QuotaRefusal, type UnsetQuantity } from '../admission/quota-usage';
import type { Problem } from '../util/problem';
import { count, listSome } from '../util/words';
import { getAmount, getQuantityPath, getSourcePath, type Pod } from '../kubernetes/pod';
import { isResource, RESOURCES, type ResourceName } from '../kubernetes/quantity';
import { isSettable } from '../sizing/changes';
import type { Sizing } from '../sizing/sizing';
import { createMalformedCheck } from './cluster-object-errors';
import { deployment, list, quota, requesting } from './examples';
import {
  describeShortfall,
  describeQuotaUncounted,
  findScaleDown,
  reportOnQuota,
  QUOTA_RULE,
  findWorstShortfalls,
} from './quota-shortfalls';
import type { BuiltInRule } from './rule';
import {
  meetContainerBounds,
  SAMPLE_REQUESTS,
  shrinkPod,
  suggestInjectorSettings,
  suggestFromDrafts,
  withQuantity,
} from './suggestions';

export const resourceQuota: BuiltInRule = {
  id: QUOTA_RULE,
  level: 'error',
  headline: 'fails a quota check',
  description: 'A ResourceQuota refuses the pod, the declared replicas do not fit in it, or it is itself malformed.',
  details:
    'A quota refuses a pod that exceeds it alone, and a pod with a container that lacks a CPU or memory value that ' +
    'the quota limits. The rule then adds up the replicas of all workloads that the quota covers, and compares the ' +
    'sum with `hard`. Of the CronJobs, only the largest is counted. That finding is reported on the quota. A quota ' +
    'counts requests and limits, never the flavor. `status.used` is ignored here, because it already includes the ' +
    'running pods of these workloads.',
  example: {
    wrong: list(quota({ 'requests.cpu': '8' }), deployment(5, [requesting('2', '4Gi')])),
    right: list(quota({ 'requests.cpu': '12' }), deployment(5, [requesting('2', '4Gi')])),
  },
  fixesFields: true,
  check(sizing) {
    const { admitted } = sizing;
    return admitted?.refusals.map((refusal) => reportRefusal(refusal, admitted.pod, sizing)) ?? [];
  },
  checkObject: createMalformedCheck('ResourceQuota'),
  checkRun: ({ quotas = [] }, options) =>
    quotas.flatMap((tally) => {
      const shortfalls = findWorstShortfalls(tally, findDeclaredShortfalls, [QUOTA_RULE], options);
      if (shortfalls.length === 0) return [];
      const fewer = findScaleDown(shortfalls, () => 1);
      const sentences = [
        `${tally.item.object.title} does not hold the declared pods.`,
        `They need ${shortfalls.map(describeShortfall).join(' and ')}.`,
        describeQuotaUncounted(tally, options) ?? [],
      ];
      const alternative = fewer && `run at most ${count(fewer.pods, 'pod')} of ${fewer.workload.title}`;
      return reportOnQuota(tally, shortfalls, sentences.flat().join(' '), alternative);
    }),
};

function reportRefusal(refusal: QuotaRefusal, pod: Pod, sizing: Sizing): Problem {
  const { cause, path, draft } =
    'unstated' in refusal ? explainUnstated(refusal.unstated, pod) : explainExcess(refusal.exceeded, pod);
  const { limitRanges } = sizing.options.admissionContext;
  const withinRanges = (each: Pod, resource: ResourceName): Pod =>
    meetContainerBounds(each, limitRanges, resource, 'requests');
  const isFixed = ({ refusals }: AdmittedPod): boolean => refusals.every((other) => other.quota !== refusal.quota);
  // The values that the first draft adds may exceed the quota, so a second draft lowers them.
  const drafts = [draft, shrinkTo(draft, refusal.quota.spec.hard)].map((each) => RESOURCES.reduce(withinRanges, each));
  return {
    message: `${sizing.workload.title} is refused by ${refusal.quota.title}. ${cause}.`,
    path,
    suggestions: [
      suggestFromDrafts(sizing, drafts, isFixed)[0] ?? { text: describeQuotaRemedy(refusal), edits: [] },
      suggestInjectorSettings('unstated' in refusal ? refusal.unstated.map(({ block }) => block) : pod.containers),
    ],
  };
}

/** What to suggest when no edit of the pod is enough. */
function describeQuotaRemedy(refusal: QuotaRefusal): string {
  if (!('unstated' in refusal)) return 'raise the quota';
  const canState = refusal.unstated.every(({ block }) => isSettable(block));
  return canState ? 'state those values, and raise the quota' : 'have a LimitRange give defaults for them';
}

/** Why a quota refuses a pod. `draft` is the pod with any missing requests and limits filled in. */
interface RefusalExplanation extends Pick<Problem, 'path'> {
  readonly cause: string;
  readonly draft: Pod;
}

function explainUnstated(unstated: readonly UnsetQuantity[], pod: Pod): RefusalExplanation {
  const blocks = [...new Set(unstated.map(({ block }) => block))];
  const lackedBy = (block: UnsetQuantity['block']): UnsetQuantity[] => unstated.filter((each) => each.block === block);
  const lacks = blocks.map(
    (block) =>
      `${block.name} has no ${lackedBy(block)
        .map(({ list, resource }) => `${list}.${resource}`)
        .join(' or ')}`,
  );
  const containers = pod.containers.map((block) =>
    lackedBy(block).reduce((stated, { list, resource }) => {
      const amount = getAmount(stated.requests, resource);
      return isResource(resource) ? withQuantity(stated, list, resource, amount || SAMPLE_REQUESTS[resource]) : stated;
    }, block),
  );
  const [first] = unstated;
  return {
    cause: `Every container must state what the quota limits, but ${listSome(lacks)}`,
    path: first && getQuantityPath(first.block, first.list, first.resource),
    draft: { ...pod, containers },
  };
}

function explainExcess(exceeded: readonly ExceededQuota[], pod: Pod): RefusalExplanation {
  const describe = ({ key, amount, hard }: ExceededQuota): string => {
    const field = parseQuotaKey(key);
    const overhead = field && getAmount(pod.overhead, field.resource);
    const shares = [
      field && describeShares(pod, field.list, field.resource),
      overhead && `overhead ${formatUsage(overhead, key)}`,
    ];
    return `${key} ${formatUsage(amount, key)} of ${formatUsage(hard, key)}${field ? ` (${shares.filter(Boolean).join(', ')})` : ''}`;
  };
  const [field] = exceeded.flatMap(({ key }) => parseQuotaKey(key) ?? []);
  const [largest] = field ? listContributors(pod, field.list, field.resource) : [];
  return {
    cause: `A single pod needs ${exceeded.map(describe).join(' and ')}`,
    path: field && largest && getSourcePath(largest, field.list, field.resource),
    draft: pod,
  };
}

function shrinkTo(pod: Pod, hard: Pod['overhead']): Pod {
  return [...hard].reduce((draft, [key, amount]) => {
    const field = parseQuotaKey(key);
    if (field === undefined || !isResource(field.resource)) return draft;
    const room = amount - getAmount(pod.overhead, field.resource);
    return room > 0n ? shrinkPod(draft, field.list, field.resource, room) : draft;
  }, pod);
}
