import { Testing, ApiObject } from 'cdk8s';
import { PodfitAspect } from '../../../packs/cdk8s';
import { podfitPolicies } from '../../../packs/pulumi/index';
import { PIN } from '../../../policies/platforms/cci/keys';
import { container, deployment } from '../../support/pods';

const RULES = { 'flavor-waste': 'error' };

/** Remediates an object, and then returns what the resource policies say of it. */
function checkInPulumi(object, settings) {
  const resource = {
    type: 'kubernetes:apps/v1:Deployment',
    urn: 'urn',
    name: 'web',
    props: object,
    getConfig: () => ({}),
  };
  const messages = [];
  for (const policy of podfitPolicies(settings)) {
    policy.remediateResource?.(resource);
    policy.validateResource?.(resource, (message) => messages.push(message));
  }
  return messages.join('\n');
}

function checkInCdk8s(object, settings) {
  const chart = Testing.chart();
  PodfitAspect.attach(chart, settings);
  new ApiObject(chart, 'web', object);
  return chart.node.validate().join('\n');
}

describe.each([
  ['Pulumi', checkInPulumi],
  ['cdk8s', checkInCdk8s],
])('in %s, a pin that podfit wrote is not in the program', (_, check) => {
  beforeAll(() => jest.spyOn(console, 'log').mockImplementation(() => {}));

  test("so the advice is to add one, and to change only the user's own", () => {
    const settings = { apply: 'pin', rules: RULES };
    const text = check(deployment([container('2/1Gi')]), settings);
    expect(text).toMatch(new RegExp(`add ${PIN}: "2.00_2.0"`, 'i'));
    expect(text).not.toMatch(/change the pin/i);
    const pinned = deployment([container('2/1Gi')], { annotations: { [PIN]: '2.00_4.0' } });
    expect(check(pinned, settings)).toMatch(/change the pin to "2.00_2.0"/i);
  });

  test('and a cut needs no `podfit fix` after it', () => {
    const text = check(deployment([container('6/14Gi')]), { apply: 'pin', maxFlavor: { cpu: 4 } });
    expect(text).toContain('above the cap of 4 vCPU');
    expect(text).not.toContain('podfit fix');
  });
});
