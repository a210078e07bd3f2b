import { MEMORY_BURST, PIN } from '../../../policies/platforms/cci/keys';
import { container, entryFor, findingsFor, pod } from '../../support/pods';

const maxFlavor = { cpu: 16, memoryGiB: 64, namespaces: { batch: { cpu: 32 }, default: { cpu: 2 } } };

test.each([
  ['at the cap', pod([container('16/64Gi')]), 0],
  ['memory above it', pod([container('16/65Gi')]), 1],
  ['a pin above it', pod([container('1/1Gi')], { annotations: { [PIN]: '32.00_64.0' } }), 1],
  ['a bad annotation beside it', pod([container('20/64Gi')], { annotations: { [MEMORY_BURST]: 'yes' } }), 1],
  ['a namespace with a higher cap', pod([container('20/64Gi')], { namespace: 'batch' }), 0],
  ['whose other cap is the overall one', pod([container('20/100Gi')], { namespace: 'batch' }), 1],
  ['no namespace, which is default', pod([container('3/4Gi')], { namespace: null }), 1],
  ['a namespace named like a property of every object', pod([container('20/64Gi')], { namespace: 'constructor' }), 1],
])('%s', (_, object, expected) => {
  expect(findingsFor('flavor-cap', object, { maxFlavor })).toHaveLength(expected);
});

test('the pod keeps its flavor, since CCI would take it', () => {
  const { flavor, findings } = entryFor(pod([container('20/32Gi')]), { maxFlavor });
  expect(flavor).toEqual({ cpu: 32, memoryGiB: 32 });
  expect(findings[0].message).toContain(
    'gets 32 vCPU / 32 GiB, above the cap of 16 vCPU / 64 GiB. Cut 4 vCPU to get 16 vCPU / 32 GiB',
  );
});
