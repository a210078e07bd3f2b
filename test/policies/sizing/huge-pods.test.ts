import { POD_SIDECARS } from '../../../policies/platforms/cci/keys';
import { spawnPodfit } from '../../support/cli';
import { complaintsOf, container, flavorOf, pod, sidecar } from '../../support/pods';
import { scratch, testWithBuild } from '../../support/tools';

const many = (count, make = container) => Array(count).fill(make('', '100m/100Mi'));

testWithBuild.each([
  ['4,000 containers and as many init containers', pod(many(4000), { initContainers: many(4000) })],
  ['20,000 containers', pod(many(20_000))],
  ['sidecars before init containers', pod(many(1), { initContainers: [...many(10_000, sidecar), ...many(10_000)] })],
  ['added containers', pod(many(1), { annotations: { [POD_SIDECARS]: JSON.stringify({ containers: many(5000) }) } })],
])('a pod with %s is refused in 128 MiB', (_, object) => {
  const options = { cwd: scratch(), input: JSON.stringify(object), nodeFlags: ['--max-old-space-size=128'] };
  expect(spawnPodfit('check - --format json', options).json().workloads).toMatchObject([
    { outcome: 'refused', findings: [{ rule: 'too-many-containers', message: expect.stringContaining('than 200') }] },
  ]);
});

test('the limit is 200 containers of all kinds, whatever maxContainers says', () => {
  const withInits = (count) => pod([container('1/1Gi')], { initContainers: many(count) });
  expect(flavorOf(withInits(199))).toBe('1/1');
  expect(complaintsOf(withInits(200), { maxContainers: 1000 })).toEqual(['too-many-containers']);
});
