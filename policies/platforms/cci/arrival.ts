import type { Path } from '../../util/path';
import type { Quote } from '../../kubernetes/field-reader';
import { runsOnEachNode, type Workload } from '../../workloads/workload';
import type { Catalog } from '../catalog';
import { hasUnknownLabels, MetadataReader } from '../../workloads/metadata-reader';
import type { Arrival, Placement, Route, Scope, Skip } from '../platform';
import { readMarkers, type Markers } from './markers';

export interface CciOptions {
  readonly route: 'auto' | Route;
  readonly scope: Scope;
  readonly catalog: Catalog;
  readonly maxContainers: number;
}

export interface CciArrival extends Arrival {
  readonly markers: Markers;
  readonly quote: Quote;
}

export type OnCci = Placement<CciArrival>;

/** Reads CCI's annotations and labels, and decides whether the pod goes to CCI and by which route. */
export function receive(workload: Workload, quote: Quote, options: CciOptions): CciArrival {
  const reader = new MetadataReader(quote);
  const markers = readMarkers(workload.metadata, reader);
  const { problems, unknowns, placeholders } = reader;
  const route = routeOf(workload, options);
  const skip = skipOf(workload, route, markers, unknowns, options);
  return {
    route,
    skip,
    added: markers.injected,
    invalid: markers.invalid,
    problems,
    unknowns,
    placeholders,
    markers,
    quote,
  };
}

function routeOf({ shape }: Workload, { route }: CciOptions): Route {
  if (route !== 'auto') return route;
  return shape.group === 'cci' ? 'direct' : 'kubernetes';
}

function skipOf(
  workload: Workload,
  route: Route,
  { burst }: Markers,
  unknowns: readonly Path[],
  { scope }: CciOptions,
): Skip | undefined {
  if (runsOnEachNode(workload)) return 'daemon-set';
  if (route === 'direct') return undefined;
  if (burst?.value === 'off') return 'labelled-off';
  if (scope === 'all' || burst !== undefined) return undefined;
  return hasUnknownLabels(workload, unknowns) ? undefined : 'not-labelled';
}
