import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFESTS, podfit, yaml } from '../../../support/cli';
import { autoscaler, container, cronJob, deployment, pod } from '../../../support/pods';
import { scratch } from '../../../support/tools';

const web = (figures, options?) => deployment([container(figures)], options);

function statefulSet(figures, partition) {
  const { spec, ...rest } = web(figures, { replicas: 2 });
  return { ...rest, kind: 'StatefulSet', spec: { ...spec, updateStrategy: { rollingUpdate: { partition } } } };
}

function diff(old, current, { flags = '--format json', settings = {} } = {}) {
  const cwd = scratch({ 'old/a.yaml': yaml(...old), 'new/moved/a.yaml': yaml(...current), 'podfit.yaml': settings });
  return podfit(`diff old new ${flags}`, { cwd });
}

test('the example gives flavors, totals, the cost and the cleared warning', async () => {
  const run = await podfit('diff old new --format json', { cwd: join(MANIFESTS, 'diff') });
  expect([run.status, run.json()]).toMatchObject([
    0,
    {
      workloads: [
        { name: 'search', inPlace: { allowed: false } },
        {
          name: 'web',
          before: { flavor: { cpu: 8 } },
          after: { flavor: { cpu: 16 } },
          rollout: { rolls: true },
          inPlace: { allowed: true },
        },
      ],
      totals: { before: { cpu: 32, memoryGiB: 62 }, after: { cpu: 52, memoryGiB: 58 } },
      monthlyCostChange: { amount: 569.4, currency: 'USD' },
      newFindings: [],
      clearedFindings: [{ rule: 'limit-only-inflation' }],
    },
  ]);
  expect((await podfit('diff old new', { cwd: join(MANIFESTS, 'diff') })).stdout).toMatch(
    /Monthly cost: \+569\.40 USD .*\nA month is 730 hours/,
  );
});

test('workloads are added, removed, changed, or the same though moved and respelt', async () => {
  const { workloads, unchanged } = (
    await diff(
      [web('1/2048Mi'), web('1/1Gi', { name: 'gone' }), web('1/1Gi', { name: 'scaled' })],
      [web('1000m/2Gi'), web('1/1Gi', { name: 'fresh' }), web('1/1Gi', { name: 'scaled' }), autoscaler('scaled', 3, 9)],
    )
  ).json();
  expect([workloads.map(({ name, change }) => `${name} ${change}`), unchanged]).toEqual([
    ['scaled changed', 'fresh added', 'gone removed'],
    1,
  ]);
  expect(workloads[0]).toMatchObject({ rollout: { rolls: false }, inPlace: null, after: { billed: { pods: 3 } } });
});

test.each([
  ['an image beside the figures', web('1/1Gi'), deployment([container('2/4Gi', '', { image: 'other' })]), true, false],
  [
    'an empty pod level, which changes the QoS class',
    deployment([container('', '1/1Gi')]),
    deployment([container('', '1/1Gi')], { resources: {} }),
    true,
    false,
  ],
  ['a Pod that spells out its default', pod([container('', '1/1Gi')]), pod([container('1/1Gi', '1/1Gi')]), false, true],
  ['a Pod with other figures', pod([container('1/1Gi')]), pod([container('2/4Gi')]), true, true],
  ['a StatefulSet behind its partition', statefulSet('1/1Gi', 2), statefulSet('2/4Gi', 2), false, true],
  ['a StatefulSet with a pod past it', statefulSet('1/1Gi', 1), statefulSet('2/4Gi', 1), true, true],
  ['a CronJob', cronJob([container('1/1Gi')]), cronJob([container('2/4Gi')]), false, true],
])('%s', async (_, old, current, rolls, allowed) => {
  expect((await diff([old], [current])).json().workloads).toMatchObject([{ rollout: { rolls }, inPlace: { allowed } }]);
});

test('a Pod can gain a toleration as it runs, but not lose one', async () => {
  const [one, two] = [['a'], ['a', 'b']].map((keys) =>
    pod([container('1/1Gi')], { tolerations: keys.map((key) => ({ key })) }),
  );
  const rolls = async (old, current) => (await diff([old], [current])).json().workloads[0].rollout.rolls;
  expect([await rolls(one, two), await rolls(two, one)]).toEqual([false, true]);
});

const named = (figures) => deployment(Object.entries(figures).map(([name, each]) => container(each, '', { name })));

