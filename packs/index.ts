// The package's public API. The exported names are released: `as` keeps them when an internal name changes.

import { evaluate as evaluateWith } from '../policies';
import type { Report } from '../policies/report/report';
import type { Settings } from '../policies/settings/settings';
import { openBaseline } from './settings/baseline-file';

export type { Edit } from '../policies/util/edit';
export type { Path } from '../policies/util/path';
export type { Container, Pod } from '../policies/kubernetes/pod';
export type { Amounts, Quantity } from '../policies/kubernetes/quantity';
export type { CatalogRow, Flavor, FlavorSize as Size } from '../policies/platforms/catalog';
export type { Ceiling, Ceilings } from '../policies/platforms/ceiling';
export type { Need } from '../policies/platforms/need';
export type { JsonAmounts as Figures, Report, WorkloadReport } from '../policies/report/report';
export type { Prices, Totals } from '../policies/report/totals';
export { planResize, type ResizeOptions, type ResizePlan } from '../policies/resize/plan-resize';
export type { Remedy } from '../policies/resize/remedies';
export type { Exemption } from '../policies/rules/exemptions';
export type { Finding, FindingSuggestion as FindingWayOut, Level } from '../policies/rules/finding';
export type {
  CustomRule as Rule,
  ProblemView as Note,
  SizingView as Sizing,
  WorkloadView as Workload,
} from '../policies/settings/released';
export type { CustomKind, Settings, StackSettings } from '../policies/settings/settings';
export type { SizingOutcome as Outcome } from '../policies/sizing/sizing';
export type { ReadError } from '../policies/workloads/inventory';
export type { Origin } from '../policies/workloads/place';
export { PodfitValidation } from './cdk8s/validation';
export { loadSettings } from './settings/settings-file';

/**
 * Sizes and checks Kubernetes objects as they are written, and changes none. It throws only for bad settings, which
 * includes a baseline that cannot be read.
 */
export function evaluate(objectOrObjects: unknown, settings?: Settings): Report {
  return evaluateWith(objectOrObjects, settings, (config) => openBaseline(config, 'evaluate', false));
}
