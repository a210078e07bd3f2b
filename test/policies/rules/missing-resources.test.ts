import { BURST_LABEL, PIN } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, deployment, entryFor, job, pod, resources } from '../../support/pods';

const labelled = (value, key = BURST_LABEL) => pod([container()], { labels: { [key]: value } });

test.each([
  ['nothing stated', pod([container()]), {}],
  ['zeros', pod([container('0/0')]), {}],
  ['a null block', pod([{ resources: null }]), {}],
  ['pod-level resources alone', job([container()], { resources: resources('2/4Gi') }), {}],
  ['a labelled pod under scope: labelled', labelled('auto'), { scope: 'labelled' }],
  ['the label off on the direct route', labelled('off'), { route: 'direct' }],
])('refuses %s', (_, object, settings) => {
  expect(complaintsOf(object, settings)).toEqual(['missing-resources']);
  expect(entryFor(object, settings).flavor).toBeNull();
});

test.each([
  ['one container with resources', pod([container(), container('1/1Gi')]), {}],
  ['an init container with resources', pod([container()], { initContainers: [container('1/1Gi')] }), {}],
  ['a pin', pod([container()], { annotations: { [PIN]: '8.00_16.0' } }), {}],
  ['the label off', labelled('off'), {}],
  ['the older label', labelled('off', 'virtual-kubelet.io/burst-to-cci'), {}],
  ['the label on the workload', { ...deployment([container()]), metadata: { labels: { [BURST_LABEL]: 'off' } } }, {}],
  ['no label under scope: labelled', pod([container()]), { scope: 'labelled' }],
])('passes %s', (_, object, settings) => {
  expect(complaintsOf(object, settings)).toEqual([]);
});
