import { PROFILES } from '../../../policies/platforms';
import { BURST_LABELS, POD_SIDECARS, SIZE } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, entryFor, findingsFor, flavorOf, pod } from '../../support/pods';

const containers = [container('1/2Gi', '1/2Gi')];
const annotated = (annotations) => pod(containers, { annotations });
const labelled = (labels) => pod(containers, { labels });
const errorIn = (object, platform) => findingsFor('invalid-annotation', object, { platform })[0];
const PINS = PROFILES.filter(({ pin }) => pin).map(({ id, pin }) => [id, pin]);

describe('a null value is the empty string, as the API server decodes it', () => {
  test.each(PROFILES.flatMap(({ id, sizingKeys }) => sizingKeys.map((key) => [key, id])))(
    '%s on %s',
    (key, platform) => {
      const isLabel = BURST_LABELS.includes(key) || /(\/acs|\/eci|compute-class|fargate-profile)$/.test(key);
      const entryWith = (value) => entryFor((isLabel ? labelled : annotated)({ [key]: value }), { platform });
      expect(entryWith(null)).toEqual(entryWith(''));
    },
  );

  test.each(PINS)('so a null pin is malformed on %s', (platform, { key }) => {
    expect(complaintsOf(annotated({ [key]: null }), { platform })).toEqual(['pinned-flavor']);
  });

  test("so it is no error in CCI's record of the size", () => {
    expect(complaintsOf(annotated({ [SIZE]: null }))).toEqual([]);
  });

  test('so it matches a wildcard of a Fargate profile', () => {
    const settings = { platform: 'fargate', fargate: { profiles: [{ namespace: '*', labels: { tier: '*' } }] } };
    expect([{ tier: null }, {}].map((labels) => flavorOf(labelled(labels), settings))).toEqual(['1/3', null]);
  });

  test("so it removes a limit of Vault's agent", () => {
    const vault = { 'vault.hashicorp.com/agent-inject': 'true', 'vault.hashicorp.com/role': 'web' };
    const needWith = (value) =>
      entryFor(annotated({ ...vault, 'vault.hashicorp.com/agent-limits-cpu': value }), { platform: 'eci' }).need
        .cpuMillis;
    expect([null, '', '500m'].map(needWith)).toEqual([1250, 1250, 1500]);
  });
});

describe('a value that is not a string', () => {
  test.each([
    ['a platform', labelled({ 'eks.amazonaws.com/fargate-profile': 2024 })],
    ['an injector', annotated({ 'dapr.io/enabled': 2024 })],
  ])('is put in quotes for %s', (_, object) => {
    expect(errorIn(object, 'fargate').waysOut[0].edits).toEqual([{ path: expect.anything(), value: '2024' }]);
  });

  test.each([
    ['a platform', labelled({ 'eks.amazonaws.com/fargate-profile': ['a'] })],
    ['an injector', annotated({ 'dapr.io/enabled': ['a'] })],
  ])('is not guessed for %s if it is a list', (_, object) => {
    expect(errorIn(object, 'fargate').message).toContain('Write it in quotes or remove it.');
  });

  test.each(PINS)('is not guessed for a pin on %s', (platform, { key, sample }) => {
    for (const value of [24, true])
      expect(errorIn(annotated({ [key]: value }), platform).message).toContain(`in quotes like "${sample}" or remove`);
  });

  test('is reported once, however often it is read', () => {
    const injectors = { own: { podAnnotations: { 'dapr.io/enabled': 'true' }, containers: [{ name: 'agent' }] } };
    expect(findingsFor('invalid-annotation', annotated({ 'dapr.io/enabled': true }), { injectors })).toHaveLength(1);
  });

  test.each([POD_SIDECARS, SIZE])('is a placeholder if YAML made a map of an unquoted {{ x }} in %s', (key) => {
    expect(complaintsOf(annotated({ [key]: { '{ x }': null } }))).toEqual(['not-sized']);
  });
});
