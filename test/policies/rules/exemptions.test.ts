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
