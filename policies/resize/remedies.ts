import type { JsonObject } from '../util/json';
import { printable } from '../util/printable';
import { listSome } from '../util/words';
import type { Requirements } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import { laterClusters, type Cluster } from '../kubernetes/versions';
import { decide } from './decision';
import { patchFor } from './kubectl';
import { keepingQos, keepingValid } from './mends';
import type { Node } from './node-fit';
import { refusalsOf, type Refusal } from './refusals';
import { differencesOf, resizeIn, type Request, type Resize } from './request';

/** Something that would work instead of a refused resize. */
export interface Remedy {
  readonly text: string;
  readonly patch?: JsonObject;
  readonly command?: string;
}

/** A resize that some Kubernetes version accepts, and the extra requests and limits that it had to set. */
interface Working {
  readonly resize: Resize;
  readonly additions: readonly string[];
}

const MENDS = [
  ['invalid', keepingValid],
  ['qos', keepingQos],
] as const;

/**
 * Suggests alternatives to a refused resize: an adjusted patch, another resizePolicy, a newer Kubernetes, or a new pod.
 */
export function remediesFor(
  refusals: readonly Refusal[],
  request: Request,
  cluster: Cluster,
  node: Node | undefined,
  commandFor: (patch: JsonObject, cluster: Cluster) => string,
): Remedy[] {
  const has = (cause: Refusal['cause']): boolean => refusals.some((refusal) => refusal.cause === cause);
  const withPatch = (text: string, { resize }: Working): Remedy => {
    const patch = patchFor(resize);
    return patch ? { text, patch, command: commandFor(patch, resize.cluster) } : { text };
  };
  const remedies: Remedy[] = [];

  const here = workingIn(cluster, request, node);
  if (here) {
    const aim = has('qos') ? 'the QoS class stays' : 'the pod stays valid';
    remedies.push(withPatch(`Set ${listSome(here.additions)} in the same patch, so that ${aim}.`, here));
  }
  if (!request.neverRestarts && refusals.every(({ cause }) => cause === 'memory-policy')) {
    remedies.push({
      text: 'Create the pod with resizePolicy RestartContainer for memory. The container then restarts for this change.',
    });
  }
  const inLater = laterClusters(cluster).flatMap((later) => workingIn(later, request, node) ?? []);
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

function workingIn(cluster: Cluster, request: Request, node: Node | undefined): Working | undefined {
  const asked = resizeIn(cluster, request);
  // A version that discards the pod-level change would accept the resize without performing it.
  if (asked.dropsPodLevel) return undefined;
  let resize = asked;
  for (const [cause, mend] of asked.pairs.length === 0 ? [] : MENDS) {
    if (refusalsOf(resize).some((refusal) => refusal.cause === cause))
      resize = resizeIn(cluster, { ...request, after: mend(resize) });
  }
  const { refusals, verdict } = decide(resize, node);
  const isUndone = resize !== asked && patchFor(resize) === undefined;
  if (refusals.length > 0 || verdict?.outcome === 'Infeasible' || isUndone) return undefined;
  const additions = [
    ...resize.after.containers.flatMap((mended, index) =>
      figuresSet(asked.after.containers[index], mended, mended.name),
    ),
    ...figuresSet(asked.after.podLevel, resize.after.podLevel, 'the pod'),
  ];
  return { resize, additions };
}

function figuresSet(asked: Requirements | undefined, mended: Requirements | undefined, owner: string): string[] {
  return differencesOf(asked, mended).map(
    ({ list, resource, to = 0n }) => `${list}.${resource} of ${printable(owner)} to ${formatQuantity(to, resource)}`,
  );
}
