import type { AdmittedPod } from '../admission/admit';
import { describeViolation, describeConflict, describeUncertainObject } from '../admission/describe';
import { findLimitViolations } from '../admission/limit-bounds';
import type { DefaultConflict } from '../admission/limit-defaults';
import { findDeclaredShortfalls } from '../admission/quota-tally';
import { hasConflictingSize } from '../admission/admission-result';
import type { Problem } from '../util/problem';
import { listSome } from '../util/words';
import { getQuantityPath, getSourcePath, type Container } from '../kubernetes/pod';
import { isResource, RESOURCES } from '../kubernetes/quantity';
import type { Fleet } from '../sizing/fleet';
import type { Sizing } from '../sizing/sizing';
import { awaitsAdmission } from '../sizing/unapplied-limit-ranges';
import type { UncertainObject } from '../workloads/cluster/admission-context';
import type { Workload } from '../workloads/workload';
import { describeQuotaUncounted, QUOTA_RULE, findWorstShortfalls } from './quota-shortfalls';
import type { RunProblem, RuleOptions } from './rule';
import { mapSettableContainers, meetContainerBounds, suggestFromDrafts, withQuantity } from './suggestions';

// This file has the problems of the rule not-sized that arise because admission cannot be fully predicted.

/** Reports conflicting LimitRange defaults, an unknown RuntimeClass, or a cluster object that may or may not apply. */
export function checkUncertainAdmission(sizing: Sizing): Problem[] {
  const { admitted, workload, options } = sizing;
  if (!admitted || !awaitsAdmission(sizing)) return [];
  if (admitted.conflicts.length > 0) return [reportConflictingDefaults(sizing, admitted)];
  const { uncertainObjects, uncertainRanges, runtimeClasses } = options.admissionContext;
  if (uncertainObjects.length + runtimeClasses.length === 0) return [];
  const { pod } = admitted;
  const path = [...pod.path, 'runtimeClassName'];
  if (pod.traits?.runtimeClass === null && runtimeClasses.some(({ spec }) => spec.overhead.size > 0))
    return [{ message: `${workload.title} is sized without overhead. Its RuntimeClass is not known yet.`, path }];
  if (uncertainObjects.length === 0) return [];

  const [violation] = findLimitViolations(pod, uncertainRanges);
  const isItsClass = ({ object }: UncertainObject): boolean =>
    object.kind === 'RuntimeClass' && object.name === pod.traits?.runtimeClass;
  const uncertainty = uncertainObjects.find((each) => (violation ? each.object === violation.range : isItsClass(each)));
  if (uncertainty === undefined) return [];
  const message = `${workload.title} is not fully checked. It was not checked against ${describeUncertainObject(uncertainty)}.`;
  if (violation === undefined) return [{ message, path }];
  const at = violation.block && getSourcePath(violation.block, violation.list, violation.resource);
  return [{ message: `${message} As written, that would refuse it: ${describeViolation(violation, pod)}.`, path: at }];
}

function reportConflictingDefaults(sizing: Sizing, admitted: AdmittedPod): Problem {
  const { pod, conflicts } = admitted;
  const { uncertainObjects, limitRanges, uncertainRanges } = sizing.options.admissionContext;
  const offered = new Set<unknown>(conflicts.flatMap(({ candidates }) => candidates.map(({ range }) => range)));
  const uncertainty = uncertainObjects.find(({ object }) => offered.has(object));
  const fields = conflicts.map(({ block, list, resource }) => `${list}.${resource} of ${block.name}`);
  const cause = uncertainty
    ? `a LimitRange may apply to it. It may get ${listSome(fields, 4)} from ${describeUncertainObject(uncertainty)}`
    : 'the defaults of its LimitRanges conflict. Kubernetes applies them in no fixed order, so ' +
      listSome(conflicts.map(describeConflict), 4);

  const stating = (block: Container, { list, resource, candidates: [offer] }: DefaultConflict): Container =>
    isResource(resource) ? withQuantity(block, list, resource, offer?.amount) : block;
  const stated = mapSettableContainers(pod, (own) =>
    conflicts.filter(({ block }) => block.path === own.path).reduce(stating, own),
  );
  const ranges = [...limitRanges, ...uncertainRanges];
  const draft = RESOURCES.reduce((each, resource) => meetContainerBounds(each, ranges, resource, 'requests'), stated);
  const [first] = conflicts;
  return {
    message: `${sizing.workload.title} is not ${hasConflictingSize(admitted) ? 'sized' : 'fully checked'}: ${cause}.`,
    path: first && getQuantityPath(first.block, first.list, first.resource),
    suggestions:
      uncertainty?.cause === 'unknown'
        ? []
        : suggestFromDrafts(sizing, [draft], (after) => after.conflicts.length === 0),
  };
}

/** Reports one problem at each LimitRange that could not be applied, however many pods its namespace has. */
export function reportUnappliedLimitRanges(
  { unapplied = [] }: Fleet,
  isReported: (workload: Workload) => boolean,
): RunProblem[] {
  return unapplied.flatMap(({ item, uncertainty, workloads }) => {
    const titles = [...new Set(workloads.filter(isReported).map(({ title }) => title))].sort();
    if (titles.length === 0) return [];
    const message = `${describeUncertainObject(uncertainty)}, was not applied to ${listSome(titles, 3)}.`;
    return { about: item, message, path: uncertainty.object.unknowns[0] };
  });
}

/**
 * Reports each quota whose sum leaves out a workload. An exceeded quota is skipped, because its own finding lists
 * those.
 */
export function reportUnconfirmedQuotas({ quotas = [] }: Fleet, options: RuleOptions): RunProblem[] {
  return (options.levels.get(QUOTA_RULE) === 'off' ? [] : quotas).flatMap((tally) => {
    const uncounted = describeQuotaUncounted(tally, options);
    if (uncounted === undefined || findWorstShortfalls(tally, findDeclaredShortfalls, [QUOTA_RULE], options).length > 0)
      return [];
    return { about: tally.item, message: `${tally.item.object.title} is not confirmed to hold the pods. ${uncounted}` };
  });
}
