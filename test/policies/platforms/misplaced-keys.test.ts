import { withEdits } from '../../../policies/util/edit';
import { findPlatform, PROFILES } from '../../../policies/platforms';
import { BURST_LABEL, OPT_IN } from '../../../policies/platforms/cci/keys';
import { container, deployment, findingsFor } from '../../support/pods';

const PINNING = PROFILES.filter(({ pin }) => pin).map(({ id }) => id);

describe.each(PINNING)('a pin on the workload instead of its template, on %s', (platform) => {
  const { key, sample } = findPlatform(platform).profile.pin;
  const pinned = (outer, inner?) => {
    const object = deployment([container('250m/512Mi')], { annotations: inner === undefined ? {} : { [key]: inner } });
    return { ...object, metadata: { ...object.metadata, annotations: { [key]: outer } } };
  };
  const warningsIn = (object) =>
    findingsFor('suspect-annotation', object, { platform }).filter(({ path }) => path.startsWith('metadata.'));

  test('is moved whole', () => {
    const [{ waysOut }] = warningsIn(pinned(sample));
    const { metadata, spec } = withEdits(pinned(sample), waysOut[0].edits);
    expect([metadata.annotations, spec.template.metadata.annotations]).toEqual([{}, { [key]: sample }]);
  });

  test.each([24, null, ['a']])('is left to a person if it is %j, since an edit could only delete it', (value) => {
    expect(warningsIn(pinned(value)).map(({ waysOut }) => waysOut)).toEqual([
      [{ message: 'move it to spec.template.metadata.annotations', edits: [] }],
    ]);
  });

  test("is reported if it differs from the template's, which no edit replaces", () => {
    expect(warningsIn(pinned(`1${sample}`, sample)).map(({ waysOut }) => waysOut)).toEqual([
      [{ message: 'remove it', edits: [{ path: ['metadata', 'annotations', key], value: null }] }],
    ]);
  });

  test('passes if it is a copy, or may be one', () => {
    const objects = [pinned(sample, sample), pinned('${SIZE}', sample), pinned(sample, '${SIZE}')];
    expect(objects.flatMap(warningsIn)).toEqual([]);
  });

  test('is not confused with one in the right place, whatever that holds', () => {
    const object = deployment([container('250m/512Mi')], { annotations: { [key]: NaN } });
    expect(findingsFor('suspect-annotation', object, { platform })).toEqual([]);
  });
});

test.each([
  ['autopilot', 'cluster-autoscaler.kubernetes.io/safe-to-evict'],
  ['cci', OPT_IN],
])('on %s, a copy without its quotes is still a copy', (platform, key) => {
  const countWarnings = (outer) => {
    const object = deployment([container('250m/512Mi')], { annotations: { [key]: 'true' } });
    object.metadata.annotations = { [key]: outer };
    return findingsFor('suspect-annotation', object, { platform }).length;
  };
  expect([true, false].map(countWarnings)).toEqual([0, 1]);
});

test('a misplaced boolean is moved as a string, unless it may have been typed as "off"', () => {
  const valuesWritten = (key) => {
    const object = deployment([container('250m/512Mi')]);
    object.metadata.annotations = { [key]: false };
    return findingsFor('suspect-annotation', object)[0].waysOut[0].edits.map(({ value }) => value);
  };
  expect([OPT_IN, BURST_LABEL].map(valuesWritten)).toEqual([[null, 'false'], []]);
});
