import { daemonSet } from '../../support/platforms';
import { complaintsOf, container } from '../../support/pods';

const small = [container('100m/128Mi')];

test.each([
  ['cci', []],
  ['fargate', ['daemon-set']],
  ['autopilot', []],
  ['acs', ['daemon-set']],
  ['eci', ['daemon-set']],
])('on %s: %j', (platform, rules) => {
  expect(complaintsOf(daemonSet(small, { nodeSelector: { 'kubernetes.io/os': 'linux' } }), { platform })).toEqual(
    rules,
  );
});

test('is silent for one that keeps off the platform, or that no profile selects', () => {
  const matchExpressions = [{ key: 'eks.amazonaws.com/compute-type', operator: 'NotIn', values: ['fargate'] }];
  const affinity = {
    nodeAffinity: { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms: [{ matchExpressions }] } },
  };
  expect(complaintsOf(daemonSet(small, { affinity }), { platform: 'fargate' })).toEqual([]);
  expect(
    complaintsOf(daemonSet(small), { platform: 'fargate', fargate: { profiles: [{ namespace: 'other' }] } }),
  ).toEqual([]);
});
