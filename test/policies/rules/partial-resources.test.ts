import { MEMORY_RESERVATION, PIN } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, pod } from '../../support/pods';

test.each([
  ['CPU alone', pod([container('1')]), ['partial-resources']],
  ['memory alone', pod([container('', '/1Gi')]), ['partial-resources']],
  [
    'CPU and a reservation',
    pod([container('1')], { annotations: { [MEMORY_RESERVATION]: 'true' } }),
    ['partial-resources'],
  ],
  ['each in a container of its own', pod([container('1'), container('/1Gi')]), []],
  ['CPU alone under a pin', pod([container('1')], { annotations: { [PIN]: '1.00_8.0' } }), []],
])('%s', (_, object, expected) => {
  expect(complaintsOf(object)).toEqual(expected);
});
