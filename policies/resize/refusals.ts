import { fullMessage } from '../util/note';
import { listSome } from '../util/words';
import type { Container, Pod } from '../kubernetes/pod';
import { qosOf } from '../kubernetes/qos';
import { RESOURCES } from '../kubernetes/quantity';
import { validatePod } from '../kubernetes/validation';
import { differencesOf, restartsFor, type Difference, type Resize } from './request';

export interface Refusal {
  readonly message: string;
  /** Set if something other than a newer Kubernetes version or a new pod would help. */
  readonly cause?: 'invalid' | 'qos' | 'memory-policy' | 'limit-range' | 'unstated' | 'quota';
}

/** Finds every reason why the API server's validation would refuse the resize. */
export function refusalsOf(resize: Resize): Refusal[] {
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
    ...refusalsOfPlatform(resize).map((message) => ({ message })),
    ...(pairs.length === 0 ? [{ message: changedSet }] : []),
    ...refusalsOfSpec(resize),
    ...pairs.flatMap(([old, wanted]) => refusalsOfContainer(old, wanted, resize)),
    ...refusalsOfPodLevel(resize),
  ];
}

function refusalsOfPlatform({
  cluster: { can, version },
  isWindows,
  isStatic,
  status,
  before,
  frozenEdits,
}: Resize): string[] {
  if (!can.resizeSubresource) {
    return frozenEdits.length === 0
      ? []
      : [`Kubernetes ${version} resizes by a pod update, which cannot change ${listSome(frozenEdits)}.`];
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

function refusalsOfSpec({ cluster, before, after, status, pairs }: Resize): Refusal[] {
  // Kubernetes keeps accepting a resizePolicy that was valid when the pod was created.
  const hadPolicy = before.containers.some(
    (each) => each.role === 'init' && RESOURCES.some((resource) => restartsFor(each, resource)),
  );
  const lenient = hadPolicy ? { ...cluster, can: { ...cluster.can, refusesRestartPolicyOnPlainInit: false } } : cluster;
  const invalid = validatePod(after, lenient).map((note): Refusal => ({
    message: fullMessage(note),
    cause: 'invalid',
  }));
  const [from, to] = [status?.qosClass ?? qosOf(before, cluster), qosOf(after, cluster)];
  if (from === to || pairs.length === 0) return invalid;
  return [...invalid, { message: `The QoS class would change from ${from} to ${to}.`, cause: 'qos' }];
}

function refusalsOfContainer(old: Container, wanted: Container, { cluster: { can, version } }: Resize): Refusal[] {
  const refusals: Refusal[] = [];
  const refuse = (complaint: string, cause?: Refusal['cause']): void => {
    refusals.push({ message: `${old.name}: ${complaint}`, cause });
  };
  const policyOf = (container: Container): string =>
    JSON.stringify(
      can.defaultsResizePolicy ? RESOURCES.map((resource) => restartsFor(container, resource)) : container.resizePolicy,
    );
  if (policyOf(old) !== policyOf(wanted) && !can.resizeChangesPolicy)
    refuse('resizePolicy cannot be changed on a running pod.');

  const differences = differencesOf(old, wanted);
  if (differences.length === 0) return refusals;
  if (old.role === 'sidecar' && !can.resizeSidecars) refuse(`Kubernetes ${version} cannot resize a sidecar.`);
  if (old.role === 'init' && !can.resizePlainInit)
    refuse(`Kubernetes ${version} cannot resize an init container that is not a sidecar.`);
  else if (old.role === 'init' && RESOURCES.some((resource) => restartsFor(old, resource))) {
    refuse('an init container with a RestartContainer policy cannot be resized.');
  }
  for (const difference of differences) {
    const { list, resource, from, to } = difference;
    const complaint = complaintAbout(difference, can.resizeRemovesFigures);
    const lowersMemoryLimit =
      list === 'limits' && resource === 'memory' && to !== undefined && (from === undefined || to < from);
    if (complaint !== undefined) refuse(complaint);
    else if (
      lowersMemoryLimit &&
      can.lowerMemoryLimitTakesRestart &&
      old.role !== 'init' &&
      !restartsFor(wanted, 'memory')
    ) {
      refuse(
        `Kubernetes ${version} lowers or adds a memory limit only with resizePolicy RestartContainer for memory.`,
        'memory-policy',
      );
    }
  }
  return refusals;
}

function refusalsOfPodLevel({ cluster: { can, version }, before, after }: Resize): Refusal[] {
  if (!can.resizePodLevel) {
    const message = `Kubernetes ${version} cannot resize a pod that has pod-level resources: that takes the gate InPlacePodLevelResourcesVerticalScaling.`;
    return before.podLevel === undefined ? [] : [{ message }];
  }
  return differencesOf(before.podLevel, after.podLevel).flatMap((difference) => {
    const complaint = complaintAbout(difference, false);
    return complaint === undefined ? [] : { message: `pod level: ${complaint}` };
  });
}

function complaintAbout({ list, resource, to }: Difference, mayRemove: boolean): string | undefined {
  if (resource !== 'cpu' && resource !== 'memory')
    return `${list}.${resource} cannot change: only CPU and memory can be resized.`;
  return to === undefined && !mayRemove ? `${list}.${resource} cannot be removed.` : undefined;
}
