import { formatFullMessage } from '../util/problem';
import { listSome } from '../util/words';
import type { Container, Pod } from '../kubernetes/pod';
import { computeQos } from '../kubernetes/qos';
import { RESOURCES } from '../kubernetes/quantity';
import { validatePod } from '../kubernetes/validation';
import { diffQuantities, restartsOnResize, type QuantityDifference, type Resize } from './resize';

export interface ResizeRefusal {
  readonly message: string;
  /** Set if something other than a newer Kubernetes version or a new pod would help. */
  readonly cause?: 'invalid' | 'qos' | 'memory-policy' | 'limit-range' | 'unstated' | 'quota';
}

/** Finds every reason why the API server's validation would refuse the resize. */
export function findValidationRefusals(resize: Resize): ResizeRefusal[] {
  const { cluster, before, after, pairs } = resize;
  if (!cluster.can.resize) {
    return [
      {
        message: `Kubernetes ${cluster.version} cannot resize a pod in place: the gate InPlacePodVerticalScaling is off.`,
      },
    ];
  }
  const names = ({ containers }: Pod): string =>
    listSome(
      containers.map(({ name }) => name),
      12,
    );
  const changedSet = `Containers cannot be added, removed, renamed or reordered: ${names(before)} would become ${names(after)}.`;
  return [
    ...findUnsupportedPodRefusals(resize).map((message) => ({ message })),
    ...(pairs.length === 0 ? [{ message: changedSet }] : []),
    ...findSpecRefusals(resize),
    ...pairs.flatMap(([old, wanted]) => findContainerRefusals(old, wanted, resize)),
    ...findPodLevelRefusals(resize),
  ];
}

function findUnsupportedPodRefusals({
  cluster: { can, version },
  isWindows,
  isStatic,
  status,
  before,
  immutableEdits,
}: Resize): string[] {
  if (!can.resizeSubresource) {
    return immutableEdits.length === 0
      ? []
      : [`Kubernetes ${version} resizes by a pod update, which cannot change ${listSome(immutableEdits)}.`];
  }
  const firstRunning = [...(status?.containers ?? [])].find(
    ([name, { state }]) =>
      state === 'running' && before.containers.some((each) => each.name === name && each.role === 'regular'),
  );
  return [
    isWindows ? 'A Windows pod cannot be resized.' : [],
    isStatic ? 'A static pod cannot be resized.' : [],
    firstRunning && !firstRunning[1].actual
      ? `The status of ${firstRunning[0]} reports no resources, so its node or runtime does not support a resize.`
      : [],
  ].flat();
}

function findSpecRefusals({ cluster, before, after, status, pairs }: Resize): ResizeRefusal[] {
  // Kubernetes keeps accepting a resizePolicy that was valid when the pod was created.
  const hadPolicy = before.containers.some(
    (each) => each.role === 'init' && RESOURCES.some((resource) => restartsOnResize(each, resource)),
  );
  const lenient = hadPolicy ? { ...cluster, can: { ...cluster.can, refusesRestartPolicyOnPlainInit: false } } : cluster;
  const invalid = validatePod(after, lenient).map((note): ResizeRefusal => ({
    message: formatFullMessage(note),
    cause: 'invalid',
  }));
  const [from, to] = [status?.qosClass ?? computeQos(before, cluster), computeQos(after, cluster)];
  if (from === to || pairs.length === 0) return invalid;
  return [...invalid, { message: `The QoS class would change from ${from} to ${to}.`, cause: 'qos' }];
}

function findContainerRefusals(
  old: Container,
  wanted: Container,
  { cluster: { can, version } }: Resize,
): ResizeRefusal[] {
  const refusals: ResizeRefusal[] = [];
  const refuse = (complaint: string, cause?: ResizeRefusal['cause']): void => {
    refusals.push({ message: `${old.name}: ${complaint}`, cause });
  };
  const serializePolicy = (container: Container): string =>
    JSON.stringify(
      can.defaultsResizePolicy
        ? RESOURCES.map((resource) => restartsOnResize(container, resource))
        : container.resizePolicy,
    );
  if (serializePolicy(old) !== serializePolicy(wanted) && !can.resizeChangesPolicy)
    refuse('resizePolicy cannot be changed on a running pod.');

  const differences = diffQuantities(old, wanted);
  if (differences.length === 0) return refusals;
  if (old.role === 'sidecar' && !can.resizeSidecars) refuse(`Kubernetes ${version} cannot resize a sidecar.`);
  if (old.role === 'init' && !can.resizePlainInit)
    refuse(`Kubernetes ${version} cannot resize an init container that is not a sidecar.`);
  else if (old.role === 'init' && RESOURCES.some((resource) => restartsOnResize(old, resource))) {
    refuse('an init container with a RestartContainer policy cannot be resized.');
  }
  for (const difference of differences) {
    const { list, resource, from, to } = difference;
    const complaint = describeForbiddenChange(difference, can.resizeRemovesFigures);
    const lowersMemoryLimit =
      list === 'limits' && resource === 'memory' && to !== undefined && (from === undefined || to < from);
    if (complaint !== undefined) refuse(complaint);
    else if (
      lowersMemoryLimit &&
      can.lowerMemoryLimitTakesRestart &&
      old.role !== 'init' &&
      !restartsOnResize(wanted, 'memory')
    ) {
      refuse(
        `Kubernetes ${version} lowers or adds a memory limit only with resizePolicy RestartContainer for memory.`,
        'memory-policy',
      );
    }
  }
  return refusals;
}

function findPodLevelRefusals({ cluster: { can, version }, before, after }: Resize): ResizeRefusal[] {
  if (!can.resizePodLevel) {
    const message = `Kubernetes ${version} cannot resize a pod that has pod-level resources: that takes the gate InPlacePodLevelResourcesVerticalScaling.`;
    return before.podLevel === undefined ? [] : [{ message }];
  }
  return diffQuantities(before.podLevel, after.podLevel).flatMap((difference) => {
    const complaint = describeForbiddenChange(difference, false);
    return complaint === undefined ? [] : { message: `pod level: ${complaint}` };
  });
}

function describeForbiddenChange({ list, resource, to }: QuantityDifference, mayRemove: boolean): string | undefined {
  if (resource !== 'cpu' && resource !== 'memory')
    return `${list}.${resource} cannot change: only CPU and memory can be resized.`;
  return to === undefined && !mayRemove ? `${list}.${resource} cannot be removed.` : undefined;
}
