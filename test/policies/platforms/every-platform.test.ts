import fc from 'fast-check';
import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { formatPath } from '../../../policies/util/path';
import { findPlatform, PLATFORM_IDS } from '../../../policies/platforms';
import { covers, toFlavorSize } from '../../../policies/platforms/catalog';
import { describeFlavor } from '../../../policies/platforms/describe';
import { PINNED } from '../../../policies/platforms/pin';
import { listAllFindings } from '../../../policies/report/report';
import { RULES } from '../../../policies/rules';
import { buildPlatformPage } from '../../../policies/rules/by-platform';
import { configure } from '../../../policies/settings/config';
import { getOutcome } from '../../../policies/sizing/sizing';
import { seeded } from '../../support/arbitraries';
import { checkWith, editsOn, findingsOn, getSizing } from '../../support/engine';
import { settingsOn, workloadsOn } from '../../support/platform-arbitraries';
import { OTHER_PLATFORMS } from '../../support/platforms';
import { container, deployment, entryFor, podAnnotations } from '../../support/pods';

/** Runs a check on seeded workloads, under a few seeded settings. */
function forSeeded(platform, runs, check) {
  const configs = fc.sample(settingsOn(platform), { ...seeded(0), numRuns: 12 }).map((given) => configure(given));
  fc.assert(
    fc.property(workloadsOn(platform), fc.nat(configs.length - 1), (object, at) => void check(object, configs[at])),
    seeded(runs),
  );
}

const specOf = (object) => (object.spec.jobTemplate?.spec.template ?? object.spec.template ?? object).spec;

describe.each(PLATFORM_IDS)('%s', (platform) => {
  test('without a pin, the billed size covers the need', () => {
    let sized = 0;
    forSeeded(platform, 400, (object, config) => {
      const { flavor, need, fit } = getSizing(object, config);
      if (flavor === null || fit.pin) return;
      sized++;
      expect(covers(flavor.amounts, need)).toBe(true);
    });
    expect(sized).toBeGreaterThan(80);
  });

  test('the order of the ordinary containers changes no size', () => {
    forSeeded(platform, 400, (object, config) => {
      const turned = structuredClone(object);
      const { containers } = specOf(turned);
      containers.push(containers.shift());
      expect(toFlavorSize(getSizing(turned, config).flavor)).toEqual(toFlavorSize(getSizing(object, config).flavor));
    });
  });

  test("each rule's page has an example that holds there", () => {
    const { profile } = findPlatform(platform);
    const verdicts = RULES.flatMap((rule) => {
      const { example } = buildPlatformPage(rule, profile);
      const reports = (object) =>
        listAllFindings(evaluate(object, example.settings)).some((each) => each.rule === rule.id);
      return example ? [[rule.id, reports(example.wrong), reports(example.right)]] : [];
    });
    expect(verdicts).toEqual(verdicts.map(([id]) => [id, true, false]));
    expect(Object.keys(profile.pages).filter((id) => !RULES.some((rule) => rule.id === id))).toEqual([]);
  });
});

/** These may give several findings for one pod. */
const BY_CAUSE = [
  'invalid-resources',
  'invalid-annotation',
  'suspect-annotation',
  'ignored-resources',
  'suspect-quantity',
  'limit-mismatch',
];
const SIZE_ERRORS = ['flavor-cap', 'no-flavor-fits', 'pinned-flavor', 'below-minimum', 'unsupported-feature'];
const COMMON = [
  'invalid-annotation',
  'no-flavor-fits',
  'flavor-cap',
  'suspect-annotation',
  'ignored-resources',
  'default-size',
  'partial-resources',
  'flavor-waste',
];
const WITH_WAYS_OUT = {
  fargate: ['invalid-resources', 'unsupported-feature', 'limit-mismatch', 'memory-overhead'],
  autopilot: ['below-minimum', 'needs-approval', 'limit-mismatch'],
  acs: [
    'invalid-resources',
    'unsupported-feature',
    'pinned-flavor',
    'needs-approval',
    'limit-only-inflation',
    'billed-limits',
  ],
  eci: ['invalid-resources', 'unsupported-feature', 'pinned-flavor', 'billed-limits'],
};

