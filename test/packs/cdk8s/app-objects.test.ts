import { ApiObject, App, Chart, Testing } from 'cdk8s';
import { loadAll } from 'js-yaml';
import { PodfitAspect, PodfitValidation } from '../../../packs/cdk8s';
import { PIN } from '../../../policies/platforms/cci/keys';
import { yaml } from '../../support/cli';
import { limitRange, quota } from '../../support/cluster-objects';
import { container, deployment, podAnnotations } from '../../support/pods';
import { scratch } from '../../support/tools';

const range = limitRange({ default: '3/6Gi' });
const small = deployment([container('100m/128Mi')]);
const settings = { apply: 'pin', rules: { 'admission-inflation': 'off' } };

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => undefined));
afterEach(() => jest.restoreAllMocks());

function appWith(...policies) {
  const app = new App({ outdir: scratch() });
  const [shop, platform] = [new Chart(app, 'shop'), new Chart(app, 'platform')];
  new ApiObject(shop, 'web', small);
  for (const [index, policy] of policies.entries()) new ApiObject(platform, `policy-${index}`, policy);
  return { app, shop, platform };
}

test.each(['app', 'shop', 'shop and platform'])(
  "another chart's LimitRange decides the pin, with an aspect on %s",
  (scopes) => {
    const made = appWith(range);
    for (const scope of scopes.split(' and ')) PodfitAspect.attach(made[scope], settings);
    expect(podAnnotations(Testing.synth(made.shop)[0])[PIN]).toBe('4.00_6.0');
    expect(podAnnotations(loadAll(made.app.synthYaml())[0])[PIN]).toBe('4.00_6.0');
  },
);

test("a quota that the pods exceed fails the synth at the quota's construct", () => {
  const { app, shop } = appWith(quota({ pods: '1' }));
  new ApiObject(shop, 'second', deployment([container('1/1Gi')], { name: 'second' }));
  PodfitAspect.attach(shop);
  expect(() => app.synth()).toThrow(/platform\/policy-0: .*\(resource-quota\)/);
});

test('a malformed LimitRange is reported once, by the aspect that covers it', () => {
  const { shop, platform } = appWith(limitRange({ min: '2', max: '1' }));
  const found = [shop, platform].map((scope) => PodfitAspect.attach(scope).report().findings);
  expect(found).toMatchObject([[], [{ rule: 'limit-range', construct: 'platform/policy-0' }]]);
});

test('the plugin reads the files that its clusterObjects names', async () => {
  const folder = scratch({ 'range.yaml': yaml(limitRange({ min: '1' })) });
  const report = { addViolation: jest.fn(), submit: jest.fn() };
  const context = { manifests: ['shop.yaml'], logger: { log() {} }, report, parseManifest: () => [small] };
  await new PodfitValidation({ clusterObjects: [`${folder}/range.yaml`] }).validate(context);
  expect(report.addViolation.mock.calls).toMatchObject([[{ ruleName: 'limit-range' }]]);
  expect(report.submit.mock.calls[0][0]).toBe('failure');
});
