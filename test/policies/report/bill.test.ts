import fc from 'fast-check';
import { PLATFORM_IDS } from '../../../policies/platforms';
import { createBillCalculator } from '../../../policies/report/bill';
import { BILL_PARTS } from '../../../policies/sizing/split-bill';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { itemised } from '../../support/itemised';
import { container, deployment, figures, pod, sidecar } from '../../support/pods';

function billOf(objects, given?) {
  const { report, getRowSizing, prices } = itemised(objects, given);
  return createBillCalculator(getRowSizing, prices)(report.workloads);
}

/** The parts that are not zero, as `cpu/GiB`. */
const partsOf = (objects, given?) =>
  Object.fromEntries(
    Object.entries(billOf(objects, given).parts)
      .map(([part, { cpu, memoryGiB }]) => [part, `${cpu}/${memoryGiB}`])
      .filter(([, size]) => size !== '0/0'),
  );

const limitRange = (defaults) => ({
  apiVersion: 'v1',
  kind: 'LimitRange',
  metadata: { name: 'defaults', namespace: 'shop' },
  spec: { limits: [{ type: 'Container', ...defaults }] },
});
const containers = [{ name: 'agent', resources: { requests: figures('1/1Gi'), limits: figures('2/2Gi') } }];
const injectors = { agent: { podLabels: { logs: 'on' }, containers } };
const logged = { labels: { logs: 'on' } };

test.each([
  ['an exact pod', pod([container('2/4Gi')]), { requested: '2/4' }],
  ['an upgrade, thrice', deployment([container('6/14Gi')], { replicas: 3 }), { requested: '18/42', rounding: '6/6' }],
  ['a limit', pod([container('1/2Gi', '3/6Gi')]), { requested: '1/2', limits: '2/4', rounding: '1/0' }],
  ['a limit alone', pod([container('', '2/4Gi')]), { limits: '2/4' }],
  [
    'a native sidecar',
    pod([container('1/2Gi')], { initContainers: [sidecar('1/2Gi')] }),
    { requested: '1/2', sidecars: '1/2' },
  ],
  ["an injected container's limit", pod([container('500m/1Gi')], logged), { requested: '0.5/1', sidecars: '1.5/1' }],
  [
    'a default request',
    [pod([container('1/2Gi'), container()]), limitRange({ defaultRequest: figures('1/2Gi') })],
    { requested: '1/2', defaults: '1/2' },
  ],
  [
    'a default limit',
    [pod([container('1/2Gi')]), limitRange({ default: figures('2/4Gi') })],
    { requested: '1/2', defaults: '1/2' },
  ],
  ['no memory', pod([container('1')]), { requested: '1/0', defaults: '0/1' }],
  ['a refusal', pod([container('33/96Gi')]), {}],
])('the parts of %s', (_, objects, parts) => {
  expect(partsOf(objects, { injectors })).toEqual(parts);
});

test.each([
  ['fargate', container('1/2Gi', '4/8Gi'), { requested: '1/2', rounding: '0/1' }],
  ['fargate', container(), { defaults: '0.25/0.5' }],
  ['autopilot', container(), { defaults: '0.5/2' }],
  ['autopilot', container('2/1Gi'), { requested: '2/1', rounding: '0/1' }],
  ['acs', container('1/2Gi', '2/4Gi'), { requested: '1/2', limits: '1/2' }],
  ['eci', container('1/2Gi', '3/8Gi'), { requested: '1/2', limits: '2/6', rounding: '1/0' }],
])('the parts on %s of %j', (platform, given, parts) => {
  expect(partsOf(pod([given]), { platform })).toEqual(parts);
});

test('the cost is split as the size is', () => {
  const { totals, parts } = billOf(pod([container('6/14Gi')]), { prices: { cpuHour: 0.1, memoryGiBHour: 0.01 } });
  expect([parts.requested, parts.rounding, totals].map(({ monthlyCost }) => monthlyCost.amount)).toEqual([
    540.2, 160.6, 700.8,
  ]);
});

const admissionContext = fc.constantFrom(
  [],
  [limitRange({ defaultRequest: figures('250m/512Mi') })],
  [limitRange({ default: figures('4/8Gi') })],
);
const everywhere = { agent: { namespaceLabels: { logs: 'on' }, containers } };
const namespace = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'shop', ...logged } };

test.each(PLATFORM_IDS)('on %s no part is negative, and all add up to the bill', (platform) => {
  const seen = new Set();
  fc.assert(
    fc.property(workloads, settings, admissionContext, fc.boolean(), (object, given, around, isInjected) => {
      const own = platform === 'cci' ? given : { platform, kubernetesVersion: given.kubernetesVersion };
      const objects = [object, ...around, ...(isInjected ? [namespace] : [])];
      const { totals, parts } = billOf(objects, { ...own, injectors: everywhere });
      for (const key of ['cpu', 'memoryGiB']) {
        const amounts = BILL_PARTS.map((part) => parts[part][key]);
        expect(Math.min(...amounts)).toBeGreaterThanOrEqual(0);
        expect(amounts.reduce((sum, amount) => sum + amount)).toBeCloseTo(totals[key], 5);
      }
      for (const part of BILL_PARTS) if (parts[part].cpu > 0) seen.add(part);
    }),
    seeded(150),
  );
  expect([...seen].sort()).toEqual([...BILL_PARTS].sort());
});
