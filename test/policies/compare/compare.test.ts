import { buildReport } from '../../../policies';
import { comparePlatforms } from '../../../policies/compare/compare';
import { withAllPlatforms } from '../../../policies/compare/configs';
import { PLATFORM_IDS } from '../../../policies/platforms';
import { configure } from '../../../policies/settings/config';
import { createInventory } from '../../../policies/workloads/inventory';
import { quota } from '../../support/cluster-objects';
import { daemonSet } from '../../support/platforms';
import { FEATURES } from '../../support/features';
import { container, deployment, flavorOf, job, pod, shortFlavor } from '../../support/pods';

function compare(objects, settings = {}, ids?) {
  const config = withAllPlatforms(configure(settings));
  const inventory = createInventory(objects, config);
  return comparePlatforms(config, (each) => buildReport(inventory, each), ids);
}

const priced = (cpuHour, currency = 'USD') => ({ prices: { currency, cpuHour, memoryGiBHour: 0 } });
const flavorsIn = ({ on }) => Object.values(on).map(shortFlavor);
const web = deployment([container('1/8Gi')], { replicas: 2 });

test('each cell is what that platform gives by itself, under its own settings', () => {
  const settings = { cci: { rounding: 'table' }, autopilot: { bursting: false }, eci: { regionalSizes: true } };
  const objects = ['1/8Gi', '1500m/2Gi', '5/5Gi', '20/40Gi'].map((requests, at) =>
    pod([container(requests)], { name: `p${at}` }),
  );
  expect(compare(objects, settings).workloads.map(flavorsIn)).toEqual(
    objects.map((object) => PLATFORM_IDS.map((platform) => flavorOf(object, { ...settings, platform }))),
  );
});

test('totals count pods, and the share that is not requested is of the requests as written', () => {
  const { totals } = compare([web], {}, ['fargate', 'autopilot']);
  expect(totals).toEqual({
    fargate: expect.objectContaining({ pods: 2, cpu: 4, memoryGiB: 18, unrequested: { cpu: 0.5, memoryGiB: 0.1111 } }),
    autopilot: expect.objectContaining({
      pods: 2,
      cpu: 2.462,
      memoryGiB: 16,
      unrequested: { cpu: 0.1877, memoryGiB: 0 },
    }),
  });
});

test('no label, scope or profile takes a pod out of one column, and the kinds of one platform are sized on all', () => {
  const off = pod([container('1/8Gi')], { labels: { 'bursting.cci.io/burst-to-cci': 'off' } });
  const direct = pod([container('1/8Gi')], { name: 'direct', apiVersion: 'cci/v2' });
  const settings = { platform: 'fargate', scope: 'labelled', fargate: { profiles: [{ namespace: 'other' }] } };
  expect(compare([off, direct], settings).workloads.map(flavorsIn)).toEqual(
    Array(2).fill(['1/8', '2/9', '1.231/8', '1/8', '1/8']),
  );
});

test('a quota refuses the pod only where its requests are raised past it, and a rule that is off still says why', () => {
  const [{ on }] = compare([pod([container('4/1Gi')]), quota({ 'requests.memory': '2Gi' })], {
    rules: { 'resource-quota': 'off' },
  }).workloads;
  expect(Object.entries(on).flatMap(([id, { findings }]) => findings.map(({ rule }) => [id, rule]))).toEqual([
    ['autopilot', 'resource-quota'],
  ]);
});

describe('cost', () => {
  const costsOf = ({ totals }) =>
    Object.entries(totals).flatMap(([id, { monthlyCost }]) => (monthlyCost ? [[id, monthlyCost.amount]] : []));

  test('appears only where prices are given, and those at the top are for the chosen platform', () => {
    expect([costsOf(compare([web])), compare([web], priced(1)).cheapest]).toEqual([[], undefined]);
    expect(
      costsOf(compare([web, job([container('1/2Gi')])], { platform: 'acs', ...priced(1), fargate: priced(1) })),
    ).toEqual([
      ['fargate', 2920],
      ['acs', 1460],
    ]);
  });

  test('the cheapest is named, with all that cost the same', () => {
    expect(compare([web], { fargate: priced(1), acs: priced(1), eci: priced(1) }).cheapest).toEqual({
      platforms: ['acs', 'eci'],
      isComplete: true,
      message: 'Cheapest of the 3 with prices: ACS and ECI at 1460.00 USD a month.',
    });
  });

  test('two currencies name none', () => {
    expect(compare([web], { fargate: priced(1), acs: priced(1, 'CNY') }).cheapest).toBeUndefined();
  });

  test.each([
    ['fargate', pod([container('20/40Gi')]), '1 workload that it refuses'],
    [
      'eci',
      pod([container('1/2Gi')], { annotations: { 'k8s.aliyun.com/eci-use-specs': 'ecs.c6.large' } }),
      '1 workload that cannot be sized',
    ],
    ['fargate', daemonSet([container('1/2Gi')]), '1 DaemonSet that it does not run'],
    ['autopilot', daemonSet([container('1/2Gi')]), '1 workload with an unknown number of pods'],
  ])('%s is not named the cheapest without saying what it leaves out', (id, object, gap) => {
    const { cheapest } = compare([web, object], { [id]: priced(0.01), acs: priced(1) });
    expect(cheapest).toEqual({
      platforms: [id],
      isComplete: false,
      message: expect.stringContaining(`a month, but it leaves out ${gap}.`),
    });
    expect(cheapest.message.includes('Cheapest with every workload: ACS')).toBe(object.kind === 'Pod');
  });
});

describe('the cheapest platform', () => {
  const settings = { fargate: priced(1), autopilot: priced(1) };

  test('says so where it may refuse a workload that it counts', () => {
    const { cheapest, totals } = compare([FEATURES.hostPID], settings);
    const caveat = 'counts 1 workload that it may not run as written';
    expect([cheapest.isComplete, totals.fargate.caveat, totals.autopilot.caveat]).toEqual([false, caveat, caveat]);
  });

  test('says so where a quota would stop some of its pods', () => {
    const { cheapest, totals } = compare([web, quota({ 'requests.cpu': '2200m' })], settings);
    expect([cheapest.platforms, cheapest.isComplete, totals.fargate.caveat]).toEqual([['autopilot'], false, undefined]);
    expect(cheapest.message).toMatch(
      /but it counts more pods than a quota lets run. Cheapest with every workload: Fargate/,
    );
  });

  test.each([
    ['a Helm release', { apiVersion: 'helm.toolkit.fluxcd.io/v2', kind: 'HelmRelease', metadata: { name: 'db' } }],
    ['bad input', 'text'],
  ])('is not called complete beside %s', (_name, other) => {
    expect(compare([web], settings).cheapest.isComplete).toBe(true);
    expect(compare([web, other], settings).cheapest).toMatchObject({
      isComplete: false,
      message: expect.stringContaining('so every cost may be off'),
    });
  });
});
