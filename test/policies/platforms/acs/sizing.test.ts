import { CLASS_LABEL, PIN } from '../../../../policies/platforms/acs/profile';
import { expectBruteForce, ignoredBy, range, testCases } from '../../../support/platforms';
import { complaintsOf, container, entryFor, pod } from '../../../support/pods';

const ACS = { platform: 'acs' };
const IGNORED = ignoredBy('__IGNORE_RESOURCE__');
const pinned = (pin) => ({ annotations: { [PIN]: pin } });

testCases('acs', [
  ['nothing stated', 'documented', [container()], '2/4'],
  ['pin above limits', 'documented', [container('1/2Gi', '2/3.5Gi')], '2/4', { annotations: { [PIN]: '2-4Gi' } }],
  ['smallest exact', 'derived', [container('250m/512Mi', '250m/512Mi')], '0.25/0.5'],
  ['memory floor', 'derived', [container('2100m/1Gi', '2100m/1Gi')], '2.5/3'],
  ['limits win', 'derived', [container('500m/1Gi', '1/2Gi'), container('250m/512Mi', '1/3Gi')], '2/5'],
  [
    'init above sum',
    'derived',
    [container('500m/1Gi', '500m/1Gi')],
    '3/6',
    { initContainers: [container('3/6Gi', '3/6Gi')] },
  ],
  ['sixteen just above', 'derived', [container('16001m/32Gi', '16001m/32Gi')], '24/48'],
  ['beyond maximum', 'derived', [container('65/128Gi', '65/128Gi')], null],
  ['pin below requests', 'derived', [container('2/4Gi')], null, { annotations: { [PIN]: '1-4Gi' } }],
  ['pin below limits', 'derived', [container('1/2Gi', '4/8Gi')], '2/4', { annotations: { [PIN]: '2-4Gi' } }],
  ['rounding up', 'documented', [container('2/3.5Gi')], '2/4'],
  ['an ignored container', 'derived', [container('1/2Gi'), container('4/8Gi', '', IGNORED)], '1/2'],
  ['a missing limit adds nothing', 'decided', [container('1/1Gi', '3/4Gi'), container('1/1Gi')], '3/4'],
  ['only memory', 'decided', [container('/3Gi')], '0.5/3'],
  ['an unlisted pin', 'decided', [container('1/1Gi')], '2.5/4', pinned('2.2-3.5Gi')],
  ['an unlisted pin below the requests', 'derived', [container('2400m/1Gi')], null, pinned('2.2-3.5Gi')],
  ['a pin in Mi', 'documented', [container('1/1Gi')], null, pinned('2-4096Mi')],
  ['a pin with no unit', 'documented', [container('1/1Gi')], null, pinned('2-4')],
  ['a pin beyond the table', 'decided', [container('1/1Gi')], null, pinned('96-512Gi')],
  ['the performance class', 'derived', [container('1/1Gi')], '1/1', { labels: { [CLASS_LABEL]: 'performance' } }],
]);

test('every need gets the flavor that a search of the table gives', () => {
  const table = { 0.25: [0.5, 1, 2] };
  for (const cpu of range(0.5, 16, 0.5))
    table[cpu] = range(1, 128).filter((memory) => memory >= cpu && memory <= 8 * cpu);
  for (const cpu of [24, 32, 48, 64]) table[cpu] = [cpu, 2 * cpu, 4 * cpu, 8 * cpu];
  expectBruteForce(table, ACS);
});

test.each([
  ['a GPU class', [container('1/2Gi')], { labels: { [CLASS_LABEL]: 'gpu' } }],
  ['a GPU', [container('1/2Gi', { 'nvidia.com/gpu': 1 })], {}],
  ['a switch to be filled in', [container('1/2Gi', '', ignoredBy('__IGNORE_RESOURCE__', '${SKIP}'))], {}],
])('%s is not sized', (_, containers, options) => {
  const object = pod(containers, options);
  expect([entryFor(object, ACS).outcome, complaintsOf(object, ACS)]).toEqual(['not-sized', ['not-sized']]);
});

test('scope: labelled takes only a pod whose label is "true"', () => {
  const outcomeOf = (value) =>
    entryFor(pod([container('1/2Gi')], { labels: { 'alibabacloud.com/acs': value } }), { ...ACS, scope: 'labelled' })
      .outcome;
  expect(['true', 'false', undefined, true].map(outcomeOf)).toEqual(['exact', 'skipped', 'skipped', 'refused']);
});
