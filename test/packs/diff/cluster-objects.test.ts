import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { limitRange, namespace } from '../../support/cluster-objects';
import { MESHED } from '../../support/injection';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const APPS = yaml(
  deployment([container('100m/128Mi')]),
  deployment([container('100m/128Mi')], { name: 'elsewhere', namespace: 'other' }),
);
const [SMALL, LARGE] = ['500m/512Mi', '4/8Gi'].map((figures) => limitRange({ default: figures }));
const DUMP = { ...LARGE, metadata: { ...LARGE.metadata, uid: '1' } };

/** In `current`, null removes a file. */
async function diffFromBase(old, current, flags = '') {
  const cwd = scratch({ 'apps/web.yaml': APPS, ...old });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd });
  git('init', '-q');
  git('add', '.');
  git('commit', '-qm', 'Base');
  for (const [name, content] of Object.entries(current)) {
    if (content === null) rmSync(join(cwd, name));
    else writeFileSync(join(cwd, name), JSON.stringify(content));
  }
  return (await podfit(`diff --base HEAD apps --format json ${flags}`, { cwd })).json();
}

const resized = ({ workloads }) =>
  workloads.map(({ name, before, after }) => `${name} ${before.flavor.cpu} to ${after.flavor.cpu}`);
const naming = (...clusterObjects) => ({ 'podfit.yaml': { clusterObjects } });

test('a changed LimitRange lists the workloads that it resizes, and rolls none', async () => {
  const diff = await diffFromBase({ 'apps/limits.yaml': SMALL }, { 'apps/limits.yaml': LARGE });
  expect(resized(diff)).toEqual(['web 0.5 to 4']);
  expect(diff.workloads[0]).toMatchObject({
    fields: [],
    rollout: { rolls: false, why: expect.stringContaining('created later') },
  });
});

test('a change of the need is listed although the flavor stays', async () => {
  const diff = await diffFromBase(
    { 'apps/limits.yaml': SMALL },
    { 'apps/limits.yaml': limitRange({ default: '400m/512Mi' }) },
  );
  expect(resized(diff)).toEqual(['web 0.5 to 0.5']);
});

test.each([
  [
    'a label, in a file of clusterObjects',
    { ...naming('ns.yaml'), 'ns.yaml': namespace() },
    { 'ns.yaml': MESHED },
    '',
    ['web 0.25 to 2'],
  ],
  [
    'a file of --cluster-objects',
    { 'lr.yaml': SMALL },
    { 'lr.yaml': LARGE },
    '--cluster-objects lr.yaml',
    ['web 0.5 to 4'],
  ],
  ['an object in the settings', naming(SMALL), naming(LARGE), '', ['web 0.5 to 4']],
  [
    'a file that leaves a folder',
    { ...naming('cluster'), 'cluster/ns.yaml': namespace(), 'cluster/lr.yaml': LARGE },
    { 'cluster/lr.yaml': null },
    '',
    ['web 4 to 0.25'],
  ],
  ['a new file', naming(), { ...naming('lr.yaml'), 'lr.yaml': LARGE }, '', ['web 0.25 to 4']],
  ['a dump that was never committed', naming('dump.yaml'), { 'dump.yaml': DUMP }, '', []],
  ['a file that git ignores', { ...naming('lr.yaml'), '.gitignore': 'lr.yaml' }, { 'lr.yaml': LARGE }, '', []],
])('the old side of --base with %s', async (_, old, current, flags, expected) => {
  expect(resized(await diffFromBase(old, current, flags))).toEqual(expected);
});

test('a file that is broken only in the base is named, and resizes nothing', async () => {
  const diff = await diffFromBase({ ...naming('lr.yaml'), 'lr.yaml': 'kind: {[' }, { 'lr.yaml': LARGE });
  expect([resized(diff), diff.errors]).toMatchObject([[], [{ file: 'HEAD:lr.yaml' }]]);
});
