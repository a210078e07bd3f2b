import { tryWaysOut } from '../../support/platforms';
import { container, pod } from '../../support/pods';

const check = (quantities) =>
  tryWaysOut('memory-overhead', pod([container(quantities, quantities)]), { platform: 'fargate' });

test('gives the cut that makes room for what Fargate adds', () => {
  expect(check('1/2Gi')).toEqual({
    message: expect.stringContaining('Cut 256 MiB to get 1 vCPU / 2 GiB'),
    flavors: ['1/2'],
  });
  expect(check('1/5000Mi').message).toContain('Cut 136 MiB to get 1 vCPU / 5 GiB');
});

test.each([
  ['there is room', '1/1792Mi'],
  ['the cut would be half of the request', '250m/512Mi'],
  ['flavor-waste gives the cut', '1/8Gi'],
])('is silent where %s', (_, quantities) => {
  expect(check(quantities)).toBeUndefined();
});
