import fc from 'fast-check';
import { evaluate, createFixer } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { PLATFORMS } from '../../../policies/platforms';
import { OPT_IN, PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { configure } from '../../../policies/settings/config';
import { createInventory } from '../../../policies/workloads/inventory';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { container, deployment, podAnnotations, resources } from '../../support/pods';

function planFix(object, rules, given = {}, others = []) {
  const config = configure(given);
  const inventory = createInventory([object, ...others], config);
  return createFixer(inventory, config, rules)(inventory.workloads[0], object);
}

const NO_SUGGESTION = { applied: [], skipped: [] };
const wasteful = deployment([container('2100m/4Gi')]);
const ALL = configure().rules.map(({ id }) => id);

test('only the chosen rules change anything', () => {
  expect(planFix(wasteful, ['limit-only-inflation'])).toMatchObject(NO_SUGGESTION);
  expect(planFix(wasteful, ['flavor-waste'])).toMatchObject({
    edits: [{ path: ['spec', 'template', 'spec', 'containers', 0, 'resources', 'requests', 'cpu'], value: '2' }],
    flavorBefore: { cpu: 4, memoryGiB: 4 },
  });
});

test('the flavor is that of the fixed pod', () => {
  const object = deployment([container('33/96Gi')]);
  expect(podAnnotations(withEdits(object, planFix(object, ['large-instance-opt-in']).edits))).toEqual({
    [SIZE]: '32.00_128.0',
  });
});

test.each([
  ['an exemption', { exemptions: [{ rule: 'flavor-waste', workload: '*', reason: 'measured' }] }],
  ['a rule that is off', { rules: { 'flavor-waste': 'off' } }],
])('%s leaves the pod unchanged', (_, given) => {
  expect(planFix(wasteful, ['flavor-waste'], given)).toMatchObject(NO_SUGGESTION);
});

test.each([
  [
    'a misplaced opt-in',
    { ...deployment([container('1/1Gi')]), metadata: { name: 'a', annotations: { [OPT_IN]: 'true' } } },
  ],
  ['a pin that a large pod has outgrown', deployment([container('40/80Gi')], { annotations: { [PIN]: '8.00_16.0' } })],
])('%s does not become consent to a large instance', (_, object) => {
  expect(planFix(object, ['suspect-annotation', 'pinned-flavor'])).toMatchObject(NO_SUGGESTION);
});

test('a misplaced value that is no string is not lost in a move', () => {
  const object = deployment([container('1/1Gi')]);
  object.metadata.annotations = { [PIN]: 24 };
  expect(planFix(object, ['suspect-annotation'])).toMatchObject(NO_SUGGESTION);
});

test('a suggestion that would cause a new error is skipped, with the reason', () => {
  const object = deployment([container('1/1Gi')]);
  object.metadata.annotations = { [PIN]: '0.50_1.0' };
  expect(planFix(object, ['suspect-annotation'])).toMatchObject({
    edits: [],
    skipped: [{ rule: 'suspect-annotation', skipReason: 'that alone would give the error pinned-flavor' }],
  });
});

test('a template that a Rollout refers to is skipped, and check does not offer the fix', () => {
  const workloadRef = { apiVersion: 'apps/v1', kind: 'Deployment', name: wasteful.metadata.name };
  const rollout = {
    apiVersion: 'argoproj.io/v1alpha1',
    kind: 'Rollout',
    metadata: wasteful.metadata,
    spec: { workloadRef },
  };
  const reason = expect.stringMatching(/^Rollout .* would change too/);
  expect(planFix(wasteful, ['flavor-waste'], {}, [rollout])).toMatchObject({
    applied: [],
    skipped: [{ skipReason: reason }],
  });
  const { findings } = evaluate([wasteful, rollout]).workloads[0];
  expect(findings.find(({ rule }) => rule === 'flavor-waste').waysOut[0].obstacle).toEqual(reason);
});

test("a LimitRange's default is overridden in the pod, and the LimitRange stays", () => {
  const limits = [{ type: 'Container', defaultRequest: resources('2100m/4Gi').requests }];
  const object = deployment([container()], { namespace: 'shop' });
  const range = { apiVersion: 'v1', kind: 'LimitRange', metadata: { name: 'd', namespace: 'shop' }, spec: { limits } };
  const after = withEdits(object, planFix(object, ['flavor-waste'], {}, [range]).edits);
  expect(evaluate([after, range]).workloads[0].flavor).toEqual({ cpu: 2, memoryGiB: 4 });
});

test.each(PLATFORMS.map(({ profile }) => profile.id))(
  'on %s, a second run changes nothing, and the first adds no opt-in',
  (platform) => {
    let fixed = 0;
    const rules = fc.oneof(fc.constant(ALL), fc.subarray(ALL));
    fc.assert(
      fc.property(workloads, settings, rules, (object, base, chosen) => {
        const given = platform === 'cci' ? base : { platform, apply: base.apply, maxFlavor: base.maxFlavor };
        const run = (input) => planFix(input, chosen, given).edits;
        const edits = run(object);
        const after = withEdits(object, edits);
        expect(run(after)).toEqual([]);
        expect(edits.filter(({ path, value }) => path.at(-1) === OPT_IN && value !== null)).toEqual([]);
        if (edits.some(({ path }) => path.includes('resources'))) fixed++;
      }),
      seeded(200),
    );
    expect(fixed).toBeGreaterThan(20);
  },
);
