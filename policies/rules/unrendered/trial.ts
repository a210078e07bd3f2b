import { assess } from '../judge';
import { readMarkers, type Metadata } from '../../platforms/cci/markers';
import { FieldReader } from '../../kubernetes/field-reader';
import { BUDGET_RULE } from '../../sizing/budgets';
import { DEFAULT_NAMESPACE } from '../cap';
import type { Config } from '../../settings/config';
import { findExemption } from '../exemptions';
import type { Workload } from '../../workloads/read-workload';
import type { Change } from '../../workloads/unrendered';

/** All that a run's result takes from one workload, in a form that can be compared. */
export interface Trial {
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  /** What each of its pods adds to the totals. */
  readonly bill: string;
  /** Its namespace, if that has a budget. */
  readonly account: string | undefined;
}

/** Judges the workload with the values that the changes state, to learn whether the verdict rests on them. */
export function tryChanges(written: Workload, changes: readonly Change[], config: Config): Trial {
  const workload = changes.reduce((changed, change) => withChange(changed, change, config), written);
  const { sizing, verdicts } = assess(workload, config, 'as-written');
  const rulesAt = (wanted: string): string[] => verdicts.flatMap(({ rule, level }) => (level === wanted ? rule : []));
  const isExempt = config.budget !== undefined && findExemption(BUDGET_RULE, workload, config)?.isExpired === false;
  const namespace = workload.namespace ?? DEFAULT_NAMESPACE;
  return {
    errors: rulesAt('error'),
    warnings: rulesAt('warning'),
    bill: JSON.stringify([sizing.flavor?.cpu, sizing.flavor?.memoryGiB, sizing.skip, isExempt]),
    account:
      sizing.skip === undefined && Object.hasOwn(config.budget?.namespaces ?? {}, namespace) ? namespace : undefined,
  };
}

export function isSameTrial(a: Trial, b: Trial): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function withChange(workload: Workload, change: Change, { quote }: Config): Workload {
  if (change.field === 'namespace') return { ...workload, namespace: change.value ?? workload.namespace };
  if (change.field === 'name') return { ...workload, name: change.prefix + workload.name + change.suffix };
  if (change.field !== 'annotations' && change.field !== 'labels') return workload;
  const { field, pairs, reachesPod } = change;
  const set = (each: Metadata): Metadata =>
    reachesPod || each === workload.metadata.at(-1) ? { ...each, [field]: { ...each[field], ...pairs } } : each;
  const [pod, ...outer] = workload.metadata;
  const metadata: Workload['metadata'] = [set(pod), ...outer.map(set)];
  return { ...workload, metadata, markers: readMarkers(metadata, new FieldReader(quote)) };
}
