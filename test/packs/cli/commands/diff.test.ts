import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFESTS, podfit, yaml } from '../../../support/cli';
import { autoscaler, container, cronJob, deployment } from '../../../support/pods';
import { scratch } from '../../../support/tools';

const web = (figures, options?) => deployment([container(figures)], options);

function diff(old, current, { flags = '--format json', settings = {} } = {}) {
  const cwd = scratch({ 'old/a.yaml': yaml(...old), 'new/moved/a.yaml': yaml(...current), 'podfit.yaml': settings });
  return podfit(`diff old new ${flags}`, { cwd });
}

test('the example gives flavors, totals, the cost and the cleared warning', () => {
  const run = podfit('diff old new --format json', { cwd: join(MANIFESTS, 'diff') });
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
  expect(podfit('diff old new', { cwd: join(MANIFESTS, 'diff') }).stdout).toMatch(
    /Monthly cost: \+569\.40 USD .*\nA month is 730 hours/,
  );
});

test('workloads are added, removed, changed, or the same though moved and respelt', () => {
  const { workloads, unchanged } = diff(
    [web('1/2048Mi'), web('1/1Gi', { name: 'gone' }), web('1/1Gi', { name: 'scaled' })],
    [web('1000m/2Gi'), web('1/1Gi', { name: 'fresh' }), web('1/1Gi', { name: 'scaled' }), autoscaler('scaled', 3, 9)],
  ).json();
  expect([workloads.map(({ name, change }) => `${name} ${change}`), unchanged]).toEqual([
    ['scaled changed', 'fresh added', 'gone removed'],
    1,
  ]);
  expect(workloads[0]).toMatchObject({ rollout: { rolls: false }, inPlace: null, after: { billed: { pods: 3 } } });
});

test.each([
  ['an image beside the figures', web('1/1Gi'), deployment([container('2/4Gi', '', { image: 'other' })]), true, false],
  ['a CronJob', cronJob([container('1/1Gi')]), cronJob([container('2/4Gi')]), false, true],
])('%s', (_, old, current, rolls, allowed) => {
  expect(diff([old], [current]).json().workloads).toMatchObject([{ rollout: { rolls }, inPlace: { allowed } }]);
});

test.each([
  ['an old error whose figures change', [web('33/96Gi')], [web('40/96Gi')], {}, 0],
  ['a new error', [web('32/64Gi')], [web('33/96Gi')], {}, 1],
  ['the same error on a new workload', [web('33/96Gi')], [web('33/96Gi'), web('33/96Gi', { name: 'other' })], {}, 1],
  ['a second bad field', [web('x/1Gi')], [web('x/y')], {}, 1],
  ['a new warning', [web('1/1Gi')], [web('1')], {}, 0],
  ['a budget that was exceeded before', [web('4/8Gi')], [web('8/8Gi')], { budget: { cpu: 2 } }, 0],
  ['a budget that is exceeded now', [web('2/8Gi')], [web('8/8Gi')], { budget: { cpu: 2 } }, 1],
])('only what is new fails: %s', (_, old, current, settings, status) => {
  expect(diff(old, current, { settings }).status).toBe(status);
});

test('Markdown fits a pull-request comment at any size', () => {
  const many = Array.from({ length: 1000 }, (_, index) => web('33/96Gi', { name: `w${index}` }));
  const { stdout } = diff([], many, { flags: '--format markdown' });
  expect(stdout).toMatch(/1000 added.*1000 new errors[^]*… and \d+ more/);
  expect(stdout.length).toBeLessThan(65536);
});

describe('--base', () => {
  const root = scratch({
    'deploy/web.yaml': yaml(web('1/1Gi')),
    'deploy/gone.yaml': yaml(web('1/1Gi', { name: 'gone' })),
    'broken/a.yaml': 'a: [',
  });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=podfit', '-c', 'user.email=podfit@example.com', ...args], {
      cwd: root,
      encoding: 'utf8',
    });
  beforeAll(() => {
    git('init', '--quiet');
    git('add', '.');
    git('commit', '--quiet', '--message', 'Base');
    writeFileSync(join(root, 'deploy/web.yaml'), yaml(web('33/96Gi')));
    writeFileSync(join(root, 'broken/a.yaml'), 'a: []');
    rmSync(join(root, 'deploy/gone.yaml'));
    mkdirSync(join(root, 'fresh'));
    writeFileSync(join(root, 'fresh/a.yaml'), yaml(web('1/1Gi', { name: 'fresh' })));
  });
  const changes = (args, cwd) =>
    podfit(`diff --base HEAD --format json ${args}`, { cwd })
      .json()
      .workloads.map(({ name, change }) => `${name} ${change}`);

  test('compares the working tree with a commit, from any folder, and touches neither', () => {
    const status = git('status', '--porcelain');
    expect(changes('', root)).toEqual(['web changed', 'fresh added', 'gone removed']);
    expect(changes('', join(root, 'deploy'))).toEqual(['web changed', 'gone removed']);
    expect(changes('../fresh', join(root, 'deploy'))).toEqual(['fresh added']);
    expect(git('status', '--porcelain')).toBe(status);
  });

  test('a file that was broken in the base is named, and does not fail its own mending', () => {
    expect(podfit('diff --base HEAD broken', { cwd: root })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('HEAD:broken/a.yaml:1: error'),
    });
  });

  test.each([
    ['--base nowhere', root, '"nowhere" is not a commit'],
    ['--base HEAD', scratch(), 'needs a git checkout'],
    ['deploy nowhere', root, 'nowhere: There is no such file'],
    ['--base HEAD ..', root, 'is outside the git checkout'],
    ['deploy', root, 'Give OLD and NEW'],
  ])('`diff %s` is exit 2', (args, cwd, words) => {
    expect(podfit(`diff ${args}`, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });
});
