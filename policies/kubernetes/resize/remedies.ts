import type { JsonObject } from '../../json';
import { laterClusters } from '../versions';
import { decide } from './decision';
import { keepingQos } from './keep-qos';
import { patchFor } from './kubectl';
import type { Node } from './node-fit';
import type { Refusal } from './refusals';
import { resizeIn, type Request, type Resize } from './request';

/** Something that would work in place of a refused resize. */
export interface Remedy {
  readonly text: string;
  readonly patch?: JsonObject;
  readonly command?: string;
}

export function remediesFor(
  refusals: readonly Refusal[],
  request: Request,
  resize: Resize,
  node: Node | undefined,
  commandFor: (patch: JsonObject) => string,
): Remedy[] {
  const has = (cause: Refusal['cause']): boolean => refusals.some((refusal) => refusal.cause === cause);
  const works = (attempt: Resize): boolean => {
    const { refusals: left, verdict } = decide(attempt, node);
    return left.length === 0 && verdict?.outcome !== 'Infeasible';
  };
  const remedies: Remedy[] = [];

  const mended = has('qos') ? resizeIn(resize.cluster, { ...request, after: keepingQos(resize) }) : undefined;
  const patch = mended && works(mended) ? patchFor(mended) : undefined;
  if (patch)
    remedies.push({
      text: 'Change the request and the limit together, so that the QoS class stays.',
      patch,
      command: commandFor(patch),
    });
  if (refusals.every(({ cause }) => cause === 'memory-policy')) {
    remedies.push({
      text: 'Create the pod with resizePolicy RestartContainer for memory. The container then restarts for this change.',
    });
  }
  const later = laterClusters(resize.cluster).find((cluster) => {
    const attempt = resizeIn(cluster, request);
    // A version that drops the pod level would take the resize only by not making it.
    return !attempt.dropsPodLevel && works(attempt);
  });
  if (later) remedies.push({ text: `Kubernetes ${later.version} allows this change with its default gates.` });
  remedies.push({
    text: has('invalid')
      ? 'Mend the figures: a new pod with them would be refused too.'
      : 'Replace the pod with one that has the new figures.',
  });
  return remedies;
}