test.each([
  ['an old fault whose container moves', [named({ a: 'x/1Gi', b: '1' })], [named({ b: '1', a: 'x/1Gi' })], {}, 0],
  ['an old fault whose container is renamed', [named({ a: 'x/1Gi' })], [named({ c: 'x/1Gi' })], {}, 0],
  ['the same fault in another container', [named({ a: 'x/1Gi', b: '1' })], [named({ a: '1/1Gi', b: 'x' })], {}, 1],
  ['an old error whose figures change', [web('33/96Gi')], [web('40/96Gi')], {}, 0],
  ['a new error', [web('32/64Gi')], [web('33/96Gi')], {}, 1],
  ['the same error on a new workload', [web('33/96Gi')], [web('33/96Gi'), web('33/96Gi', { name: 'other' })], {}, 1],
  ['a second bad field', [web('x/1Gi')], [web('x/y')], {}, 1],
  ['a new warning', [web('1/1Gi')], [web('1')], {}, 0],
  ['a budget that was exceeded before', [web('4/8Gi')], [web('8/8Gi')], { budget: { cpu: 2 } }, 0],
  ['a budget that is exceeded now', [web('2/8Gi')], [web('8/8Gi')], { budget: { cpu: 2 } }, 1],
])('only what is new fails: %s', async (_, old, current, settings, status) => {
  expect((await diff(old, current, { settings })).status).toBe(status);
});

test('Markdown fits a pull-request comment at any size', async () => {
  const many = Array.from({ length: 1000 }, (_, index) => web('33/96Gi', { name: `w${index}` }));
  const { stdout } = await diff([], many, { flags: '--format markdown' });
  expect(stdout).toMatch(/1000 added.*1000 new errors[^]*… and \d+ more/);
  expect(stdout.length).toBeLessThan(65536);
});

describe('a document that is broken only in the base', () => {
  const large = web('33/96Gi');
  const broken = (object) => `${yaml(object)}oops: [\n`;
  const rulesOf = (findings) => findings.map(({ rule }) => rule);
  function mend(old, current, settings = {}, flags = '--format json') {
    const cwd = scratch({ 'a.yaml': old, 'podfit.yaml': settings });
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd });
    git('init', '-q');
    git('add', '.');
    git('commit', '-qm', 'Base');
    for (const [name, text] of Object.entries(current)) writeFileSync(join(cwd, name), text);
    return podfit(`diff --base HEAD ${flags}`, { cwd });
  }

  const gate = ['large-instance-opt-in'];
  const [small, other] = [web('4/8Gi'), web('4/8Gi', { name: 'other' })];
  const service = { apiVersion: 'v1', kind: 'Service', metadata: { name: 'web' } };
  const scaled = (scaler) => `${yaml(small)}---\n${scaler(autoscaler('web', 1, 9))}`;
  const budget = { budget: { cpu: 6 } };
  test.each([
    ['keeps its old errors out of the new ones', broken(large), { 'a.yaml': yaml(large) }, {}, [], gate],
    ['may move as it is mended', broken(large), { 'a.yaml': '', 'b.yaml': yaml(large) }, {}, [], gate],
    ['that shows no name stands for its file', 'apiVersion: v1\n{[', { 'a.yaml': yaml(large) }, {}, [], gate],
    ['but for no other file', 'apiVersion: v1\n{[', { 'a.yaml': '', 'b.yaml': yaml(large) }, {}, gate, []],
    [
      'excuses no new workload',
      broken(large),
      { 'a.yaml': yaml(large, web('33/96Gi', { name: 'b' })) },
      {},
      gate,
      gate,
    ],
    ['excuses no other kind', broken(service), { 'a.yaml': yaml(service, large) }, {}, gate, []],
    ['excuses no neighbour', `${yaml(small)}---\n{[`, { 'a.yaml': yaml(large) }, {}, gate, []],
    [
      'may have broken the budget',
      `${yaml(other)}---\n${broken(small)}`,
      { 'a.yaml': yaml(other, small) },
      budget,
      [],
      ['budget'],
    ],
    ['as may an autoscaler', scaled(broken), { 'a.yaml': scaled(yaml) }, budget, [], ['budget']],
    [
      'unless the rest break it',
      broken(small),
      { 'a.yaml': yaml(small, web('8/8Gi', { name: 'b' })) },
      budget,
      ['budget'],
      [],
    ],
  ])('%s', async (_, old, current, settings, fresh, notComparable) => {
    const run = await mend(old, current, settings);
    expect([run.status, rulesOf(run.json().newFindings), rulesOf(run.json().notComparable)]).toEqual([
      fresh.length,
      fresh,
      notComparable,
    ]);
  });

  test.each(['text', 'markdown'])('is named in %s', async (format) => {
    expect((await mend(broken(large), { 'a.yaml': yaml(large) }, {}, `--format ${format}`)).stdout).toMatch(
      /^(?=[^]*0 new errors, 0 new warnings, 1 finding not comparable)[^]*Not comparable.*\n+.*shop\/web/,
    );
  });
});

test('only a finding that still stands is marked for fix', async () => {
  const [wasteful, exact] = [web('4100m/8Gi'), web('4/8Gi')];
  expect((await diff([exact], [wasteful], { flags: '--format text' })).stdout).toContain('[fix] Cut');
  const { stdout } = await diff([wasteful], [exact], { flags: '--format text' });
  expect(stdout).toMatch(/Cleared findings[^]*- Cut/);
  expect(stdout).not.toContain('[fix]');
});
