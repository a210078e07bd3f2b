import type { Quote } from '../../kubernetes/field-reader';
import { getPodAnnotation, type Workload } from '../../workloads/workload';
import { readRecordAnnotation, type PodEvidence } from '../size-record';

/** The annotations in which the two platforms record a size: `2.5-5Gi` on ACS, and `2.0-4.0Gi` on ECI. */
export const ACS_RECORD = 'alibabacloud.com/pod-use-spec';
export const ECI_RECORD = 'k8s.aliyun.com/eci-instance-spec';

/** Both platforms appear in a cluster as the same virtual nodes, so only the annotation tells them apart. */
export function readAlibabaRecord(workload: Workload, key: string, quote: Quote): PodEvidence {
  const record = readRecordAnnotation(workload, { key, pattern: /^([\d.]+)-([\d.]+)Gi$/ }, quote);
  const node = workload.status?.nodeName;
  if (record !== undefined || node === undefined) return record;
  const isOnOther = [ACS_RECORD, ECI_RECORD].some((each) => getPodAnnotation(workload, each) !== undefined);
  return isOnOther || !node.startsWith('virtual-kubelet') ? 'ordinary-node' : undefined;
}
