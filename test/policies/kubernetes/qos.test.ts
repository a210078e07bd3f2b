import { container, entryFor, pod, resources } from '../../support/pods';

const storage = { 'ephemeral-storage': '10Gi' };
const guaranteed = container({ cpu: '100m', memory: '100Mi', ...storage }, '100m/100Mi');

// The first seven use the quantities of TestComputePodQOS in kubernetes/kubernetes.
test.each(
  [
    ['storage does not count', pod([guaranteed]), '1.37', 'Guaranteed'],
    ['storage alone', pod([container(storage, storage)]), '1.37', 'BestEffort'],
    ['an init container of zeros', pod([guaranteed], { initContainers: [container('0/0')] }), '1.37', 'Burstable'],
    [
      'a burstable pod level',
      pod([guaranteed], { resources: resources('100m/100Mi', '100m/200Mi') }),
      '1.37',
      'Burstable',
    ],
    ['an empty pod level', pod([guaranteed], { resources: {} }), '1.36', 'BestEffort'],
    ['zero requests under limits', pod([container('0/0', '100m/200Mi')]), '1.34', 'Burstable'],
    [
      'a guaranteed pod level',
      pod([container('3m/10Mi', '5m/20Mi')], { resources: resources('10m/100Mi', '10m/100Mi') }),
      '1.34',
      'Guaranteed',
    ],
    ['an empty pod level', pod([guaranteed], { resources: {} }), '1.37', 'Guaranteed'],
    ['an empty pod level', pod([guaranteed], { resources: {} }), '1.33', 'Guaranteed'],
    ['limits alone', pod([container('', '1/1Gi')]), '1.27', 'Guaranteed'],
    [
      'pod-level requests over limited containers',
      pod([container('', '1/1Gi')], { resources: resources('1/1Gi') }),
      '1.36',
      'Burstable',
    ],
    [
      'pod-level requests over limited containers',
      pod([container('', '1/1Gi')], { resources: resources('1/1Gi') }),
      '1.37',
      'Guaranteed',
    ],
  ].map(([name, object, version, qos]) => ({ name, object, version, qos })),
)('$name on $version is $qos', ({ object, version, qos }) => {
  expect(entryFor(object, { kubernetesVersion: version }).qos).toBe(qos);
});
