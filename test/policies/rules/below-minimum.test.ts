import { ANTI_AFFINITY, tryWaysOut } from '../../support/platforms';
import { container, deployment } from '../../support/pods';

const check = (containers, options) =>
  tryWaysOut('below-minimum', deployment(containers, { ...ANTI_AFFINITY, ...options }), { platform: 'autopilot' });

test('gives the minimum, and raises the first container and its limit to it', () => {
  expect(check([container('100m/128Mi', '200m'), container('50m/64Mi')])).toEqual({
    message: expect.stringContaining('must have 0.5 vCPU / 0.5 GiB'),
    flavors: ['0.5/0.5'],
  });
});

test('each class has its own minimum', () => {
  const nodeSelector = { 'cloud.google.com/compute-class': 'Balanced' };
  expect([check([container('500m/1Gi')]), check([container('500m/1Gi')], { nodeSelector }).flavors]).toEqual([
    undefined,
    ['1/4'],
  ]);
});