describe.each(OTHER_PLATFORMS)('%s', (platform) => {
  test('every suggestion, once applied, clears its finding and gives the flavor that it promises', () => {
    const tried = new Set();
    forSeeded(platform, 700, (object, config) => {
      const sizing = getSizing(object, config);
      for (const rule of config.rules) {
        for (const { message, path, suggestions = [] } of checkWith(rule, sizing, config)) {
          for (const { text, edits } of suggestions.filter(Boolean)) {
            tried.add(rule.id);
            if (
              edits.length === 0 &&
              /^(unsupported-feature|restricted-feature|needs-approval|finished-pod-billed)$/.test(rule.id)
            )
              continue;
            const after = getSizing(withEdits(object, edits), config);
            const isSame = (note) =>
              !BY_CAUSE.includes(rule.id) || (formatPath(note.path) === formatPath(path) && note.message === message);
            const left = checkWith(rule, after, config)
              .filter(isSame)
              .map((note) => note.message);
            expect({ message, text, left }).toEqual({ message, text, left: [] });
            if (!rule.fixesFields && sizing.fit)
              expect({ text, problems: after.problems }).toEqual({ text, problems: [] });
            const promised = /to get (\S+ vCPU \/ \S+ [GM]iB)/.exec(text)?.[1];
            if (promised && after.fit) expect([text, describeFlavor(after.fit.intended)]).toEqual([text, promised]);
          }
        }
      }
    });
    expect([...tried]).toEqual(expect.arrayContaining([...COMMON, ...WITH_WAYS_OUT[platform]]));
  });

  test('a pod that is refused has an error, and one that is refused for its size a suggestion', () => {
    forSeeded(platform, 600, (object, config) => {
      const sizing = getSizing(object, config);
      const errors = findingsOn(object, config).filter(({ level }) => level === 'error');
      if (getOutcome(sizing) === 'refused') expect(errors).not.toEqual([]);
      if (config.maxFlavor === undefined)
        expect(errors.filter(({ rule, waysOut = [] }) => SIZE_ERRORS.includes(rule) && waysOut.length === 0)).toEqual(
          [],
        );
    });
  });

  test('no finding names another platform', () => {
    const others = PLATFORM_IDS.filter((id) => id !== platform).map((id) => findPlatform(id).profile.name);
    forSeeded(platform, 300, (object, config) => {
      expect(JSON.stringify(findingsOn(object, config))).not.toMatch(
        new RegExp(`\\b(${others.join('|')})\\b|cci\\.io`),
      );
    });
  });

  test('apply: auto writes nothing, and apply: pin settles at once and changes no intended flavor', () => {
    forSeeded(platform, 300, (object, config) => {
      const edits = editsOn(object, config);
      if (config.apply === 'auto') return expect(edits).toEqual([]);
      const applied = withEdits(object, edits);
      expect(editsOn(applied, config)).toEqual([]);
      if (edits.length > 0) expect(getSizing(applied, config).flavor).toEqual(getSizing(object, config).fit.intended);
    });
  });
});

test("Autopilot's adjusted pod requests just what is billed", () => {
  forSeeded('autopilot', 600, (object, config) => {
    const { flavor, requests, pod } = getSizing(object, config);
    if (flavor !== null && pod.podLevel === undefined) expect(requests).toEqual(flavor.amounts);
  });
});

test.each([
  ['acs', 'alibabacloud.com/pod-required-spec', '3-5Gi'],
  ['eci', 'k8s.aliyun.com/eci-use-specs', '4-8Gi'],
])('apply: pin on %s writes %s: %s', (platform, key, value) => {
  const object = deployment([container('2600m/4500Mi')]);
  const applied = withEdits(object, entryFor(object, { platform, apply: 'pin' }).edits);
  expect([podAnnotations(applied), entryFor(applied, { platform }).outcome]).toEqual([
    { [key]: value, [PINNED]: value },
    'pinned',
  ]);
});
