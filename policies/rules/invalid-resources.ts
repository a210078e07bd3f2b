import { allAbout } from '../workloads/workload';
import { checkRefusalOf } from './cluster-faults';
import { container, pod } from './examples';
import type { BuiltInRule } from './rule';

export const invalidResources: BuiltInRule = {
  id: 'invalid-resources',
  level: 'error',
  headline: 'is invalid for Kubernetes',
  description: "Kubernetes would refuse the pod's resources.",
  details:
    'Covers malformed and negative quantities, fields of the wrong type, a request above its limit, hugepages, ' +
    'extended resources, pod-level resources, `resizePolicy`, and an `overhead` that is not that of the RuntimeClass. A template is also checked as the pod that is made ' +
    'from it, since Kubernetes can accept a Deployment and then refuse all its pods.',
  example: {
    wrong: pod([container('app', { requests: { cpu: '2', memory: '2Gi' }, limits: { cpu: '1' } })]),
    right: pod([container('app', { requests: { cpu: '1', memory: '2Gi' }, limits: { cpu: '1' } })]),
  },
  mendsFields: true,
  check: (sizing) => allAbout(sizing, sizing.problems),
  checkObject: checkRefusalOf('RuntimeClass', 'PriorityClass', 'Namespace'),
};
