import { PIN } from '../../../policies/platforms/cci/keys';
import { container, findingsFor, pod } from '../../support/pods';

const messages = (quantities, annotations?) =>
  findingsFor('flavor-waste', pod([container(quantities)], { annotations })).map(({ message }) => message);

test.each([
  ['4100m/8Gi', undefined, 'Cut 0.1 vCPU to get 4 vCPU / 8 GiB (app-0: requests.cpu 4).'],
  ['4444m/8Gi', undefined, 'to get 4 vCPU / 8 GiB'],
  ['32/130Gi', undefined, 'Cut 2 GiB to get 32 vCPU / 128 GiB'],
  ['1.5/2Gi', undefined, `Add ${PIN}: "2.00_2.0"`],
  ['1.5/3Gi', undefined, `Add ${PIN}: "2.00_3.0"`],
  ['2/4Gi', { [PIN]: '8.00_16.0' }, 'Change the pin to "2.00_4.0".'],
])('%s with %j could be smaller', (quantities, annotations, words) => {
  expect(messages(quantities, annotations)).toEqual([expect.stringContaining(words)]);
});

test.each([
  ['a trim of more than 10%', '4445m/8Gi', {}],
  ['a saving of less than a quarter', '4/8200Mi', {}],
  ['an exact need', '8/36Gi', {}],
  ['a pin that is nearly used', '4/7Gi', { [PIN]: '4.00_8.0' }],
])('%s is no waste', (_, quantities, annotations) => {
  expect(messages(quantities, annotations)).toEqual([]);
});
