import type { Quote } from '../../kubernetes/field-reader';
import type { Workload } from '../../workloads/workload';
import { readRecordAnnotation, type PodEvidence, type RecordForm } from '../size-record';

/** Fargate records the size that it bills in this annotation, as in `0.25vCPU 0.5GB`. */
export const CAPACITY_PROVISIONED: RecordForm = { key: 'CapacityProvisioned', pattern: /^([\d.]+)vCPU ([\d.]+)GB$/ };

/** EKS names an EC2 node after its address or its instance. A pod there may have the annotation from its manifest. */
const EC2_NODE = /^(?:ip|i)-/;

export function readFargateRecord(workload: Workload, quote: Quote): PodEvidence {
  const node = workload.status?.nodeName;
  const record = readRecordAnnotation(workload, CAPACITY_PROVISIONED, quote);
  if (node === undefined || node.startsWith('fargate-')) return record;
  return record === undefined || EC2_NODE.test(node) ? 'ordinary-node' : record;
}
