import { PIN } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, findingsFor, pod } from '../../support/pods';

const two = (requests, limits, options?) => pod([container(requests, limits), container(requests, limits)], options);

test('the message names the containers and suggests requests', () => {
  expect(findingsFor('limit-only-inflation', two('', '1.5/2Gi'))).toMatchObject([
    {
      rule: 'limit-only-inflation',
      level: 'warning',
      path: 'spec.containers[0].resources.limits.cpu',
      message:
        'Pod shop/web needs 3 vCPU / 4 GiB instead of 1.5 vCPU / 2 GiB and gets 4 vCPU / 4 GiB, because app-0, app-1 have CPU limits but no requests, ' +
        'and Kubernetes then requests the whole limit. State requests (app-0: requests.cpu 1, requests.memory 2Gi; app-1: requests.cpu 1, requests.memory 2Gi) to get 2 vCPU / 4 GiB.',
    },
  ]);
});

test.each([
  ['memory alone', two('250m', '/2Gi'), ['limit-only-inflation']],
  ['past the large-instance threshold', two('', '20/32Gi'), ['large-instance-opt-in', 'limit-only-inflation']],
  ['past a pin', two('', '2/4Gi', { annotations: { [PIN]: '2.00_4.0' } }), ['pinned-flavor', 'limit-only-inflation']],
  ['within a pin', two('', '2/4Gi', { annotations: { [PIN]: '4.00_8.0' } }), []],
  ['the same flavor', two('', '100m/128Mi'), []],
  ['one container', pod([container('', '4/8Gi')]), []],
  ['the direct route', two('', '2/4Gi', { apiVersion: 'cci/v2' }), []],
  ['refused either way', two('/1Gi', '33', { annotations: {} }), ['no-flavor-fits']],
  ['a flavor that defaulting makes smaller', pod([container('', '1.5/2Gi'), container('', '500m')]), []],
])('%s', (_, object, expected) => {
  expect(complaintsOf(object)).toEqual(expected);
});
