import { podfit, yaml } from '../../support/cli';
import { autoscaler, container, deployment, pod } from '../../support/pods';
import { scratch } from '../../support/tools';

const homeless = (cpu) => deployment([container(`${cpu}/16Gi`)], { name: 'ledger', namespace: null });
const cwd = scratch({
  'podfit.yaml': { maxFlavor: { namespaces: { bank: { cpu: 4 } } } },
  'small.yaml': yaml(homeless(4)),
  'large.yaml': yaml(homeless(8)),
  'placed.yaml': yaml(deployment([container('8/16Gi')], { namespace: 'lab' })),
});

test.each(['check large.yaml', 'explain large.yaml', 'fix large.yaml', 'diff small.yaml large.yaml'])(
  '%s applies the cap of the namespace given',
  async (command) => {
    const statuses = await Promise.all(
      ['', '--namespace bank', '-n bank'].map(async (flag) => (await podfit(`${command} ${flag}`, { cwd })).status),
    );
    expect(statuses).toEqual([0, 1, 1]);
  },
);

test('an object that states a namespace keeps it, and fix writes none', async () => {
  expect((await podfit('check placed.yaml -n bank --format json', { cwd })).json().workloads[0].namespace).toBe('lab');
  expect((await podfit('fix small.yaml -n bank', { cwd })).stdout).not.toContain('bank');
});

test('an autoscaler is placed too', async () => {
  const input = yaml(homeless(4), { ...autoscaler('ledger', 2, 5), metadata: { name: 'ledger' } });
  expect((await podfit('check - -n bank --format json', { cwd, input })).json().totals.pods).toBe(2);
});

test("resize names it in kubectl's command", async () => {
  const [before, after] = ['1/1Gi', '2/1Gi'].map((figures) => yaml(pod([container(figures)], { namespace: null })));
  const run = await podfit('resize - --to after.yaml -n bank', {
    cwd: scratch({ 'after.yaml': after }),
    input: before,
  });
  expect(run.stdout).toContain('--namespace=bank');
});

test('an empty name is none, and one that no namespace can have is refused', async () => {
  expect((await podfit(['check', 'large.yaml', '--namespace', ''], { cwd })).status).toBe(0);
  expect(await podfit('check large.yaml -n Bank', { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--namespace is "Bank"'),
  });
});
