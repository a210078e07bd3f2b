import { FEATURES, listFeaturesWith } from '../../support/features';
import { tryWaysOut } from '../../support/platforms';
import { flavorOf } from '../../support/pods';

test.each([
  ['cci', []],
  ['fargate', ['escalation', 'hostPID', 'hostIPC', 'sysAdmin']],
  ['autopilot', []],
  ['acs', ['hostNetwork', 'hostPID', 'hostIPC']],
  ['eci', []],
])('%s warns about %j, and sizes the pod', (platform, features) => {
  expect(listFeaturesWith('restricted-feature', platform)).toEqual(features);
  for (const name of features) expect(flavorOf(FEATURES[name], { platform })).toBe('1/2');
});

test('ACS turns the field off, so removing it changes nothing', () => {
  expect(tryWaysOut('restricted-feature', FEATURES.hostPID, { platform: 'acs' })).toEqual({
    message: expect.stringContaining('ACS turns off before it runs the pod. That is documented by the vendor.'),
    flavors: ['1/2'],
  });
});
