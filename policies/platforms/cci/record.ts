import type { Quote } from '../../kubernetes/field-reader';
import { getPodAnnotation, type Workload } from '../../workloads/workload';
import { findNodeProvider, readRecordAnnotation, type PodEvidence } from '../size-record';
import { SIZE } from './keys';

const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';

/**
 * CCI records a size in the annotation that podfit also writes. If the pod shows that the value came with its manifest
 * or its controller's template, it is no record.
 */
export function readCciRecord(workload: Workload, quote: Quote, controller: Workload | undefined): PodEvidence {
  if (workload.shape.group !== 'cci' && findNodeProvider(workload) !== undefined) return 'ordinary-node';
  const [size, applied] = [SIZE, LAST_APPLIED].map((key) => getPodAnnotation(workload, key));
  const isFromManifest = typeof applied === 'string' && applied.includes(`"${SIZE}":${JSON.stringify(size)}`);
  if (isFromManifest || (controller && getPodAnnotation(controller, SIZE) === size)) return undefined;
  return readRecordAnnotation(workload, { key: SIZE, pattern: /^([\d.]+)_([\d.]+)$/ }, quote);
}
