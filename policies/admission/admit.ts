import type { Note } from '../basics/note';
import { schedulerCharge } from '../kubernetes/charge';
import { defaultPod, dropDisabledFields } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import { qosOf, type Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { validatePod, validateTemplate } from '../kubernetes/validation';
import type { Cluster } from '../kubernetes/versions';
import type { Workload } from '../workloads/workload';

export interface AdmissionOptions {
  readonly cluster: Cluster;
}

/** What becomes of a pod between its manifest and the platform. */
export interface Admitted {
  readonly pod: Pod;
  /** Why Kubernetes would refuse it. */
  readonly problems: readonly Note[];
  /** What the Kubernetes scheduler charges. */
  readonly requests: Amounts;
  readonly qos: Qos;
}

/** The pod as an API server stores it. */
export function admit(workload: Workload, written: Pod, { cluster }: AdmissionOptions): Admitted {
  const pod = defaultPod(written, cluster);
  const problems =
    workload.shape.copies === 'one'
      ? validatePod(pod, cluster)
      : validateTemplate(dropDisabledFields(written, cluster), pod, cluster);
  return { pod, problems, requests: schedulerCharge(pod, workload.status, cluster), qos: qosOf(pod, cluster) };
}

/** A platform's own API validates the pod, and defaults nothing. The charge and the class are what Kubernetes would say. */
export function admitDirectly(workload: Workload, written: Pod, { cluster }: AdmissionOptions): Admitted {
  const stored = defaultPod(written, cluster);
  const requests = schedulerCharge(stored, workload.status, cluster);
  return { pod: written, problems: validatePod(written, cluster), requests, qos: qosOf(stored, cluster) };
}
