import { OTHER_PLATFORMS, tryWaysOut } from '../../support/platforms';
import { complaintsOf, container, pod } from '../../support/pods';

const DEFAULTS = {
  fargate: '0.25 vCPU / 0.5 GiB',
  autopilot: '0.5 vCPU / 2 GiB',
  acs: '2 vCPU / 4 GiB',
  eci: '2 vCPU / 4 GiB',
};

test.each(OTHER_PLATFORMS)('on %s it gives the size, and is the only error or warning', (platform) => {
  const object = pod([container('0/0')]);
  expect(tryWaysOut('default-size', object, { platform })).toEqual({
    message: expect.stringContaining(DEFAULTS[platform]),
    flavors: ['0.25/0.5'],
  });
  expect(complaintsOf(object, { platform })).toEqual(['default-size']);
});

test('only Autopilot fills in each container', () => {
  const object = pod([container('1/1536Mi'), container()]);
  expect(OTHER_PLATFORMS.filter((platform) => tryWaysOut('default-size', object, { platform }))).toEqual(['autopilot']);
});
