import { KEYS as ACS } from '../../../policies/platforms/acs/profile';
import { KEYS as AUTOPILOT } from '../../../policies/platforms/autopilot/profile';
import { BURST_LABEL, KEYS as CCI, PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { KEYS as ECI } from '../../../policies/platforms/eci/profile';
import { KEYS as FARGATE } from '../../../policies/platforms/fargate/profile';
import { listKeys, createKeyMatcher } from '../../../policies/platforms/key-typos';

test.each([
  [CCI, PIN],
  [FARGATE, 'eks.amazonaws.com/fargate-profile'],
  [AUTOPILOT, 'autopilot.gke.io/primary-container'],
  [ACS, 'alibabacloud.com/pod-required-spec'],
  [ECI, 'k8s.aliyun.com/eci-use-specs'],
])('up to three changed characters are a typo on every platform: case %#', (keys, key) => {
  const match = createKeyMatcher(keys);
  expect([0, 1, 3, 4].map((count) => match(key + 'x'.repeat(count)))).toEqual([key, key, key, undefined]);
});

test("no platform's key is taken for a typo of another key", () => {
  const platforms = [CCI, FARGATE, AUTOPILOT, ACS, ECI];
  const all = [
    ...platforms.flatMap(listKeys),
    SIZE,
    'alibabacloud.com/compute-qos',
    'k8s.aliyun.com/eci-fail-strategy',
  ];
  for (const keys of platforms) expect(all.map(createKeyMatcher(keys)).filter(Boolean)).toEqual(listKeys(keys));
});

test('a name without its prefix is a typo only where the platform has a vendor pattern', () => {
  expect(createKeyMatcher(CCI)('burst-to-cci')).toBe(BURST_LABEL);
  expect(createKeyMatcher(CCI)('pod-size-specs')).toBe(PIN);
  expect(createKeyMatcher(FARGATE)('fargate-profile')).toBeUndefined();
});
