import type { Admitted } from '../admission/admit';
import { describeShares, formatUsage, sharersOf } from '../admission/describe';
import { declaredShortfalls } from '../admission/quota-tally';
import { figureOf, type Exceeded, type QuotaRefusal, type Unstated } from '../admission/quota-usage';
import type { Note } from '../util/note';
import { count, listSome } from '../util/words';
import { amountIn, figurePath, sourcePath, type Pod } from '../kubernetes/pod';
import { isResource, RESOURCES, type Resource } from '../kubernetes/quantity';
import { isSettable } from '../sizing/changes';
import type { Sizing } from '../sizing/sizing';
import { checkRefusalOf } from './cluster-faults';
import { deployment, list, quota, requesting } from './examples';
import {
  describeShortfall,
  describeUncountedIn,
  fewerPods,
  noteOnQuota,
  QUOTA_RULE,
  worstShortfalls,
} from './quota-notes';
import type { BuiltInRule } from './rule';
import { meetContainerBounds, SAMPLE, shrink, stateInjectors, waysToward, withFigure } from './suggestions';

export const resourceQuota: BuiltInRule = {
  id: QUOTA_RULE,
  level: 'error',
  headline: 'fails a quota check',
  description: 'A ResourceQuota refuses the pod, the declared replicas do not fit in it, or it is itself malformed.',
  details:
    'A quota refuses a pod that is too large for it alone, and one with a container that lacks a CPU or memory value ' +
    'that the quota limits. The replicas of all workloads that it counts are then summed and compared with `hard`, ' +
    'with the largest CronJob standing for all of them. That finding is on the quota. A quota counts requests and ' +
    'limits, never the flavor. `status.used` plays no part here, since it already holds the running copies.',
  example: {
    wrong: list(quota({ 'requests.cpu': '8' }), deployment(5, [requesting('2', '4Gi')])),
    right: list(quota({ 'requests.cpu': '12' }), deployment(5, [requesting('2', '4Gi')])),
  },
  mendsFields: true,
  check(sizing) {
    const { admitted } = sizing;
    return admitted?.refusals.map((refusal) => noteOnRefusal(refusal, admitted.pod, sizing)) ?? [];
  },
  checkObject: checkRefusalOf('ResourceQuota'),
  checkRun: ({ quotas = [] }, options) =>
    quotas.flatMap((tally) => {
      const shortfalls = worstShortfalls(tally, declaredShortfalls, [QUOTA_RULE], options);
      if (shortfalls.length === 0) return [];
      const fewer = fewerPods(shortfalls, () => 1);
      const sentences = [
        `${tally.item.object.title} does not hold the declared pods.`,
        `They need ${shortfalls.map(describeShortfall).join(' and ')}.`,
        describeUncountedIn(tally, options) ?? [],
      ];
      const instead = fewer && `run at most ${count(fewer.pods, 'pod')} of ${fewer.workload.title}`;
      return noteOnQuota(tally, shortfalls, sentences.flat().join(' '), instead);
    }),
};

function noteOnRefusal(refusal: QuotaRefusal, pod: Pod, sizing: Sizing): Note {
  const { cause, path, draft } =
    'unstated' in refusal ? onUnstated(refusal.unstated, pod) : onExcess(refusal.exceeded, pod);
  const { limitRanges } = sizing.options.surroundings;
  const withinRanges = (each: Pod, resource: Resource): Pod =>
    meetContainerBounds(each, limitRanges, resource, 'requests');
  const isMended = ({ refusals }: Admitted): boolean => refusals.every((other) => other.quota !== refusal.quota);
  // The values that the first draft adds may exceed the quota, so a second draft lowers them.
  const drafts = [draft, shrinkTo(draft, refusal.quota.spec.hard)].map((each) => RESOURCES.reduce(withinRanges, each));
  return {
    message: `${sizing.workload.title} is refused by ${refusal.quota.title}. ${cause}.`,
    path,
    waysOut: [
      waysToward(sizing, drafts, isMended)[0] ?? { text: elsewhereFor(refusal), edits: [] },
      stateInjectors('unstated' in refusal ? refusal.unstated.map(({ block }) => block) : pod.containers),
    ],
  };
}

/** What to suggest when no edit of the pod is enough. */
function elsewhereFor(refusal: QuotaRefusal): string {
  if (!('unstated' in refusal)) return 'raise the quota';
  const canState = refusal.unstated.every(({ block }) => isSettable(block));
  return canState ? 'state those values, and raise the quota' : 'have a LimitRange give defaults for them';
}

/** Why a quota refuses a pod. `draft` is the pod with any missing requests and limits filled in. */
interface Account extends Pick<Note, 'path'> {
  readonly cause: string;
  readonly draft: Pod;
}

function onUnstated(unstated: readonly Unstated[], pod: Pod): Account {
  const blocks = [...new Set(unstated.map(({ block }) => block))];
  const lackedBy = (block: Unstated['block']): Unstated[] => unstated.filter((each) => each.block === block);
  const lacks = blocks.map(
    (block) =>
      `${block.name} has no ${lackedBy(block)
        .map(({ list, resource }) => `${list}.${resource}`)
        .join(' or ')}`,
  );
  const containers = pod.containers.map((block) =>
    lackedBy(block).reduce((stated, { list, resource }) => {
      const amount = amountIn(stated.requests, resource);
      return isResource(resource) ? withFigure(stated, list, resource, amount || SAMPLE[resource]) : stated;
    }, block),
  );
  const [first] = unstated;
  return {
    cause: `Every container must state what the quota limits, but ${listSome(lacks)}`,
    path: first && figurePath(first.block, first.list, first.resource),
    draft: { ...pod, containers },
  };
}

function onExcess(exceeded: readonly Exceeded[], pod: Pod): Account {
  const describe = ({ key, amount, hard }: Exceeded): string => {
    const figure = figureOf(key);
    const overhead = figure && amountIn(pod.overhead, figure.resource);
    const shares = [
      figure && describeShares(pod, figure.list, figure.resource),
      overhead && `overhead ${formatUsage(overhead, key)}`,
    ];
    return `${key} ${formatUsage(amount, key)} of ${formatUsage(hard, key)}${figure ? ` (${shares.filter(Boolean).join(', ')})` : ''}`;
  };
  const [figure] = exceeded.flatMap(({ key }) => figureOf(key) ?? []);
  const [largest] = figure ? sharersOf(pod, figure.list, figure.resource) : [];
  return {
    cause: `A single pod needs ${exceeded.map(describe).join(' and ')}`,
    path: figure && largest && sourcePath(largest, figure.list, figure.resource),
    draft: pod,
  };
}

function shrinkTo(pod: Pod, hard: Pod['overhead']): Pod {
  return [...hard].reduce((draft, [key, amount]) => {
    const figure = figureOf(key);
    if (figure === undefined || !isResource(figure.resource)) return draft;
    const room = amount - amountIn(pod.overhead, figure.resource);
    return room > 0n ? shrink(draft, figure.list, figure.resource, room) : draft;
  }, pod);
}
