import { sizeWorkload, type SizingOptions } from '../../sizing/sizing';
import { DEFAULT_NAMESPACE } from '../../workloads/identity';
import type { ReadOptions } from '../../workloads/read-workload';
import type { OverlayChange } from '../../workloads/unrendered';
import type { Metadata, Workload } from '../../workloads/workload';
import { BUDGET_RULE } from '../budget';
import { isExempt } from '../exemptions';
import { runRules, type RunRulesOptions } from '../run-rules';

/** A trial sizes a workload and runs the rules on it, so it needs the options of both steps. */
export type TrialOptions = SizingOptions & RunRulesOptions & Pick<ReadOptions, 'kinds'>;

/** Everything that one workload contributes to a run's result, in a form that can be compared. */
export interface TrialResult {
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  /** What each of its pods adds to the totals, as JSON. */
  readonly bill: string;
  /** The workload's namespace, if that namespace has a budget. */
  readonly budgetNamespace: string | undefined;
}

/** Applies an overlay's known changes to the workload and checks it, to learn whether the result depends on them. */
export function tryChanges(written: Workload, changes: readonly OverlayChange[], options: TrialOptions): TrialResult {
  const workload = changes.reduce(applyOverlayChange, written);
  const sizing = sizeWorkload(workload, options);
  const findings = runRules(sizing, options);
  const rulesAt = (wanted: string): string[] => findings.flatMap(({ rule, level }) => (level === wanted ? rule : []));
  const isLeftOut = options.budget !== undefined && isExempt(BUDGET_RULE, workload, options);
  const namespace = workload.namespace ?? DEFAULT_NAMESPACE;
  return {
    errors: rulesAt('error'),
    warnings: rulesAt('warning'),
    bill: JSON.stringify([sizing.flavor?.cpu, sizing.flavor?.memoryGiB, sizing.skip, isLeftOut]),
    budgetNamespace:
      sizing.skip === undefined && Object.hasOwn(options.budget?.namespaces ?? {}, namespace) ? namespace : undefined,
  };
}

export function isSameTrial(a: TrialResult, b: TrialResult): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function applyOverlayChange(workload: Workload, change: OverlayChange): Workload {
  if (change.field === 'namespace') return { ...workload, namespace: change.value ?? workload.namespace };
  if (change.field === 'name') return { ...workload, name: change.prefix + workload.name + change.suffix };
  if (change.field !== 'annotations' && change.field !== 'labels') return workload;
  const { field, pairs, reachesPod } = change;
  const set = (each: Metadata): Metadata =>
    reachesPod || each === workload.metadata.at(-1) ? { ...each, [field]: { ...each[field], ...pairs } } : each;
  const [pod, ...outer] = workload.metadata;
  return { ...workload, metadata: [set(pod), ...outer.map(set)] };
}
