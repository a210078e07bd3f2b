import { allWithWorkloadTitle } from '../workloads/workload';
import { createMalformedCheck } from './cluster-object-errors';
import { container, pod } from './examples';
import type { BuiltInRule } from './rule';

export const invalidResources: BuiltInRule = {
  id: 'invalid-resources',
  level: 'error',
  headline: 'is invalid for Kubernetes',
  description: "Kubernetes would refuse the pod's resources.",
  details:
    'The rule covers malformed and negative quantities, fields of the wrong type, a request above its limit, ' +
    'hugepages, extended resources, pod-level resources, `resizePolicy`, and an `overhead` that differs from that ' +
    'of the RuntimeClass. It checks both a template and the pod that is made from it, because Kubernetes can accept ' +
    'a Deployment and then refuse all its pods.',
  example: {
    wrong: pod([container('app', { requests: { cpu: '2', memory: '2Gi' }, limits: { cpu: '1' } })]),
    right: pod([container('app', { requests: { cpu: '1', memory: '2Gi' }, limits: { cpu: '1' } })]),
  },
  fixesFields: true,
  check: (sizing) => allWithWorkloadTitle(sizing, sizing.problems),
  checkObject: createMalformedCheck('RuntimeClass', 'PriorityClass', 'Namespace'),
};
