import { PIN } from '../../../policies/platforms/cci/keys';
import { PINNED } from '../../../policies/platforms/pin';
import { container, deployment, findingsFor, pod, resources } from '../../support/pods';

const upgrades = (object) => findingsFor('flavor-upgrade', object);

test('it gives the need, its origin and the flavor', () => {
  expect(upgrades(deployment([container('6/1Gi', '/15Gi')]))).toEqual([
    {
      rule: 'flavor-upgrade',
      level: 'info',
      path: 'spec.template',
      message:
        'Deployment shop/web needs 6 vCPU / 15 GiB (CPU requests: app-0 6; memory limit: app-0 15Gi) and is upgraded to 8 vCPU / 16 GiB.',
    },
  ]);
});

test("an exact need and the user's pin are no upgrade", () => {
  expect(upgrades(pod([container('8/16Gi')]))).toEqual([]);
  expect(upgrades(pod([container('6/15Gi')], { annotations: { [PIN]: '8.00_16.0' } }))).toEqual([]);
});

test('it says when the flavor rests on pod-level resources with no pin', () => {
  expect(upgrades(pod([container('1/1Gi')], { resources: resources('4/8Gi') }))[0].message).toContain(
    'only a pin makes it hold',
  );
});

test("it says when podfit's earlier pin still holds a larger flavor", () => {
  const annotations = { [PIN]: '8.00_16.0', [PINNED]: '8.00_16.0' };
  expect(upgrades(pod([container('1/1Gi')], { annotations }))[0].message).toContain(
    'still holds it at 8 vCPU / 16 GiB',
  );
});
