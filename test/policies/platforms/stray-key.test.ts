import { withEdits } from '../../../policies/util/edit';
import { listingOf, PROFILES } from '../../../policies/platforms';
import { container, deployment, findingsFor } from '../../support/pods';

const PINNING = PROFILES.filter(({ pin }) => pin).map(({ id }) => id);

describe.each(PINNING)('a pin on the workload instead of its template, on %s', (platform) => {
  const { key, sample } = listingOf(platform).profile.pin;
  const pinned = (outer, inner?) => {
    const object = deployment([container('250m/512Mi')], { annotations: inner === undefined ? {} : { [key]: inner } });
    return { ...object, metadata: { ...object.metadata, annotations: { [key]: outer } } };
  };
  const straysIn = (object) =>
    findingsFor('suspect-annotation', object, { platform }).filter(({ path }) => path.startsWith('metadata.'));

  test('is moved whole', () => {
    const [{ waysOut }] = straysIn(pinned(sample));
    const { metadata, spec } = withEdits(pinned(sample), waysOut[0].edits);
    expect([metadata.annotations, spec.template.metadata.annotations]).toEqual([{}, { [key]: sample }]);
  });

  test.each([24, null, ['a']])('is left to a person if it is %j, since an edit could only delete it', (value) => {
    expect(straysIn(pinned(value)).map(({ waysOut }) => waysOut)).toEqual([
      [{ message: 'move it to spec.template.metadata.annotations', edits: [] }],
    ]);
  });

  test("is reported if it differs from the template's, which no edit replaces", () => {
    expect(straysIn(pinned(`1${sample}`, sample)).map(({ waysOut }) => waysOut)).toEqual([
      [{ message: 'remove it', edits: [{ path: ['metadata', 'annotations', key], value: null }] }],
    ]);
  });

  test('passes if it is a copy, or may be one', () => {
    const objects = [pinned(sample, sample), pinned('${SIZE}', sample), pinned(sample, '${SIZE}')];
    expect(objects.flatMap(straysIn)).toEqual([]);
  });

  test('is not confused with one that stands right, whatever that holds', () => {
    const object = deployment([container('250m/512Mi')], { annotations: { [key]: NaN } });
    expect(findingsFor('suspect-annotation', object, { platform })).toEqual([]);
  });
});

test('a copy without its quotes is still a copy', () => {
  const key = 'cluster-autoscaler.kubernetes.io/safe-to-evict';
  const strays = (outer) => {
    const object = deployment([container('250m/512Mi')], { annotations: { [key]: 'true' } });
    object.metadata.annotations = { [key]: outer };
    return findingsFor('suspect-annotation', object, { platform: 'autopilot' }).length;
  };
  expect([true, false].map(strays)).toEqual([0, 1]);
});
