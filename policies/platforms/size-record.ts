import type { Path } from '../util/path';
import type { Problem } from '../util/problem';
import type { Quote } from '../kubernetes/field-reader';
import type { Pod } from '../kubernetes/pod';
import { parseQuantity, type Amounts } from '../kubernetes/quantity';
import { annotationPath, getPodAnnotation, type Workload } from '../workloads/workload';

/** The size that a platform has given a pod, as the pod from the cluster shows it. */
export interface SizeRecord {
  readonly size: Amounts;
  readonly path: Path;
  /**
   * This is set on a platform that records the size by rewriting the requests. It is the pod before that, from which
   * podfit can make its prediction, or null if that is not known.
   */
  readonly submitted?: Pod | null;
}

/**
 * What a pod from a cluster shows: its size, that it runs on an ordinary node, or that podfit cannot size it. It is
 * undefined if the pod shows none of these, and the pod is then sized like a manifest.
 */
export type PodEvidence = SizeRecord | 'ordinary-node' | { readonly unsized: Problem } | undefined;

/** An annotation in which a platform records a size. The two groups of `pattern` are the vCPUs and the GiB. */
export interface RecordForm {
  readonly key: string;
  readonly pattern: RegExp;
}

/** A pod that is not yet on a node can only have the annotation from its manifest, so that is no record. */
export function readRecordAnnotation(workload: Workload, { key, pattern }: RecordForm, quote: Quote): PodEvidence {
  const { status } = workload;
  const text = getPodAnnotation(workload, key);
  if (typeof text !== 'string' || !status || (status.isPending && status.nodeName === undefined)) return undefined;
  const path = annotationPath(workload, key);
  const [, cores = '', gibibytes = ''] = pattern.exec(text) ?? [];
  const [cpu, memory] = [parseQuantity(cores), parseQuantity(`${gibibytes}Gi`)];
  if (typeof cpu === 'bigint' && typeof memory === 'bigint' && cpu * memory > 0n)
    return { size: { cpu, memory }, path };
  return { unsized: { message: `its ${key} is ${quote(text)}, which is not a size in vCPUs and GiB.`, path } };
}

/** How each managed Kubernetes names its nodes. For CCE these are only the ordinary ones, and not CCI's. */
const NODE_NAMES = {
  eks: /^(?:fargate|ip|i)-/,
  gke: /^gk[e3]-/,
  ack: /^virtual-kubelet-[a-z]{2}-|^[a-z]{2}-[a-z\d-]+(?:\.\d+){4}$/,
  cce: /^\d+\.\d+\.\d+\.\d+$/,
};

/** Names the managed Kubernetes that a pod runs in, if its node's name shows that. */
export function findNodeProvider({ status }: Workload): string | undefined {
  return Object.entries(NODE_NAMES).find(([, pattern]) => pattern.test(status?.nodeName ?? ''))?.[0];
}
