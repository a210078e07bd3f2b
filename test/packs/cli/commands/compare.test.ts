import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, toolPath } from '../../../../scripts/engine';
import { podfit, yaml } from '../../../support/cli';
import { limitRange } from '../../../support/cluster-objects';
import { container, deployment, pod } from '../../../support/pods';
import { describeWithRenderers } from '../../../support/render';
import { scratch } from '../../../support/tools';

test('the output in docs/reference/compare.md is how the command starts', async () => {
  const [, args, output] = /```console\n\$ podfit (.*)\n([^]*?)```/.exec(
    readFileSync(join(ROOT, 'docs/reference/compare.md'), 'utf8'),
  );
  const { status, stdout } = await podfit(args, { cwd: ROOT });
  expect([status, stdout.slice(0, output.length)]).toEqual([0, output]);
  expect(stdout).toContain('shop.yaml:19: no-flavor-fits on Fargate');
});

test('standard input and the cluster objects serve every column, and --platform picks the columns', async () => {
  const cwd = scratch({
    'cluster.yaml': yaml(limitRange([{ type: 'Container', defaultRequest: { cpu: '1', memory: '8Gi' } }])),
  });
  const args = 'compare - --cluster-objects cluster.yaml --platform eci --platform fargate --format json';
  const comparison = (await podfit(args, { cwd, input: yaml(pod([container()])) })).json();
  expect(Object.keys(comparison)).toEqual(['version', 'platforms', 'workloads', 'totals', 'findings', 'errors']);
  expect(comparison.workloads[0].on).toEqual({
    eci: { flavor: { cpu: 1, memoryGiB: 8 }, outcome: 'exact', findings: [] },
    fargate: { flavor: { cpu: 2, memoryGiB: 9 }, outcome: 'upgraded', findings: [] },
  });
});

test('in Markdown a name stays text, and bad input gives exit 2 beside the other results', async () => {
  const cwd = scratch({ 'web.yaml': yaml(deployment([container('20/40Gi')], { name: 'a|<b>' })) });
  const { status, stdout } = await podfit('compare web.yaml gone.yaml --format markdown', { cwd });
  expect(status).toBe(2);
  expect(stdout).toContain('| Deployment shop/a\\|&lt;b&gt; | 1 | 32 / 64 | refused | 20 / 40 | 24 / 48 | 24 / 48 |');
  expect(stdout).toContain('**error** in gone.yaml');
});

test('a pod that runs only with an approval is listed beside the totals', async () => {
  const { stdout } = await podfit('compare - --platform acs', { input: yaml(pod([container('20/40Gi')])) });
  expect(stdout).toMatch(/needs-approval on ACS\n.*takes a support ticket/);
});

test('Markdown fits a job summary, and keeps its totals and what they leave out', async () => {
  const pods = Array.from({ length: 150 }, (_, index) =>
    pod([container(index % 2 ? '1/2Gi' : '20/40Gi')], { name: `${'x'.repeat(6000)}${index}` }),
  );
  const { stdout } = await podfit('compare - --platform fargate --format markdown', { input: yaml(...pods) });
  expect(Buffer.byteLength(stdout)).toBeLessThan(2 ** 20);
  expect(stdout).toMatch(/\| Total billed \| +\| 75 \/ 225 [^]*… and \d+ more workloads[^]*leaves out 75 workloads/);
});

describeWithRenderers('with --render', () => {
  test('each target has its own totals, which are those of check', async () => {
    const run = async (command) =>
      (
        await podfit(`${command} examples/gitops --render --format json --platform fargate`, {
          cwd: ROOT,
          env: { PATH: toolPath() },
        })
      ).json();
    const expected = (await run('check')).targets.map(({ name, totals }) => ({ name, totals }));
    expect(expected).toHaveLength(2);
    expect((await run('compare')).targets.map(({ name, totals }) => ({ name, totals: totals.fargate }))).toMatchObject(
      expected,
    );
  });
});
