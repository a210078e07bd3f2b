import { UNKNOWN } from '../../../../policies/kubernetes/field-reader';
import { expectBruteForce, range, testCases } from '../../../support/platforms';
import {
  complaintsOf,
  container,
  deployment,
  entryFor,
  findingsFor,
  flavorOf,
  pod,
  resources,
  sidecar,
} from '../../../support/pods';

const FARGATE = { platform: 'fargate' };

testCases('fargate', [
  ['nothing stated', 'documented', [container()], '0.25/0.5'],
  ['exact 768mi', 'observed', [container('200m/768Mi', '200m/768Mi')], '0.25/1'],
  ['decimal 2500m', 'observed', [container('1/2.5G', '/2.5G')], '1/3'],
  ['decimal 1750m', 'observed', [container('1/1750M')], '1/2'],
  ['small init', 'observed', [container('1/4Gi')], '1/5', { initContainers: [container('250m/128Mi', '500m/256Mi')] }],
  ['smallest exact', 'derived', [container('250m/256Mi', '250m/256Mi')], '0.25/0.5'],
  ['cpu just above', 'derived', [container('251m/256Mi', '251m/256Mi')], '0.5/1'],
  ['row top just above', 'derived', [container('250m/1793Mi', '250m/1793Mi')], '0.5/3'],
  ['cpu only', 'derived', [container('3')], '4/8'],
  [
    'init wins cpu only',
    'derived',
    [container('500m/5Gi', '500m/5Gi')],
    '2/6',
    { initContainers: [container('2/1Gi', '2/1Gi')] },
  ],
  ['above 30 gib', 'derived', [container('4/30Gi', '4/30Gi')], '8/32'],
  ['largest exact', 'derived', [container('16/122624Mi', '16/122624Mi')], '16/120'],
  ['cpu beyond maximum', 'derived', [container('16001m/32Gi', '16001m/32Gi')], null],
  ['memory raises the vCPUs', 'documented', [container('1/8Gi')], '2/9'],
  ['limits do not count', 'observed', [container('1/2Gi', '2/4Gi')], '1/3'],
  ['a limit alone is the request', 'derived', [container('', '2/4Gi')], '2/5'],
  ['a sidecar joins the sum', 'decided', [container('1/1Gi')], '2/4', { initContainers: [sidecar('100m/1Gi')] }],
  ['the pod level does not count', 'decided', [container('1/1Gi')], '1/2', { resources: resources('4/8Gi') }],
  ['memory just beyond the maximum', 'derived', [container('16/120Gi')], null],
]);

test('every need gets the flavor that a search of the table gives', () => {
  const table = {
    0.25: [0.5, 1, 2],
    0.5: range(1, 4),
    1: range(2, 8),
    2: range(4, 16),
    4: range(8, 30),
    8: range(16, 60, 4),
    16: range(32, 120, 8),
  };
  expectBruteForce(table, FARGATE, 256);
});

test('a pod just over a step is told the cut', () => {
  const [{ waysOut }] = findingsFor('flavor-waste', pod([container('1/8Gi', '1/8Gi')]), FARGATE);
  expect(waysOut.map(({ message }) => message)).toEqual([
    'cut 256 MiB to get 1 vCPU / 8 GiB (app-0: requests.memory 7936Mi, limits.memory 7936Mi)',
  ]);
});

test.each(['auto', 'pin'])('apply: %s writes nothing', (apply) => {
  expect(entryFor(deployment([container('3/5Gi')]), { ...FARGATE, apply }).edits).toEqual([]);
});

test('writing the result pins nothing', () => {
  const object = pod([container('250m/256Mi')], { annotations: { CapacityProvisioned: '2vCPU 4GB' } });
  expect([flavorOf(object, FARGATE), complaintsOf(object, FARGATE)]).toEqual(['0.25/0.5', ['suspect-annotation']]);
});

describe('profiles', () => {
  const profiles = [{ namespace: 'shop-*', labels: { tier: 'we?', 'team*': '*' } }, { namespace: 'default' }];
  const outcomeOf = (options, settings = { fargate: { profiles } }) =>
    entryFor(pod([container('1/1Gi')], options), { ...FARGATE, ...settings }).outcome;
  const labels = { tier: 'web', 'team.io': 'a' };

  test.each([
    ['a namespace and all its labels', { namespace: 'shop-eu', labels }, 'upgraded'],
    ['a label missing', { namespace: 'shop-eu', labels: { tier: 'web' } }, 'skipped'],
    ['a value too long for its wildcard', { namespace: 'shop-eu', labels: { ...labels, tier: 'webs' } }, 'skipped'],
    ['another namespace', { namespace: 'shop', labels }, 'skipped'],
    ['no namespace', { namespace: null }, 'upgraded'],
    ['the marker', { labels: { 'eks.amazonaws.com/fargate-profile': 'own' } }, 'upgraded'],
    ['a label not known yet', { namespace: 'shop-eu', labels: { ...labels, tier: UNKNOWN } }, 'not-sized'],
    ['a namespace to be filled in', { namespace: '${NS}' }, 'not-sized'],
    ['an unknown label that no selector reads', { namespace: 'default', labels: { tier: UNKNOWN } }, 'upgraded'],
  ])('%s', (_, options, outcome) => {
    expect(outcomeOf(options)).toBe(outcome);
  });

  test('without any, scope decides', () => {
    expect([outcomeOf({}, {}), outcomeOf({}, { scope: 'labelled' })]).toEqual(['upgraded', 'skipped']);
  });
});
