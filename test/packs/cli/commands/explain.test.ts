import { podfit, yaml } from '../../../support/cli';
import { limitRange, runtimeClass, verticalAutoscaler } from '../../../support/cluster-objects';
import { MESHED } from '../../../support/injection';
import { object, rayCluster } from '../../../support/kinds';
import { container, deployment, onNode, pod, sidecar } from '../../../support/pods';

test('it shows the figures, what was defaulted, the term, the neighbours and the bars', async () => {
  const { status, stdout } = await podfit('explain shop.yaml search');
  expect(status).toBe(0);
  expect(stdout).toMatch(/engine +regular +2\* +2 +5Gi\* +5Gi/);
  expect(stdout).toMatch(/CPU +3 vCPU +set by requests: engine 2 from its limit, indexer 1 from its limit/);
  expect(stdout).toMatch(/2 vCPU \/ 7 GiB +short by 1 vCPU\n.*short by 256 MiB\n +> +4 vCPU \/ 7 GiB +billed/);
  expect(stdout).toContain(`${'█'.repeat(30)}${'░'.repeat(10)}  3 vCPU of 4 vCPU (75%)`);
});

test('a refused workload gives exit 1, and shows what the opt-in would get', async () => {
  expect(await podfit('explain shop.yaml deployment/shop/checkout')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/48 vCPU \/ 96 GiB +covers the need, with the opt-in/),
  });
});

test.each([
  [pod([container('1.5/2Gi')]), ['2 vCPU row']],
  [pod([container('8/65Gi')]), ['gets one with more vCPUs']],
  [pod([container('16/300Gi')]), ['memory alone']],
  [pod([container('2/4Gi')], { initContainers: [sidecar('2/4Gi')] }), ['sidecar']],
  [pod([container('6/14Gi')]), []],
])('decision %# is shown where it affects the result', async (given, words) => {
  expect((await podfit('explain - --format json', { input: yaml(given) })).json().decisions).toEqual(
    words.map((each) => expect.stringContaining(each)),
  );
});

test("a rule's page has its wrong and right example", async () => {
  expect((await podfit('explain flavor-waste')).stdout).toMatch(/^## flavor-waste\n[^]*Wrong:[^]*4100m[^]*Right:/);
});

test.each([
  ['explain shop.yaml', 'Name one of: Deployment/shop/web, Deployment/shop/checkout'],
  ['explain shop.yaml serch', 'The nearest is "search"'],
  ['explain flavour-waste', 'Did you mean "flavor-waste"?'],
  ['explain nowhere.yaml', 'There is no such file'],
])('%s is exit 2', async (args, words) => {
  expect(await podfit(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

describe('where each figure comes from', () => {
  const objects = [
    MESHED,
    limitRange({ default: '1/1Gi' }),
    runtimeClass('sandbox', '250m/120Mi'),
    pod([container('', '/200Mi')], { runtimeClassName: 'sandbox' }),
  ];

  test('in text', async () => {
    const { stdout } = await podfit('explain -', { input: yaml(...objects) });
    expect(stdout.split('\n').map((line) => line.trim().split(/ {2,}/).join('|'))).toEqual(
      expect.arrayContaining([
        "istio-proxy|requests 100m / 128Mi, limits 2 / 1Gi|injected by istio, assumed: upstream's default",
        'app-0|requests 1 / -, limits 1 / -|given by LimitRange shop/limits',
        'app-0|requests - / 200Mi|defaulted from its limit',
        'app-0|limits - / 200Mi|written in the manifest',
        'overhead|requests 250m / 120Mi|given by RuntimeClass sandbox',
      ]),
    );
    expect(stdout).not.toContain('pod-sidecars');
  });

  test('in JSON', async () => {
    const { origins, assumed } = (await podfit('explain - --format json', { input: yaml(...objects) })).json();
    const figure = { container: 'istio-init', list: 'requests', resource: 'cpu', value: '100m' };
    expect([origins[0], assumed]).toEqual([{ ...figure, from: 'injector', by: 'istio', source: 'assumed' }, ['istio']]);
  });
});

test('an object with several templates shows them all, or the one that is named', async () => {
  const input = yaml(object('ray.io/v1', 'RayCluster', rayCluster({})));
  expect((await podfit('explain -', { input })).stdout.match(/^RayCluster \S+ \S+/gm)).toEqual([
    'RayCluster shop/web (head)',
    'RayCluster shop/web (cpu)',
  ]);
  expect((await podfit('explain - web --format json', { input })).json().workloads).toHaveLength(2);
  expect((await podfit('explain - web:cpu --format json', { input })).json().template).toBe(
    'spec.workerGroupSpecs[0].template',
  );
});

test('it names the autoscaler that set a request', async () => {
  const input = yaml(deployment([container('1/1Gi')]), verticalAutoscaler('Recreate', ['2/4Gi']));
  expect((await podfit('explain - web', { input })).stdout).toContain('† Set by VerticalPodAutoscaler shop/web.');
});

test('a recorded size that is not in the table stands among its neighbours', async () => {
  const running = onNode(
    pod([container('1/1Gi')], { annotations: { CapacityProvisioned: '1vCPU 2.5GB' } }),
    'fargate-1',
  );
  const { stdout } = await podfit('explain - web --platform fargate', { input: yaml(running) });
  expect(stdout).toMatch(/1 vCPU \/ 2 GiB .*\n +> +1 vCPU \/ 2.5 GiB +billed\n +1 vCPU \/ 3 GiB/);
});
