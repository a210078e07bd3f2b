import { formatUsage } from '../admission/describe';
import {
  findDeclaredShortfalls,
  findPeakShortfalls,
  findRolloutShortfalls,
  type QuotaClaim,
  type QuotaTally,
  type QuotaShortfall,
} from '../admission/quota-tally';
import { count, listSome } from '../util/words';
import { deployment, list, quota, requesting } from './examples';
import { describeShortfall, findScaleDown, reportOnQuota, QUOTA_RULE, findWorstShortfalls } from './quota-shortfalls';
import type { BuiltInRule, RunProblem } from './rule';

const ID = 'quota-headroom';

export const quotaHeadroom: BuiltInRule = {
  id: ID,
  level: 'warning',
  headline: 'has too little headroom',
  description: "The declared pods fit in a quota, but an autoscaler's maximum does not, or a rollout would stall.",
  details:
    'The rule checks two cases. At the peak, every autoscaler is at its maximum and every CronJob is running. In a ' +
    'rollout, a Deployment stalls if its next pod does not fit and `maxUnavailable` rounds down to 0, as the ' +
    'default of 25% does for up to three replicas. If the quota was read from a cluster, whatever its `status.used` ' +
    'shows beyond the declared pods counts as used by other workloads.',
  example: {
    wrong: list(quota({ 'requests.cpu': '4' }), deployment(2, [requesting('2', '4Gi')])),
    right: list(quota({ 'requests.cpu': '6' }), deployment(2, [requesting('2', '4Gi')])),
  },
  check: () => [],
  checkRun: ({ quotas = [] }, options) =>
    quotas.flatMap((tally) => {
      if (findWorstShortfalls(tally, findDeclaredShortfalls, [QUOTA_RULE], options).length > 0) return [];
      return [
        ...reportPeak(tally, findWorstShortfalls(tally, findPeakShortfalls, [QUOTA_RULE, ID], options)),
        ...reportRollouts(tally, findWorstShortfalls(tally, findRolloutShortfalls, [QUOTA_RULE, ID], options)),
      ];
    }),
};

function reportPeak(tally: QuotaTally, shortfalls: readonly QuotaShortfall[]): RunProblem[] {
  if (shortfalls.length === 0) return [];
  const claims = tally.claims.flat();
  const scaled = new Map(claims.flatMap(({ workload, pods, maxPods }) => (maxPods > pods ? [[workload, pods]] : [])));
  const peaks = [
    ...(scaled.size > 0 ? ['each autoscaler at its maximum'] : []),
    ...(claims.some(({ runs }) => runs === 'by-schedule') ? ['each CronJob running'] : []),
  ];
  const fewer = findScaleDown(shortfalls, (workload) => scaled.get(workload) ?? Infinity);
  const message =
    `${tally.item.object.title} has no room for the peak. With ${peaks.join(' and ')}, the pods need ` +
    `${shortfalls.map(describeShortfall).join(' and ')}.`;
  const alternative = fewer && `let ${fewer.workload.title} scale to at most ${count(fewer.pods, 'pod')}`;
  return [reportOnQuota(tally, shortfalls, message, alternative)];
}

function reportRollouts(tally: QuotaTally, shortfalls: readonly QuotaShortfall[]): RunProblem[] {
  if (shortfalls.length === 0) return [];
  const titleOf = ({ workload }: QuotaClaim): string => workload.title;
  const titles = [...new Set(shortfalls.flatMap(({ claims }) => claims.map(titleOf)))];
  const needs = shortfalls.map(({ key, needed, hard, others }) => {
    const rest = others > 0n ? ` (with ${formatUsage(others, key)} more in its status.used)` : '';
    return `${key} ${formatUsage(needed, key)} of ${formatUsage(hard, key)}${rest}`;
  });
  const message =
    `${tally.item.object.title} leaves no room for a rollout. No old pod of ${listSome(titles, 3)} may stop until ` +
    `a new one runs, and with that one the pods need ${needs.join(' and ')}.`;
  const whose = titles.length === 1 ? 'the Deployment' : 'each of those Deployments';
  return [reportOnQuota(tally, shortfalls, message, `give ${whose} strategy.rollingUpdate.maxUnavailable: 1`)];
}
