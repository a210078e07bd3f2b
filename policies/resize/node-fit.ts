import { listSome } from '../util/words';
import { formatQuantity, max, RESOURCES, type Amounts, type ResourceName } from '../kubernetes/quantity';
import { computeEffectiveRequests } from '../kubernetes/requests';
import { diffQuantities, toKubeletView, type Resize } from './resize';

export interface ClusterNode {
  readonly name: string;
  readonly allocatable: Amounts;
  /** The summed requests of the node's other pods. */
  readonly used: Amounts;
  readonly os: string | undefined;
  /** The container runtime and its version, such as `containerd://1.7.2`. */
  readonly runtime: string | undefined;
  readonly declaredFeatures: readonly string[] | undefined;
}

export interface NodeVerdict {
  readonly name: string;
  /** `refused` happens at admission, so the pod's spec does not change. */
  readonly outcome: 'fits' | 'Deferred' | 'Infeasible' | 'refused' | 'runtime-too-old';
  readonly message: string;
}

const OLDEST_CONTAINERD = [1, 6, 9];

/** Predicts what happens to a valid resize on this node. */
export function fitOnNode(resize: Resize, node: ClusterNode): NodeVerdict {
  const { can } = resize.cluster;
  const verdict = (outcome: NodeVerdict['outcome'], words: string): NodeVerdict => ({
    name: node.name,
    outcome,
    message: `Node ${node.name} ${words}`,
  });
  const infeasible = (words: string): NodeVerdict =>
    can.admissionChecksNode
      ? verdict('refused', `${words}, so the resize is refused at admission.`)
      : verdict(
          'Infeasible',
          `${words}, so the resize is accepted but stays Infeasible, and the containers keep their current resources.`,
        );

  const [before, after] = [
    computeEffectiveRequests(toKubeletView(resize).before),
    computeEffectiveRequests(resize.after),
  ];
  const describeShortage = (
    resources: readonly ResourceName[],
    room: (resource: ResourceName) => bigint,
    word: string,
  ): string =>
    resources
      .filter((resource) => after[resource] > room(resource))
      .map(
        (resource) =>
          `${formatQuantity(room(resource), resource)} ${resource} ${word} and the pod would request ${formatQuantity(after[resource], resource)}`,
      )
      .join('; ');

  if (node.os !== undefined && node.os !== 'linux') return infeasible(`runs ${node.os}, which cannot resize a pod`);
  const beyondNode = describeShortage(RESOURCES, (resource) => node.allocatable[resource], 'allocatable');
  if (beyondNode !== '') return infeasible(`has ${beyondNode}`);
  const undeclared = listRequiredNodeFeatures(resize).filter(
    (feature) => node.declaredFeatures?.includes(feature) === false,
  );
  if (undeclared.length > 0 && can.admissionChecksNodeFeatures)
    return infeasible(`does not declare ${listSome(undeclared)}`);
  if (isTooOld(node.runtime)) {
    return verdict(
      'runtime-too-old',
      `runs ${node.runtime ?? ''}, and a resize needs containerd ${OLDEST_CONTAINERD.join('.')} or later.`,
    );
  }
  const free = (resource: ResourceName): bigint => max(0n, node.allocatable[resource] - node.used[resource]);
  const beyondFree = describeShortage(
    RESOURCES.filter((resource) => after[resource] > before[resource]),
    free,
    'left by its other pods',
  );
  return beyondFree === ''
    ? verdict('fits', 'has room for it.')
    : verdict('Deferred', `has ${beyondFree}, so the resize is Deferred until there is room.`);
}

export function listRequiredNodeFeatures({ before, after, pairs }: Resize): string[] {
  const changesInit = pairs.some(([old, wanted]) => old.role === 'init' && diffQuantities(old, wanted).length > 0);
  return [
    diffQuantities(before.podLevel, after.podLevel).length > 0 ? 'InPlacePodLevelResourcesVerticalScaling' : [],
    changesInit ? 'InPlacePodVerticalScalingInitContainers' : [],
  ].flat();
}

function isTooOld(runtime = ''): boolean {
  const parts = /^containerd:\/\/v?(\d+)\.(\d+)\.(\d+)/.exec(runtime)?.slice(1) ?? [];
  const gap = parts.map((part, index) => Number(part) - (OLDEST_CONTAINERD[index] ?? 0)).find((each) => each !== 0);
  return gap !== undefined && gap < 0;
}
