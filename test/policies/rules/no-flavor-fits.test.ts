import { complaintsOf, container, pod } from '../../support/pods';

test.each(['64001m/1Gi', '1/513Gi', '1e100/1e100'])('%s fits nothing, and the opt-in is not offered', (quantities) => {
  expect(complaintsOf(pod([container(quantities)]))).toEqual(['no-flavor-fits']);
});

test('the largest flavor fits', () => {
  expect(complaintsOf(pod([container('64/512Gi')]))).toEqual([]);
});
