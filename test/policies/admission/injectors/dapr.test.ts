import { containersOf, injected, prefixed } from '../../../support/injection';
import { container } from '../../../support/pods';

const dapr = (entries = {}) => ({ annotations: prefixed('dapr.io/', { enabled: 'true', ...entries }) });

test.each([
  ['TRUE', true],
  ['yes', false],
  ['false', false],
  ['enabled', false],
])('enabled: %s', (enabled, injects) => {
  expect(containersOf(dapr({ enabled }))).toEqual(injects ? ['app-0', 'daprd regular -/- -/- assumed'] : ['app-0']);
});

test('a value that only older versions accept gets a warning', () => {
  expect(injected(dapr({ enabled: 'yes' })).doubts).toEqual([expect.stringContaining('injects only on "true"')]);
});

test('a native daprd starts after the init containers', () => {
  const options = dapr({ 'enable-native-sidecar': 'true', 'sidecar-cpu-request': '80m' });
  expect(containersOf({ ...options, initContainers: [container()] })).toEqual([
    'init-0',
    'daprd sidecar 80m/- -/-',
    'app-0',
  ]);
});

test('one bad quantity discards all four', () => {
  expect(injected(dapr({ 'sidecar-cpu-request': '80m', 'sidecar-memory-limit': '1GB' }))).toEqual({
    containers: ['app-0', 'daprd regular -/- -/- assumed'],
    faults: [],
    doubts: [expect.stringContaining('so Dapr ignores all four resource annotations.')],
  });
});

test('a pod that has daprd gets no second one', () => {
  expect(containersOf({ ...dapr(), containers: [container('1/', undefined, { name: 'daprd' })] })).toEqual(['daprd']);
});
