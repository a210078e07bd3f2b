export { planResize, type ResizeOptions, type ResizePlan } from '../policies/changes/plan-resize';
export type { Remedy } from '../policies/kubernetes/resize/remedies';
export type { Edit } from '../policies/edit';
export { evaluate } from '../policies/evaluate';
export type { CatalogRow, Flavor } from '../policies/flavors/catalog';
export type { Need } from '../policies/flavors/need';
export type { Container, Pod } from '../policies/kubernetes/pod';
export type { Amounts, Quantity } from '../policies/kubernetes/quantity';
export type { Note } from '../policies/note';
export type { Path } from '../policies/path';
export type {
  Figures,
  Finding,
  Origin,
  Outcome,
  ReadError,
  Report,
  Size,
  Totals,
  WorkloadReport,
} from '../policies/report/report';
export type { Level, Rule } from '../policies/rules/rule';
export type { Ceiling, Ceilings, CustomKind, Exemption, Prices, Settings } from '../policies/settings/settings';
export type { Sizing } from '../policies/sizing';
export type { Workload } from '../policies/workload';
export { PodfitValidation } from './cdk8s/validation';
export { loadSettings } from './settings-file';
