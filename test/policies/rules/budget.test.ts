import { evaluate } from '../../../policies';
import { autoscaler, container, deployment } from '../../support/pods';

const web = deployment([container('3/7Gi')], { replicas: 3 });
const report = deployment([container('2/4Gi')], { name: 'report', namespace: 'batch' });
const broken = deployment([container()], { name: 'broken' });
const findings = (objects, budget, rest = {}) => evaluate(objects, { budget, ...rest }).findings;

test('it counts flavor times replicas, and may be met exactly', () => {
  expect(findings([web, report], { cpu: 14, memoryGiB: 25 })).toEqual([]);
  expect(findings([web, report], { cpu: 13 })).toEqual([
    {
      rule: 'budget',
      level: 'error',
      path: 'budget',
      message: expect.stringContaining(
        'come to 14 vCPU / 25 GiB, above the budget of 13 vCPU. Largest first: Deployment shop/web with 3 × 4 vCPU / 7 GiB',
      ),
    },
  ]);
});

test("each namespace's budget holds beside the overall one", () => {
  const messages = findings([web, report], { memoryGiB: 24, namespaces: { shop: { cpu: 11 }, batch: { cpu: 2 } } }).map(
    ({ message }) => message,
  );
  expect(messages).toEqual([
    expect.stringContaining('in all'),
    expect.stringContaining('in namespace shop come to 12 vCPU'),
  ]);
});

test('an autoscaler counts at its maximum', () => {
  expect(findings([autoscaler('web', 2, 10), web], { cpu: 39 })[0].message).toContain(
    "40 vCPU / 70 GiB, above the budget of 39 vCPU. Largest first: Deployment shop/web with 10 (its autoscaler's maximum)",
  );
});

test('what could not be counted is named, over the budget or under it', () => {
  const words = expect.stringContaining('Not counted: Deployment shop/broken (refused).');
  expect(findings([web, broken], { cpu: 1 })).toEqual([
    { rule: 'budget', level: 'error', path: 'budget', message: words },
  ]);
  expect(findings([web, broken], { cpu: 100 })).toEqual([
    { rule: 'not-sized', level: 'warning', path: 'budget', message: words },
  ]);
});

test('an exempt workload is left out, visibly', () => {
  const exemptions = [{ rule: 'budget', workload: 'shop/*', reason: 'Paid for by marketing' }];
  const result = evaluate([web, report], { budget: { cpu: 2 }, exemptions });
  expect(result.findings).toEqual([]);
  expect(result.workloads[0].findings.at(-1)).toMatchObject({
    rule: 'budget',
    level: 'info',
    exemption: { reason: 'Paid for by marketing' },
  });
});
