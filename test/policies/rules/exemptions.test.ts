import fc from 'fast-check';
import { buildReport, Inventory } from '../../../policies';
import { ExemptionIndex } from '../../../policies/rules/exemptions';
import { configure } from '../../../policies/settings/config';
import { findingsOn } from '../../support/engine';
import { container, pod } from '../../support/pods';

function capFinding(name, now, workload = 'ml/train-*') {
  const exemptions = [{ rule: 'flavor-cap', workload, reason: 'Quarterly training', expires: '2027-03-31' }];
  const config = configure({ maxFlavor: { cpu: 4 }, exemptions }, new Date(now));
  return findingsOn(pod([container('8/8Gi')], { namespace: 'ml', name }), config)[0];
}

test('an exempt finding stays in the report, with its reason, through the last day', () => {
  expect(capFinding('train-1', '2027-03-31T23:59:59Z')).toMatchObject({
    level: 'info',
    exemption: { reason: 'Quarterly training', expires: '2027-03-31' },
    message: expect.stringContaining('Exempt until 2027-03-31 (Quarterly training).'),
  });
});

test('after that it is an error again, and says why', () => {
  expect(capFinding('train-1', '2027-04-01T00:00:00Z')).toMatchObject({
    level: 'error',
    message: expect.stringContaining('expired on 2027-03-31'),
  });
});

test.each([
  ['pretrain-1', 'ml/train-*', 'error'],
  ['a-b', 'ml/a.b', 'error'],
  ['a.b', '*/a.b', 'info'],
])('%s under %s is an %s', (name, workload, level) => {
  expect(capFinding(name, '2027-01-01', workload).level).toBe(level);
});

test("Pulumi's resource name matches that resource alone, for a cap and for the budget", () => {
  const exemptions = ['flavor-cap', 'budget'].map((rule) => ({ rule, workload: 'shop/web', reason: 'Agreed' }));
  const config = configure({ maxFlavor: { cpu: 4 }, budget: { cpu: 8 }, exemptions });
  const inventory = new Inventory(config);
  for (const name of ['web', 'web-admin'])
    inventory.read(pod([container('8/16Gi')], { name: `${name}-1a2b3c4d` }), { resource: { name } });
  const { workloads, findings } = buildReport(inventory, config);
  expect([workloads.map((row) => row.findings[0].level), findings]).toEqual([['info', 'error'], []]);
});

test('the index finds what a regular expression for each pattern finds, in the order of the setting', () => {
  const text = (alphabet) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 5 });
  const pattern = fc.tuple(text('ab*?'), text('ab.*?')).map((parts) => parts.join('/'));
  fc.assert(
    fc.property(fc.array(pattern), text('ab'), text('ab.'), (patterns, namespace, name) => {
      const all = patterns.map((workload) => ({ rule: 'flavor-cap', workload, reason: '' }));
      const source = (workload) => workload.replaceAll('.', '\\.').replaceAll('?', '.').replaceAll('*', '.*');
      expect(new ExemptionIndex(all).findAll('flavor-cap', { namespace, name })).toEqual(
        all.filter(({ workload }) => new RegExp(`^${source(workload)}$`).test(`${namespace}/${name}`)),
      );
    }),
    { seed: 20, numRuns: 1000 },
  );
});
