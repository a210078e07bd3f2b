import type { Flavor } from '../platforms/cci/catalog';
import { fitOf, type Fit } from '../platforms/cci/fit';
import type { Markers } from '../platforms/cci/markers';
import { needOf, type Need } from '../platforms/cci/need';
import { defaultPod, dropDisabledFields } from '../kubernetes/defaulting';
import type { Container, Pod } from '../kubernetes/pod';
import { qosOf, type Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { schedulerCharge } from '../kubernetes/charge';
import { validatePod, validateTemplate } from '../kubernetes/validation';
import type { Note } from '../basics/note';
import type { Path } from '../basics/path';
import type { Config } from '../settings/config';
import type { Workload } from '../workloads/read-workload';

export type Route = 'kubernetes' | 'direct';

/** Why a pod does not go to CCI. */
export type Skip = 'daemon-set' | 'labelled-off' | 'not-labelled' | 'helm-test';

/** One workload's size, with the steps that led to it. Amounts are in thousandths of a core or of a byte. */
export interface Sizing {
  readonly workload: Workload;
  readonly config: Config;
  readonly route: Route;
  readonly skip: Skip | undefined;
  /** The pod as CCI receives it: defaulted on the Kubernetes route, and with injected containers. */
  readonly pod: Pod | null;
  /** Why Kubernetes would refuse the pod. */
  readonly problems: readonly Note[];
  /** What the Kubernetes scheduler charges. */
  readonly requests: Amounts | null;
  readonly qos: Qos | null;
  /** What CCI rounds up. */
  readonly need: Need | null;
  /** Null unless the pod is valid and goes to CCI. */
  readonly fit: Fit | null;
  readonly hasTooManyContainers: boolean;
  /** What is billed. Null when CCI would refuse the pod, or it is not sized. */
  readonly flavor: Flavor | null;
}

/** A pod that got as far as the catalog. */
export type Fitted = Sizing & { readonly pod: Pod; readonly need: Need; readonly fit: Fit };

export function isFitted(sizing: Sizing): sizing is Fitted {
  return sizing.fit !== null;
}

export function size(workload: Workload, config: Config): Sizing {
  const { cluster, catalog } = config;
  const { pod: written, markers } = workload;
  const route = routeOf(workload, config);
  const skip = skipOf(workload, route, config);
  const stored = written && defaultPod(written, cluster);
  const received = route === 'direct' ? written : stored;
  const pod = received && withInjected(received, markers.injected);

  const problems = [...workload.problems];
  if (written && stored) problems.push(...validate(workload, written, route === 'direct' ? undefined : stored, config));
  const need = pod && needOf(pod.containers, pod.podLevel, markers.reservesMemory);
  const goesToCci = skip === undefined && problems.length === 0 && markers.invalid.length === 0;
  const fit = goesToCci && pod && need ? fitOf(need, pod.containers, markers, catalog) : null;
  const hasTooManyContainers =
    skip === undefined &&
    (pod === null ? workload.crowd !== undefined : countedContainers(pod).length > config.maxContainers);
  return {
    workload,
    config,
    route,
    skip,
    pod,
    problems,
    requests: stored && schedulerCharge(stored, workload.status, cluster),
    qos: stored && qosOf(stored, cluster),
    need,
    fit,
    hasTooManyContainers,
    flavor: hasTooManyContainers ? null : (fit?.granted ?? null),
  };
}

/** The sizing that the pod would have with some of its markers changed. */
export function sizeWithMarkers({ workload, config }: Sizing, markers: Partial<Markers>): Sizing {
  return size({ ...workload, markers: { ...workload.markers, ...markers } }, config);
}

/** Init containers other than sidecars do not count toward `maxContainers`. */
export function countedContainers(pod: Pod): Container[] {
  return pod.containers.filter(({ role }) => role !== 'init');
}

function routeOf({ shape }: Workload, { route }: Config): Route {
  if (route !== 'auto') return route;
  return shape.group === 'cci' ? 'direct' : 'kubernetes';
}

function skipOf(
  { shape, owner, markers, unknowns, isHelmTest }: Workload,
  route: Route,
  { scope }: Config,
): Skip | undefined {
  if (isHelmTest) return 'helm-test';
  if (shape.copies === 'per-node' || owner?.kind === 'DaemonSet') return 'daemon-set';
  if (route === 'direct') return undefined;
  if (markers.burst?.value === 'off') return 'labelled-off';
  if (scope === 'all' || markers.burst !== undefined) return undefined;
  const mayHideLabel = (path: Path): boolean =>
    path.includes('labels') || path.at(-1) === 'metadata' || path.length <= shape.template.length;
  return unknowns.some(mayHideLabel) ? undefined : 'not-labelled';
}

function withInjected(pod: Pod, injected: readonly Container[]): Pod {
  return injected.length === 0 ? pod : { ...pod, containers: [...pod.containers, ...injected] };
}

/** `defaulted` is absent on the direct route, where no API server defaults the pod. */
function validate(workload: Workload, written: Pod, defaulted: Pod | undefined, { cluster }: Config): Note[] {
  const { injected } = workload.markers;
  const added =
    injected.length === 0 ? [] : validatePod({ ...written, containers: injected, podLevel: undefined }, cluster);
  if (defaulted === undefined) return [...validatePod(written, cluster), ...added];
  if (workload.shape.copies === 'one') return [...validatePod(defaulted, cluster), ...added];
  return [...validateTemplate(dropDisabledFields(written, cluster), defaulted, cluster), ...added];
}
