export { planResize, type ResizeOptions, type ResizePlan } from '../policies/resize/plan-resize';
export type { Remedy } from '../policies/resize/remedies';
export type { Edit } from '../policies/basics/edit';
export { evaluate } from '../policies';
export type { CatalogRow, Flavor } from '../policies/platforms/cci/catalog';
export type { Need } from '../policies/platforms/cci/need';
export type { Container, Pod } from '../policies/kubernetes/pod';
export type { Amounts, Quantity } from '../policies/kubernetes/quantity';
export type { Note } from '../policies/basics/note';
export type { Path } from '../policies/basics/path';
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
export type { Sizing } from '../policies/sizing/sizing';
export type { Workload } from '../policies/workloads/read-workload';
export { PodfitValidation } from './cdk8s/validation';
export { loadSettings } from './settings-file';
