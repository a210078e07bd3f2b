import { podfit, yaml } from '../../../support/cli';
import { container, pod, sidecar } from '../../../support/pods';

test('it shows the figures, what was defaulted, the term, the neighbours and the bars', () => {
  const { status, stdout } = podfit('explain shop.yaml search');
  expect(status).toBe(0);
  expect(stdout).toMatch(/engine +regular +2\* +2 +5Gi\* +5Gi/);
  expect(stdout).toMatch(/CPU +3 vCPU +set by requests: engine 2 from its limit, indexer 1 from its limit/);
  expect(stdout).toMatch(/2 vCPU \/ 7 GiB +short by 1 vCPU\n.*short by 256 MiB\n +> +4 vCPU \/ 7 GiB +billed/);
  expect(stdout).toContain(`${'█'.repeat(30)}${'░'.repeat(10)}  3 vCPU of 4 vCPU (75%)`);
});

test('a refused workload gives exit 1, and shows what the opt-in would get', () => {
  expect(podfit('explain shop.yaml deployment/shop/checkout')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/48 vCPU \/ 96 GiB +covers the need, with the opt-in/),
  });
});

test.each([
  [pod([container('1.5/2Gi')]), ['2 vCPU row']],
  [pod([container('8/65Gi')]), ['Memory beyond a row']],
  [pod([container('16/300Gi')]), ['memory alone']],
  [pod([container('2/4Gi')], { initContainers: [sidecar('2/4Gi')] }), ['sidecar']],
  [pod([container('6/14Gi')]), []],
])('decision %# is shown where it affects the result', (object, words) => {
  expect(podfit('explain - --format json', { input: yaml(object) }).json().decisions).toEqual(
    words.map((each) => expect.stringContaining(each)),
  );
});

test("a rule's page has its wrong and right example", () => {
  expect(podfit('explain flavor-waste').stdout).toMatch(/^## flavor-waste\n[^]*Wrong:[^]*4100m[^]*Right:/);
});

test.each([
  ['explain shop.yaml', 'Name one of: Deployment/shop/web, Deployment/shop/checkout'],
  ['explain shop.yaml serch', 'The nearest is "search"'],
  ['explain flavour-waste', 'Did you mean "flavor-waste"?'],
  ['explain nowhere.yaml', 'There is no such file'],
])('%s is exit 2', (args, words) => {
  expect(podfit(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});
