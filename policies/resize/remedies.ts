import type { JsonObject } from '../util/json';
import { printable } from '../util/printable';
import { listSome } from '../util/words';
import type { ResourceBlock } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import { listLaterClusters, type Cluster } from '../kubernetes/versions';
import { decideResize } from './decision';
import { buildResizePatch } from './kubectl';
import { adjustToKeepQos, adjustToStayValid } from './adjustments';
import type { ClusterNode } from './node-fit';
import { findValidationRefusals, type ResizeRefusal } from './refusals';
import { diffQuantities, applyServerDefaults, type ResizeRequest, type Resize } from './resize';

/** Something that would work instead of a refused resize. */
export interface Remedy {
  readonly text: string;
  readonly patch?: JsonObject;
  readonly command?: string;
}

/** A resize that some Kubernetes version accepts, and the extra requests and limits that it had to set. */
interface AcceptedResize {
  readonly resize: Resize;
  readonly additions: readonly string[];
}

const ADJUSTMENTS = [
  ['invalid', adjustToStayValid],
  ['qos', adjustToKeepQos],
] as const;

/**
 * Suggests alternatives to a refused resize: an adjusted patch, another resizePolicy, a newer Kubernetes, or a new pod.
 */
export function suggestRemedies(
  refusals: readonly ResizeRefusal[],
  request: ResizeRequest,
  cluster: Cluster,
  node: ClusterNode | undefined,
  formatCommand: (patch: JsonObject, cluster: Cluster) => string,
): Remedy[] {
  const has = (cause: ResizeRefusal['cause']): boolean => refusals.some((refusal) => refusal.cause === cause);
  const withPatch = (text: string, { resize }: AcceptedResize): Remedy => {
    const patch = buildResizePatch(resize);
    return patch ? { text, patch, command: formatCommand(patch, resize.cluster) } : { text };
  };
  const remedies: Remedy[] = [];

  const here = findAcceptedResize(cluster, request, node);
  if (here) {
    const purpose = has('qos') ? 'the QoS class stays' : 'the pod stays valid';
    remedies.push(withPatch(`Set ${listSome(here.additions)} in the same patch, so that ${purpose}.`, here));
  }
  if (!request.neverRestarts && refusals.every(({ cause }) => cause === 'memory-policy')) {
    remedies.push({
      text: 'Create the pod with resizePolicy RestartContainer for memory. The container then restarts for this change.',
    });
  }
  const inLater = listLaterClusters(cluster).flatMap((later) => findAcceptedResize(later, request, node) ?? []);
  const later = inLater.find(({ additions }) => additions.length === 0) ?? (here ? undefined : inLater[0]);
  if (later) {
    const allows = `Kubernetes ${later.resize.cluster.version} allows this change with its default gates`;
    remedies.push(
      later.additions.length === 0
        ? { text: `${allows}.` }
        : withPatch(`${allows}, if the patch also sets ${listSome(later.additions)}.`, later),
    );
  }
  if (has('quota')) remedies.push({ text: 'Ask for less, raise the quota, or free some of it first.' });
  else if (!has('invalid') && !has('limit-range') && !has('unstated'))
    remedies.push({ text: 'Replace the pod with one that has the new requests and limits.' });
  else if (!here) remedies.push({ text: 'Fix the requests and limits: a new pod with them would be refused too.' });
  return remedies;
}

function findAcceptedResize(
  cluster: Cluster,
  request: ResizeRequest,
  node: ClusterNode | undefined,
): AcceptedResize | undefined {
  const asked = applyServerDefaults(cluster, request);
  // A version that discards the pod-level change would accept the resize without performing it.
  if (asked.dropsPodLevel) return undefined;
  let resize = asked;
  for (const [cause, adjust] of asked.pairs.length === 0 ? [] : ADJUSTMENTS) {
    if (findValidationRefusals(resize).some((refusal) => refusal.cause === cause))
      resize = applyServerDefaults(cluster, { ...request, after: adjust(resize) });
  }
  const { refusals, verdict } = decideResize(resize, node);
  const isUndone = resize !== asked && buildResizePatch(resize) === undefined;
  if (refusals.length > 0 || verdict?.outcome === 'Infeasible' || isUndone) return undefined;
  const additions = [
    ...resize.after.containers.flatMap((adjusted, index) =>
      describeAdjustments(asked.after.containers[index], adjusted, adjusted.name),
    ),
    ...describeAdjustments(asked.after.podLevel, resize.after.podLevel, 'the pod'),
  ];
  return { resize, additions };
}

function describeAdjustments(
  asked: ResourceBlock | undefined,
  adjusted: ResourceBlock | undefined,
  owner: string,
): string[] {
  return diffQuantities(asked, adjusted).map(
    ({ list, resource, to = 0n }) => `${list}.${resource} of ${printable(owner)} to ${formatQuantity(to, resource)}`,
  );
}
