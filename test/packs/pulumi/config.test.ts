import { podfitPolicies } from '../../../packs/pulumi/index';
import { configure } from '../../../policies/settings/config';
import { container, deployment } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi } from '../../support/tools';

const limitOnly = deployment([container('', '3/7Gi'), container('', '3/7Gi')]);
const large = deployment([container('33/96Gi')], { name: 'large' });

test('there is a policy for each rule, named by its id, at the level of the settings', () => {
  const policies = podfitPolicies({ rules: { 'flavor-waste': 'off', 'limit-only-inflation': 'error' } });
  expect(policies.map(({ name }) => name)).toEqual([
    'apply-flavor',
    'budget',
    'stack-flavor',
    'dropped-edit',
    ...configure().rules.flatMap(({ id }) => (id === 'budget' ? [] : id)),
    'flavor-table',
  ]);
  expect(Object.fromEntries(policies.map(({ name, enforcementLevel }) => [name, enforcementLevel]))).toMatchObject({
    'apply-flavor': 'remediate',
    'no-flavor-fits': 'mandatory',
    'not-sized': 'advisory',
    'flavor-waste': 'disabled',
    'limit-only-inflation': 'mandatory',
  });
});

test('bad settings in code throw, and name the key', () => {
  expect(() => podfitPolicies({ aply: 'pin' })).toThrow('The setting aply is not a known setting');
});

test.each([
  ['flavor-cap', { maxFlavour: { cpu: 8 } }, 'has the key "maxFlavour", but takes "enforcementLevel" and "maxFlavor".'],
  ['no-flavor-fits', { maxFlavor: { cpu: 8 } }, 'That key belongs to the policy "flavor-cap".'],
  ['flavor-waste', { enforcementlevel: 'mandatory' }, 'but takes only "enforcementLevel".'],
])("in a pack of one's own, %s refuses the config %j", (name, config, words) => {
  const policy = podfitPolicies().find((each) => each.name === name);
  const stack = { type: 'pulumi:pulumi:Stack', urn: 'urn', props: {}, getConfig: () => config };
  expect(() => policy.validateResource(stack, () => {})).toThrow(words);
});

test('a policy that cannot report has no hook, until the settings raise its rule', () => {
  const hooksOf = (settings) => {
    const { validateResource, validateStack } = podfitPolicies(settings).find(({ name }) => name === 'flavor-upgrade');
    return [typeof validateResource, typeof validateStack];
  };
  expect(hooksOf({})).toEqual(['undefined', 'undefined']);
  expect(hooksOf({ rules: { 'flavor-upgrade': 'warning' } })).toEqual(['function', 'function']);
});

describeWithPulumi("settings and Pulumi's policy config, under a real preview", () => {
  test("--policy-pack-config changes a rule's level, and wins over the settings", async () => {
    const run = await newStack().preview([limitOnly, large], {
      settings: { rules: { 'limit-only-inflation': 'off' } },
      packConfig: { 'limit-only-inflation': 'mandatory', 'large-instance-opt-in': 'advisory' },
    });
    expect([run.passed, summary(run)]).toEqual([
      false,
      ['large large-instance-opt-in advisory', 'web limit-only-inflation mandatory'],
    ]);
  });

  test('"all": "mandatory" turns the remediation off, and makes no violation of an upgrade', async () => {
    const run = await newStack().preview([deployment([container('6/15Gi')])], { packConfig: { all: 'mandatory' } });
    expect([run.passed, summary(run), run.remediated]).toEqual([true, [], []]);
  });

  test("a rule's own setting is its policy's config", async () => {
    const many = deployment(Array(12).fill(container('500m/1Gi')), { name: 'many' });
    const run = await newStack().preview([many, deployment([container('16/32Gi')])], {
      settings: { maxFlavor: { cpu: 64 } },
      packConfig: {
        'too-many-containers': { maxContainers: 12 },
        'flavor-cap': { maxFlavor: { cpu: 8 } },
        budget: { budget: { cpu: 23 } },
      },
    });
    expect(run.violations.map(({ policy }) => policy).sort()).toEqual(['budget', 'flavor-cap']);
    expect(run.output).toContain('come to 24 vCPU / 44 GiB, above the budget of 23 vCPU');
    expect(run.remediated).toEqual(['many']);
  });

  test.each([
    ['settings', { settings: 'scope: all\naply: pin\n' }, /podfit\.yaml:2: The setting aply is not a known setting/],
    ['policy config', { packConfig: { 'flavor-cap': { maxFlavor: { cpus: 8 } } } }, /cpus/],
    [
      'policy name',
      { packConfig: { 'flavour-cap': 'mandatory' } },
      /"flavour-cap", which is no policy. Did you mean "flavor-cap"/,
    ],
    [
      'policy key',
      { packConfig: { budget: { cpu: 2 } } },
      /"budget" has the key "cpu", but takes .*"budget": { "budget": {/,
    ],
  ])('bad %s stops the preview with the name of the key, and no stack trace', async (_, options, words) => {
    const { passed, output } = await newStack().preview([limitOnly], options);
    expect(passed).toBe(false);
    expect(output).toMatch(words);
    expect(output).not.toMatch(/^\s+at .*:\d+/m);
  });
});
