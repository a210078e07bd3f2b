import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { MANIFESTS, podfit, yaml } from '../../../support/cli';
import { container, deployment, pod } from '../../../support/pods';
import { scratch } from '../../../support/tools';

const cwd = join(MANIFESTS, 'resize');
const patchOf = (figures) =>
  JSON.stringify({ spec: { containers: [{ name: 'app', resources: { requests: figures, limits: figures } }] } });
const resize = (file, patch, ...flags) =>
  podfit(['resize', file, '--patch', patch, '--format', 'json', ...flags], { cwd });

describe('a Guaranteed pod whose policy restarts on memory only', () => {
  test('CPU to 800m restarts nothing, and memory to 2Gi restarts it', async () => {
    expect((await resize('pod.yaml', patchOf({ cpu: '800m' }))).json()).toMatchObject({
      version: 1,
      allowed: true,
      reasons: [],
      restarts: [],
    });
    expect((await resize('pod.yaml', patchOf({ memory: '2Gi' }))).json()).toMatchObject({
      restarts: ['app'],
      flavor: { before: { cpu: 0.5, memoryGiB: 0.5 }, after: { cpu: 0.5, memoryGiB: 2 } },
    });
  });

  test.each([
    ['1.35', 0, true, 'Infeasible'],
    ['1.36', 1, false, 'refused'],
  ])('1000 CPUs on a 4-CPU node, on %s', async (version, status, allowed, outcome) => {
    const run = await resize('pod.yaml', patchOf({ cpu: '1000' }), '--node', 'node.yaml', '--kubernetes', version);
    expect([run.status, run.json()]).toMatchObject([status, { allowed, node: { outcome } }]);
  });

  test('the text has the verdict, the node, the containers, the order and the flavor', async () => {
    const { stdout } = await podfit('resize pod.yaml --to larger.yaml --node node.yaml --pods neighbours.yaml', {
      cwd,
    });
    expect(stdout).toMatch(
      /^Kubernetes 1.36 allows .* Deferred\.\n[^]*app +restarted[^]*1\. memory of the pod[^]*0.5 GiB → 1 vCPU \/ 2 GiB[^]*CCI does not resize/,
    );
  });
});

test('a patch of only a pod-level limit is refused, and the patch that is offered works', async () => {
  const refused = (await resize('pod-level.yaml', '{"spec":{"resources":{"limits":{"cpu":"4"}}}}')).json();
  expect(refused.reasons).toEqual(['The QoS class would change from Guaranteed to Burstable.']);
  expect(refused.notes).toContain('CCI would refuse the pod after the change unless it is pinned to 4 vCPU / 4 GiB.');
  const { patch } = refused.remedies[0];
  expect(patch).toEqual({ spec: { resources: { requests: { cpu: '4' }, limits: { cpu: '4' } } } });
  expect((await resize('pod-level.yaml', JSON.stringify(patch))).status).toBe(0);
});

test('a JSON patch meets the defaulted pod, and a patch may be YAML or a file', async () => {
  const operations = ['requests', 'limits'].map((list) => ({
    op: 'replace',
    path: `/spec/resources/${list}/cpu`,
    value: '4',
  }));
  const file = join(scratch({ 'patch.yaml': yaml(operations) }), 'patch.yaml');
  const patches = [JSON.stringify(operations), file, 'spec: {resources: {requests: {cpu: 4}, limits: {cpu: 4}}}'];
  expect(
    await Promise.all(patches.map(async (patch) => (await resize('pod-level.yaml', patch)).json().podLevel.length)),
  ).toEqual([2, 2, 2]);
});

test('a workload takes a patch for one of its pods or for itself', async () => {
  const spec = { containers: [{ name: 'app-0', resources: { requests: { cpu: '2' } } }] };
  for (const patch of [{ spec }, { spec: { template: { spec } } }]) {
    const run = await podfit(['resize', '-', '-p', JSON.stringify(patch), '--format', 'json'], {
      input: yaml(deployment([container('1/1Gi')])),
    });
    expect(run.json()).toMatchObject({
      patch: { spec },
      dropped: [],
      command: expect.stringContaining('pod POD_NAME'),
    });
  }
});

test('the command survives a real shell, whatever the names', async () => {
  const name = "it's $(true) `x`";
  const named = (figures) => yaml(pod([container(figures, '', { name })], { name }));
  const plan = (
    await podfit('resize a.yaml --to b.yaml --format json', {
      cwd: scratch({ 'a.yaml': named('1/1Gi'), 'b.yaml': named('2/1Gi') }),
    })
  ).json();
  const words = execFileSync('sh', ['-c', `kubectl() { printf '%s\\n' "$@"; }; ${plan.command}`], { encoding: 'utf8' });
  expect(words.trimEnd().split('\n')).toEqual([
    'patch',
    'pod',
    name,
    '--namespace=shop',
    '--subresource',
    'resize',
    '--patch',
    JSON.stringify(plan.patch),
  ]);
});

test.each([
  [['pod.yaml', '--to', 'pod-level.yaml'], 'Pod shop/cache would become Pod shop/render'],
  [['pod.yaml', '--to', '../shop.yaml'], 'must hold one pod or workload, but holds 3'],
  [['pod.yaml'], 'Give the change with one of'],
  [
    ['pod.yaml', '-p', '[{"op":"replace","path":"/spec/nothing/here","value":1}]'],
    'The patch does not apply: operation 1 on /spec/nothing/here',
  ],
  [['pod.yaml', '-p', '{"spec":{"containers":[{"image":"x"}]}}'], 'spec.containers[0] has no name to merge by'],
  [['pod.yaml', '-p', '{"spec":'], '--patch:1: This is not valid'],
  [['pod.yaml', '-p', patchOf({ cpu: 'lots' })], 'which is not a quantity'],
  [['pod.yaml', '--to', 'larger.yaml', '--node', 'pod.yaml'], 'The node must be one Node'],
  [['pod.yaml', '--to', 'larger.yaml', '--pods', 'neighbours.yaml'], 'without the node'],
])('%j is exit 2', async (args, words) => {
  const { status, stderr } = await podfit(['resize', ...args], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  expect(stderr).not.toContain('example/cache');
});
