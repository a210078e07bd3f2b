import { complaintsOf, container, findingsFor, pod, resources } from '../../support/pods';

const withPodLevel = (rest = {}) => pod([container('2/4Gi')], { resources: resources('2/4Gi'), ...rest });
const windows = { key: 'kubernetes.io/os', operator: 'In', values: ['windows'] };
const affinity = {
  nodeAffinity: {
    requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms: [{ matchExpressions: [windows] }] },
  },
};

test.each([
  [withPodLevel(), { kubernetesVersion: '1.33' }, 'is dropped by Kubernetes 1.33 (it is kept by default from 1.34)'],
  [withPodLevel(), { featureGates: { PodLevelResources: false } }, 'PodLevelResources is off'],
  [withPodLevel({ nodeSelector: { 'kubernetes.io/os': 'windows' } }), {}, 'Windows'],
  [withPodLevel({ affinity }), {}, 'Windows'],
  [pod([{ resources: { ...resources('2/4Gi'), limit: { cpu: '8' } } }]), {}, 'resources.limit is not a field'],
  [pod([container('2/4Gi'), container({ cpu: null })]), {}, 'is null, which Kubernetes reads as zero'],
])('case %# warns', (object, settings, words) => {
  expect(complaintsOf(object, settings)).toEqual(['ignored-resources']);
  expect(findingsFor('ignored-resources', object, settings)[0].message).toContain(words);
});

test('a pod level that is kept, or refused, is not ignored', () => {
  expect(complaintsOf(withPodLevel(), { kubernetesVersion: '1.34' })).toEqual([]);
  expect(complaintsOf(withPodLevel({ os: { name: 'windows' } }))).toEqual(['invalid-resources']);
});
