import type { Admitted } from '../admission/admit';
import { describeBreach, describeConflict, describeDoubt } from '../admission/describe';
import { breachesOf } from '../admission/limit-bounds';
import type { Conflict } from '../admission/limit-defaults';
import { declaredShortfalls } from '../admission/quota-tally';
import { isOpen } from '../admission/verdict';
import type { Note } from '../util/note';
import { listSome } from '../util/words';
import { figurePath, sourcePath, type Container } from '../kubernetes/pod';
import { isResource, RESOURCES } from '../kubernetes/quantity';
import type { Fleet } from '../sizing/fleet';
import type { Sizing } from '../sizing/sizing';
import { awaitsAdmission } from '../sizing/unapplied';
import type { Doubt } from '../workloads/cluster/surroundings';
import type { Workload } from '../workloads/workload';
import { describeUncountedIn, QUOTA_RULE, worstShortfalls } from './quota-notes';
import type { FleetNote, RuleOptions } from './rule';
import { mapSettable, meetContainerBounds, waysToward, withFigure } from './suggestions';

// This file has the problems of the rule not-sized that arise because admission cannot be fully predicted.

/** Reports conflicting LimitRange defaults, an unknown RuntimeClass, or a cluster object that may or may not apply. */
export function openQuestions(sizing: Sizing): Note[] {
  const { admitted, workload, options } = sizing;
  if (!admitted || !awaitsAdmission(sizing)) return [];
  if (admitted.conflicts.length > 0) return [noteOnConflicts(sizing, admitted)];
  const { doubts, doubtfulRanges, runtimeClasses } = options.surroundings;
  if (doubts.length + runtimeClasses.length === 0) return [];
  const { pod } = admitted;
  const path = [...pod.path, 'runtimeClassName'];
  if (pod.traits?.runtimeClass === null && runtimeClasses.some(({ spec }) => spec.overhead.size > 0))
    return [{ message: `${workload.title} is sized without overhead. Its RuntimeClass is not known yet.`, path }];
  if (doubts.length === 0) return [];

  const [breach] = breachesOf(pod, doubtfulRanges);
  const isItsClass = ({ object }: Doubt): boolean =>
    object.kind === 'RuntimeClass' && object.name === pod.traits?.runtimeClass;
  const doubt = doubts.find((each) => (breach ? each.object === breach.range : isItsClass(each)));
  if (doubt === undefined) return [];
  const message = `${workload.title} is not fully checked. It was not checked against ${describeDoubt(doubt)}.`;
  if (breach === undefined) return [{ message, path }];
  const at = breach.block && sourcePath(breach.block, breach.list, breach.resource);
  return [{ message: `${message} As written, that would refuse it: ${describeBreach(breach, pod)}.`, path: at }];
}

function noteOnConflicts(sizing: Sizing, admitted: Admitted): Note {
  const { pod, conflicts } = admitted;
  const { doubts, limitRanges, doubtfulRanges } = sizing.options.surroundings;
  const offered = new Set<unknown>(conflicts.flatMap(({ candidates }) => candidates.map(({ range }) => range)));
  const doubt = doubts.find(({ object }) => offered.has(object));
  const figures = conflicts.map(({ block, list, resource }) => `${list}.${resource} of ${block.name}`);
  const cause = doubt
    ? `a LimitRange may apply to it. It may get ${listSome(figures, 4)} from ${describeDoubt(doubt)}`
    : 'the defaults of its LimitRanges conflict. Kubernetes applies them in no fixed order, so ' +
      listSome(conflicts.map(describeConflict), 4);

  const stating = (block: Container, { list, resource, candidates: [offer] }: Conflict): Container =>
    isResource(resource) ? withFigure(block, list, resource, offer?.amount) : block;
  const stated = mapSettable(pod, (own) =>
    conflicts.filter(({ block }) => block.path === own.path).reduce(stating, own),
  );
  const ranges = [...limitRanges, ...doubtfulRanges];
  const draft = RESOURCES.reduce((each, resource) => meetContainerBounds(each, ranges, resource, 'requests'), stated);
  const [first] = conflicts;
  return {
    message: `${sizing.workload.title} is not ${isOpen(admitted) ? 'sized' : 'fully checked'}: ${cause}.`,
    path: first && figurePath(first.block, first.list, first.resource),
    waysOut: doubt?.cause === 'unknown' ? [] : waysToward(sizing, [draft], (after) => after.conflicts.length === 0),
  };
}

/** Reports one problem at each LimitRange that could not be applied, however many pods its namespace has. */
export function unappliedRanges({ unapplied = [] }: Fleet, counts: (workload: Workload) => boolean): FleetNote[] {
  return unapplied.flatMap(({ item, doubt, workloads }) => {
    const titles = [...new Set(workloads.filter(counts).map(({ title }) => title))].sort();
    if (titles.length === 0) return [];
    const message = `${describeDoubt(doubt)}, was not applied to ${listSome(titles, 3)}.`;
    return { about: item, message, path: doubt.object.unknowns[0] };
  });
}

/**
 * Reports each quota whose sum leaves out a workload. An exceeded quota is skipped, because its own finding lists
 * those.
 */
export function unconfirmedQuotas({ quotas = [] }: Fleet, options: RuleOptions): FleetNote[] {
  return (options.levels.get(QUOTA_RULE) === 'off' ? [] : quotas).flatMap((tally) => {
    const uncounted = describeUncountedIn(tally, options);
    if (uncounted === undefined || worstShortfalls(tally, declaredShortfalls, [QUOTA_RULE], options).length > 0)
      return [];
    return { about: tally.item, message: `${tally.item.object.title} is not confirmed to hold the pods. ${uncounted}` };
  });
}
