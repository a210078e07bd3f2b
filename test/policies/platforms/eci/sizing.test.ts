import { evaluate } from '../../../../policies';
import { ECI_LABEL, PIN, SPOT } from '../../../../policies/platforms/eci/profile';
import { expectBruteForce, ignoredBy, range, testCases, tryWaysOut } from '../../../support/platforms';
import { complaintsOf, container, entryFor, findingsFor, flavorOf, pod } from '../../../support/pods';

const ECI = { platform: 'eci' };
const REGIONAL = { eci: { regionalSizes: true } };
const IGNORED = ignoredBy('__ECI_RESOURCE_IGNORE__', 'TRUE');
const pinned = (pin) => ({ annotations: { [PIN]: pin } });

testCases('eci', [
  ['regional 7 13', 'documented', [container('', '7/13Gi')], '8/14', { settings: REGIONAL }],
  ['pin', 'documented', [container(), container('', '500m/1024Mi')], '2/4', { annotations: { [PIN]: '2-4Gi' } }],
  [
    'three containers one ignored',
    'documented',
    [container('', '2/4Gi'), container('', '2/4Gi'), container('', '250m/512Mi', IGNORED)],
    '4/8',
    { settings: REGIONAL },
  ],
  [
    'two containers one ignored',
    'documented',
    [container('', '2000m/4096Mi'), container('', '1000m/2048Mi', IGNORED)],
    '2/4',
    { settings: REGIONAL },
  ],
  ['smallest exact', 'derived', [container('250m/512Mi', '250m/512Mi')], '0.25/0.5'],
  ['lowest vcpu first', 'derived', [container('1/1Gi', '1/1Gi')], '1/2'],
  ['requests only', 'derived', [container('500m/1Gi'), container('500m/1Gi')], '1/2'],
  [
    'init above sum',
    'derived',
    [container('500m/1Gi', '500m/1Gi')],
    '4/8',
    { initContainers: [container('4/8Gi', '4/8Gi')] },
  ],
  ['pin first of list', 'derived', [container()], '4/8', { annotations: { [PIN]: '4-8Gi,2-4Gi' } }],
  ['largest exact', 'derived', [container('64/512Gi', '64/512Gi')], '64/512'],
  ['7 and 13', 'documented', [container('', '7/13Gi')], '8/16'],
  ['nothing stated', 'documented', [container()], '2/4'],
  [
    'a preemptible pod has no regional sizes',
    'derived',
    [container('', '7/13Gi')],
    '8/16',
    { settings: REGIONAL, annotations: { [SPOT]: 'SpotAsPriceGo' } },
  ],
  ['a limit or else a request', 'decided', [container('1/1Gi', '2/4Gi'), container('1/1Gi')], '4/8'],
  ['an unlisted pin', 'derived', [container('1/1Gi')], '4/8', pinned('3-5Gi')],
  ['a pin in no known form', 'decided', [container('1/1Gi')], null, pinned('2C4G')],
  ['twenty containers', 'derived', Array(20).fill(container('100m/200Mi')), '2/4'],
  ['one more', 'derived', Array(21).fill(container('100m/200Mi')), null],
  ['beyond the largest', 'decided', [container('64/513Gi')], null],
]);

test.each([
  [{}, { 2: [1, 2, 4, 8, 16], 4: [2, 4, 8, 16, 32], 8: [4, 8, 16, 32, 64] }],
  [REGIONAL, { 2: [1, ...range(2, 16, 2)], 4: range(2, 32, 2), 6: range(6, 48, 2), 8: [4, ...range(8, 64, 2)] }],
])('with %j, every need gets the flavor that a search of the table gives', (settings, middle) => {
  const table = { 0.25: [0.5, 1], 0.5: [1, 2], 1: [2, 4, 8], ...middle, 52: [96, 192, 384], 64: [128, 256, 512] };
  for (const cpu of [12, 16, 24, 32]) table[cpu] = [cpu, 2 * cpu, 4 * cpu, 8 * cpu];
  expectBruteForce(table, { ...ECI, ...settings });
});

test('a pin below the need holds, with a warning', () => {
  const object = pod([container('', '4/8Gi')], pinned('2-4Gi'));
  expect([flavorOf(object, ECI), complaintsOf(object, ECI)]).toEqual(['2/4', ['suspect-annotation']]);
});

test('the need names the container that counts with its request', () => {
  const [{ message }] = findingsFor('flavor-upgrade', pod([container('1/1Gi', '2/4Gi'), container('1/1Gi')]), ECI);
  expect(message).toContain('CPU limits: app-0 2, app-1 1 as a request');
});

test.each([
  [{ [PIN]: 'ecs.c6.large,2-4Gi' }],
  [{ 'k8s.aliyun.com/eci-instance-family': 'ecs.c6' }],
  [{ 'k8s.aliyun.com/eci-instance-generation': '6' }],
])('%j is billed as an ECS type, and not sized', (annotations) => {
  const object = pod([container('1/2Gi')], { annotations });
  expect([entryFor(object, ECI).outcome, complaintsOf(object, ECI)]).toEqual(['not-sized', ['not-sized']]);
});

test('scope: labelled takes the label of the pod or of its namespace', () => {
  const labels = { [ECI_LABEL]: 'true' };
  const objects = [
    pod([container('1/2Gi')], { labels }),
    pod([container('1/2Gi')], { namespace: 'burst' }),
    pod([container('1/2Gi')], { namespace: 'other' }),
    { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'burst', labels } },
  ];
  const { workloads } = evaluate(objects, { ...ECI, scope: 'labelled' });
  expect(workloads.map(({ outcome }) => outcome)).toEqual(['exact', 'exact', 'skipped']);
});

test.each([
  ['suspect-annotation', '2-4Gi, 8-16Gi,ecs.c6.xlarge', '4-8Gi,8-16Gi,ecs.c6.xlarge'],
  ['pinned-flavor', '4C8G,4-8Gi,8-16Gi', '4-8Gi,8-16Gi'],
  ['suspect-annotation', '4-8Gi,8C16G,,ecs.c6.xlarge', '4-8Gi,ecs.c6.xlarge'],
])('the suggestion for %s for the choices %s keeps the fallbacks', (rule, pin, after) => {
  const object = pod([container('4/8Gi')], pinned(pin));
  expect(tryWaysOut(rule, object, ECI).flavors[0]).toBe('4/8');
  expect(findingsFor(rule, object, ECI)[0].waysOut[0].edits).toMatchObject([{ value: after }]);
});
