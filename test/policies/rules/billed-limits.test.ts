import { OTHER_PLATFORMS, tryWaysOut } from '../../support/platforms';
import { container, pod } from '../../support/pods';

const check = (object, platform) => tryWaysOut('billed-limits', object, { platform });

test('reports where limits are billed, and offers the flavor of the requests', () => {
  const object = pod([container('500m/1Gi', '2/4Gi')]);
  expect(OTHER_PLATFORMS.map((platform) => check(object, platform)?.flavors)).toEqual([
    undefined,
    undefined,
    ['0.5/1'],
    ['0.5/1'],
  ]);
});

test('is silent where the limits fit the same flavor', () => {
  expect(check(pod([container('1500m/3Gi', '2/4Gi')]), 'eci')).toBeUndefined();
});
