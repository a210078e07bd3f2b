import { podfitPolicies } from '../../../packs/pulumi/index';
import { container, deployment } from '../../support/pods';

const toResource = (name) => ({
  type: 'kubernetes:apps/v1:Deployment',
  urn: `urn:pulumi:dev::shop::kubernetes:apps/v1:Deployment::${name}`,
  name,
  props: deployment([container('8/16Gi')], { name }),
  getConfig: () => ({}),
});

afterEach(() => {
  delete process.env.PULUMI_NODEJS_DRY_RUN;
});

test.each([
  ['a preview', 'true'],
  ['an update', 'false'],
])("in %s, a pack of one's own can keep a policy from some resources", (_, dryRun) => {
  process.env.PULUMI_NODEJS_DRY_RUN = dryRun;
  const policies = podfitPolicies({ maxFlavor: { cpu: 4 } }).flatMap((policy) => {
    if (policy.name !== 'flavor-cap') return policy.name === 'flavor-table' ? [] : policy;
    const validateResource = (resource, report) =>
      resource.name === 'legacy' ? undefined : policy.validateResource(resource, report);
    return { ...policy, validateResource };
  });
  const resources = ['api', 'legacy', 'web'].map(toResource);
  const violations = [];
  const report = (message) => violations.push(message.split(' ')[1]);
  for (const resource of resources) for (const policy of policies) policy.validateResource?.(resource, report);
  for (const policy of policies) policy.validateStack?.({ resources, getConfig: () => ({}) }, report);
  expect(violations).toEqual(['shop/api', 'shop/web']);
});
