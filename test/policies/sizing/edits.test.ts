import fc from 'fast-check';
import { applyInPlace, withEdits } from '../../../policies/util/edit';
import { MEMORY_RESERVATION, OPT_IN, PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { PINNED } from '../../../policies/platforms/pin';
import { configure } from '../../../policies/settings/config';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { editsOn, findingsOn, findingsOnceApplied, getSizing } from '../../support/engine';
import {
  complaintsOf,
  container,
  cronJob,
  deployment,
  entryFor,
  findingsFor,
  job,
  pod,
  resources,
} from '../../support/pods';

const written = (object, given?) =>
  Object.fromEntries(entryFor(object, given).edits.map(({ path, value }) => [path.at(-1), value]));
const pinned = (text) => ({ [SIZE]: text, [PIN]: text, [PINNED]: text });
const removed = pinned(null);
const upgraded = [container('6/14Gi')];
const podLevelOnly = (quantities, options = {}) =>
  deployment([container()], { resources: resources(quantities), ...options });
const pin = { apply: 'pin' };

test.each([
  ['auto records the upgrade', deployment(upgraded), {}, { [SIZE]: '8.00_16.0' }],
  ['pin pins it too', deployment(upgraded), pin, pinned('8.00_16.0')],
  ['off writes nothing', deployment(upgraded), { apply: 'off' }, {}],
  [
    'rule levels do not govern edits',
    deployment(upgraded),
    { rules: { 'flavor-upgrade': 'off' } },
    { [SIZE]: '8.00_16.0' },
  ],
  ['an exact need gets no edit', deployment([container('8/16Gi')]), pin, {}],
  ['pod-level resources take a pin', podLevelOnly('2/4Gi'), {}, pinned('2.00_4.0')],
  [
    'also over smaller containers',
    deployment([container('1/1Gi')], { resources: resources('3/6Gi') }),
    {},
    pinned('4.00_6.0'),
  ],
  [
    'but not where the containers reach the flavor',
    deployment(upgraded, { resources: resources('7/15Gi') }),
    {},
    { [SIZE]: '8.00_16.0' },
  ],
  ['a pin never carries a pod past the large-instance threshold', podLevelOnly('33/96Gi'), pin, {}],
  ['unless it has opted in', podLevelOnly('33/96Gi', { annotations: { [OPT_IN]: 'true' } }), {}, pinned('48.00_96.0')],
  ['a pod with too many containers gets no edit', deployment([...upgraded, container()]), { maxContainers: 1 }, {}],
  [
    "the user's pin is left alone",
    deployment(upgraded, { annotations: { [PIN]: '16.00_16.0', [SIZE]: '1.00_1.0' } }),
    pin,
    {},
  ],
  [
    'a pin that the user has changed is theirs',
    deployment(upgraded, { annotations: { ...pinned('8.00_16.0'), [PIN]: '16.00_16.0' } }),
    pin,
    {},
  ],
  ["podfit's pin is refreshed", deployment(upgraded, { annotations: pinned('2.00_4.0') }), pin, pinned('8.00_16.0')],
  [
    'and removed when the need is exact',
    deployment([container('8/16Gi')], { annotations: pinned('2.00_4.0') }),
    pin,
    removed,
  ],
  [
    'and removed under auto',
    deployment(upgraded, { annotations: pinned('8.00_16.0') }),
    {},
    { [PIN]: null, [PINNED]: null },
  ],
  ['a Job is never edited', job(upgraded), pin, {}],
  ['a CronJob is', cronJob(upgraded), {}, { [SIZE]: '8.00_16.0' }],
])('%s', (_, object, given, expected) => {
  expect(written(object, given)).toEqual(expected);
});

test.each([
  ['sidecar.istio.io/inject', deployment(upgraded, { labels: { 'sidecar.istio.io/inject': 'true' } })],
  ['linkerd.io/inject', deployment(upgraded, { annotations: { 'linkerd.io/inject': 'enabled' } })],
  ['memory-reservation', deployment(upgraded, { annotations: { [MEMORY_RESERVATION]: 'true' } })],
  ['summed limits', deployment([container('3/7Gi', '6/7Gi'), container('3/7Gi', '6/7Gi')])],
])('pin falls back to auto for %s, and says so', (cause, object) => {
  expect(written(object, pin)).toEqual({ [SIZE]: '8.00_16.0' });
  expect(findingsFor('flavor-upgrade', object, pin)[0].message).toMatch(new RegExp(`not pinned, because .*${cause}`));
});

test("podfit's own pin does not get a pod past the large-instance threshold once the opt-in is gone", () => {
  expect(complaintsOf(pod([container('40/96Gi')], { annotations: pinned('48.00_96.0') }))).toEqual([
    'large-instance-opt-in',
  ]);
});

describe('for any workload and settings', () => {
  const forAll = (check) =>
    fc.assert(
      fc.property(workloads, settings, (object, given) => {
        const config = configure(given);
        const edits = editsOn(object, config);
        check({ object, config, edits, edited: withEdits(object, edits) });
      }),
      seeded(600),
    );

  test('applying twice equals applying once', () => {
    forAll(({ config, edited }) => expect(editsOn(edited, config)).toEqual([]));
  });

  test("an edit changes only podfit's annotations", () => {
    const withoutOurs = (object) =>
      JSON.stringify(object, (key, value) => ([SIZE, PIN, PINNED].includes(key) ? undefined : value));
    forAll(({ object, edited }) => expect(withoutOurs(edited)).toBe(withoutOurs(object)));
  });

  test('editing in place and editing a copy agree', () => {
    forAll(({ object, edits, edited }) => {
      const copy = JSON.parse(JSON.stringify(object));
      applyInPlace(copy, edits);
      expect(copy).toEqual(edited);
    });
  });

  test('a host that edits finds what a check of its output finds', () => {
    forAll(({ object, config, edited }) =>
      expect(findingsOnceApplied(object, config)).toEqual(findingsOn(edited, config)),
    );
  });

  test('an edited pod is not refused, and keeps its warnings', () => {
    forAll(({ object, config, edits, edited }) => {
      const warnings = (value) =>
        findingsOn(value, config).flatMap(({ rule, level }) => (level === 'warning' ? rule : []));
      expect(warnings(edited)).toEqual(warnings(object));
      if (edits.length > 0) expect(getSizing(edited, config).flavor).not.toBeNull();
    });
  });
});
