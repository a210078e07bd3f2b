import type { Path } from '../../util/path';
import type { Quote } from '../../kubernetes/field-reader';
import { runsOnEachNode, type Workload } from '../../workloads/workload';
import type { Catalog } from '../catalog';
import { hasUnknownLabels, MetadataReader } from '../../workloads/metadata-reader';
import type { PlatformInput, Placement, Route, PodScope, SkipCause } from '../platform';
import { readCciAnnotations, type CciAnnotations } from './annotations';

export interface CciOptions {
  readonly route: 'auto' | Route;
  readonly scope: PodScope;
  readonly catalog: Catalog;
  readonly maxContainers: number;
}

export interface CciInput extends PlatformInput {
  readonly annotations: CciAnnotations;
  readonly quote: Quote;
}

export type CciPlacement = Placement<CciInput>;

/** Reads CCI's annotations and labels, and decides whether the pod goes to CCI and by which route. */
export function readCciInput(workload: Workload, quote: Quote, options: CciOptions): CciInput {
  const reader = new MetadataReader(quote);
  const annotations = readCciAnnotations(workload.metadata, reader);
  const { problems, unknowns, placeholders } = reader;
  const route = chooseRoute(workload, options);
  const skip = findSkipCause(workload, route, annotations, unknowns, options);
  return {
    route,
    skip,
    added: annotations.injected,
    invalid: annotations.invalid,
    problems,
    unknowns,
    placeholders,
    annotations,
    quote,
  };
}

function chooseRoute({ shape }: Workload, { route }: CciOptions): Route {
  if (route !== 'auto') return route;
  return shape.group === 'cci' ? 'direct' : 'kubernetes';
}

function findSkipCause(
  workload: Workload,
  route: Route,
  { burst }: CciAnnotations,
  unknowns: readonly Path[],
  { scope }: CciOptions,
): SkipCause | undefined {
  if (runsOnEachNode(workload)) return 'daemon-set';
  if (route === 'direct') return undefined;
  if (burst?.value === 'off') return 'labelled-off';
  if (scope === 'all' || burst !== undefined) return undefined;
  return hasUnknownLabels(workload, unknowns) ? undefined : 'not-labelled';
}
