import { tryWaysOut } from '../../support/platforms';
import { container, pod } from '../../support/pods';

const check = (requests, limits, settings) =>
  tryWaysOut('limit-mismatch', pod([container(requests, limits)]), settings);

test('on Fargate it names the risk, and offers the limits and then the requests', () => {
  expect(check('1/2Gi', '2/4Gi', { platform: 'fargate' })).toEqual({
    message: expect.stringContaining('can break the launch'),
    flavors: ['1/3', '2/5'],
  });
  expect(check('1/2Gi', '', { platform: 'fargate' })).toBeUndefined();
});

test('no suggestion leads above the cap', () => {
  expect(check('1/2Gi', '2/4Gi', { platform: 'fargate', maxFlavor: { cpu: 1 } }).flavors).toEqual(['1/3']);
});

test('on Autopilot a request above its limit is reported, and a higher limit only without bursting', () => {
  const [bursting, fixed] = [true, false].map((each) => ({ platform: 'autopilot', autopilot: { bursting: each } }));
  expect([
    check('2/2Gi', '1', bursting).flavors,
    check('1/2Gi', '2/4Gi', bursting),
    check('1/2Gi', '2/4Gi', fixed).flavors,
  ]).toEqual([['1/2', '2/2'], undefined, ['1/2', '2/4']]);
});
