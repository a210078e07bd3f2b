import { EMPTY_LIST } from '../util/lists';
import type { Problem } from '../util/problem';
import type { Pod } from '../kubernetes/pod';
import { isResource } from '../kubernetes/quantity';
import type { LimitViolation } from './limit-bounds';
import type { DefaultConflict } from './limit-defaults';
import type { QuotaCharge, QuotaRefusal } from './quota-usage';

/** The pod after admission, and what each step found. A step reports only if the earlier steps accepted the pod. */
export interface AdmissionResult {
  readonly pod: Pod;
  /** Quantities whose defaults conflict. If there are any, `pod` is incomplete. */
  readonly conflicts: readonly DefaultConflict[];
  /** The validation errors that the pod has with or without its LimitRanges. */
  readonly problems: readonly Problem[];
  /** The validation errors that the pod has only because of a LimitRange's defaults. */
  readonly clashes: readonly Problem[];
  readonly violations: readonly LimitViolation[];
  readonly charges: readonly QuotaCharge[];
  readonly refusals: readonly QuotaRefusal[];
}

/** Builds the result for a pod that no LimitRange or quota is checked against. */
export function createUncheckedResult(pod: Pod, problems: readonly Problem[]): AdmissionResult {
  return {
    pod,
    conflicts: EMPTY_LIST,
    problems,
    clashes: EMPTY_LIST,
    violations: EMPTY_LIST,
    charges: EMPTY_LIST,
    refusals: EMPTY_LIST,
  };
}

export function isRefusedByAdmission({ problems, clashes, violations, refusals }: AdmissionResult): boolean {
  return problems.length + clashes.length + violations.length + refusals.length > 0;
}

/** Whether a CPU or memory quantity depends on conflicting defaults, so that the size is not known. */
export function hasConflictingSize({ conflicts }: AdmissionResult): boolean {
  return conflicts.some(({ resource }) => isResource(resource));
}
