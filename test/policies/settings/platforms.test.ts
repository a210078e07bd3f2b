import { evaluate } from '../../../policies';
import { configure } from '../../../policies/settings/config';
import { withPlatform } from '../../../policies/settings/platforms';
import { container, flavorOf, pod } from '../../support/pods';

const prices = { cpuHour: 1, memoryGiBHour: 0 };

test.each([
  [{ platform: 'fargat' }, 'Did you mean "fargate"?'],
  [
    { platform: 'fargate', rounding: 'table' },
    'rounding belongs to CCI, and the platform is Fargate. Move it under "cci"',
  ],
  [{ platform: 'eci', maxContainers: 20 }, 'maxContainers belongs to CCI, and the platform is ECI.'],
  [{ regionalSizes: true }, 'regionalSizes belongs to ECI, and the platform is CCI.'],
  [{ platform: 'autopilot', bursting: false }, 'bursting belongs to Autopilot. Move it under "autopilot"'],
  [{ fargate: { bursting: true } }, 'fargate.bursting belongs to Autopilot, not to Fargate.'],
  [{ fargate: { profile: [] } }, 'Did you mean "profiles"?'],
  [{ fargate: { profiles: [{ labels: {} }] } }, 'fargate.profiles[0].namespace is missing.'],
  [{ fargate: { profiles: [{ namespace: 'a', labels: { on: true } }] } }, 'labels.on is true, but must be a string'],
  [{ acs: { prices: { cpuHour: 1 } } }, 'acs.prices.memoryGiBHour is missing.'],
  [{ cci: { catalog: [{ cpu: 0.0015, memoryGiB: [1] }] } }, 'cci.catalog[0].cpu must be whole millicores.'],
])('%j is refused', (settings, message) => {
  expect(() => configure(settings)).toThrow(message);
});

test("CCI's settings work under its key as at the top", () => {
  const object = pod([container('1500m/2Gi')]);
  expect([{}, { rounding: 'table' }, { cci: { rounding: 'table' } }].map((each) => flavorOf(object, each))).toEqual([
    '2/4',
    '2/2',
    '2/2',
  ]);
});

test("a platform's own prices win over those at the top", () => {
  const settings = { platform: 'acs', prices, acs: { prices: { ...prices, cpuHour: 2 } } };
  expect(evaluate(pod([container('1/2Gi')]), settings).totals.monthlyCost.amount).toBe(1460);
});

test('choosing another platform leaves the prices and the spelt-out defaults behind, and no other setting', () => {
  const config = configure(withPlatform({ prices, route: 'auto', maxContainers: 10 }, 'fargate'));
  expect([config.platform.profile.id, config.prices, config.platformSettings[0].prices]).toEqual([
    'fargate',
    undefined,
    prices,
  ]);
  expect(() => configure(withPlatform({ maxContainers: 5 }, 'fargate'))).toThrow('belongs to CCI');
});

test('a custom rule is given the platform and its flavor', () => {
  const check = ({ config, flavor }) => [{ message: `${config.platform} ${flavor.cpu}/${flavor.memoryGiB}` }];
  const customRules = [{ id: 'ours', level: 'warning', description: 'Ours.', check }];
  const { findings } = evaluate(pod([container('1/8Gi')]), { platform: 'fargate', customRules }).workloads[0];
  expect(findings.at(-1).message).toBe('fargate 2/9');
});
