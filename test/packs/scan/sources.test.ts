import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { commitAll } from '../../support/install';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const named = (name, figures = '1/2Gi') => yaml(deployment([container(figures)], { name }));
const FILES = {
  'apps/web.yaml': named('web'),
  'apps/web.draft.yaml': named('draft'),
  'apps/keep.draft.yaml': named('keep'),
  'apps/vendor/inner.yaml': named('inner'),
  'vendor/outer.yaml': named('outer'),
};

async function namesIn(args, cwd) {
  const { workloads, errors } = (await podfit(`check ${args} --format json`, { cwd })).json();
  return [...workloads.map(({ name }) => name), ...errors.map(({ message }) => message)].join(' ');
}

describe('--exclude', () => {
  const cwd = scratch(FILES);

  test.each([
    ['. --exclude vendor', 'keep draft web'],
    ['. --exclude /vendor', 'keep inner draft web'],
    ['. --exclude ./vendor/', 'keep inner draft web'],
    ['. --exclude Vendor', 'keep inner draft web outer'],
    ['. --exclude apps/**/i*.yaml --exclude *.draft.yaml --exclude !keep.*', 'keep web outer'],
    ['apps vendor apps/web.yaml --exclude vendor --exclude web.*', 'keep'],
  ])('check %s', async (args, names) => {
    expect(await namesIn(args, cwd)).toBe(names);
  });

  test('starts at the path that is named, where that is outside the working directory', async () => {
    expect(await namesIn(`${cwd} --exclude /apps`, scratch())).toBe('outer');
    expect((await podfit('check .. --exclude ../vendor', { cwd })).stderr).toContain('cannot start with ".."');
  });
});

describe('the setting exclude', () => {
  const cwd = scratch({
    ...FILES,
    'podfit.yaml': 'exclude: [/apps/vendor/, "*.draft.yaml"]',
    'apps/own.yaml': 'exclude: [/vendor]',
  });

  test("starts at the settings file's folder", async () => {
    expect([await namesIn('.', cwd), await namesIn('.', join(cwd, 'apps'))]).toEqual(['web outer', 'web']);
    expect(await namesIn('. --config apps/own.yaml', cwd)).toBe('keep draft web outer');
  });

  test('adds to the flag, and hides nothing that is named', async () => {
    expect(await namesIn('. --exclude outer.yaml', cwd)).toBe('web');
    expect(await namesIn('apps/vendor apps/web.draft.yaml', cwd)).toBe('inner draft');
  });

  test('holds on both sides of diff --base, and for fix', async () => {
    const root = scratch({ ...FILES, 'vendor/broken.yaml': 'kind: Pod\nspec: [', 'podfit.yaml': 'exclude: [/vendor]' });
    commitAll(root);
    writeFileSync(join(root, 'vendor/outer.yaml'), named('outer', '3/5Gi'));
    const diff = (await podfit('diff --base HEAD --exclude /apps/vendor --format json', { cwd: root })).json();
    expect(diff).toMatchObject({ workloads: [], unchanged: 3, errors: [] });
    expect(await podfit('fix --write .', { cwd: root })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(' 0 files'),
    });
  });
});

test('a dead link is named as one, with its target, and can be left out', async () => {
  const cwd = scratch();
  symlinkSync('../moved/web.yaml', join(cwd, 'web.yaml'));
  const message = 'It is a symbolic link to ../moved/web.yaml, which leads to no file or folder.';
  expect(await Promise.all(['.', 'web.yaml', '. --exclude web.yaml'].map((args) => namesIn(args, cwd)))).toEqual([
    message,
    message,
    '',
  ]);
  for (const args of ['diff web.yaml .', 'explain web.yaml', 'check . --config web.yaml']) {
    const { stdout, stderr } = await podfit(args, { cwd });
    expect(stdout + stderr).toContain(message);
  }
});

test('a podfit.yaml that is a dead link is an error, not the defaults', async () => {
  const cwd = scratch({ 'web.yaml': named('web') });
  symlinkSync('../policy/podfit.yaml', join(cwd, 'podfit.yaml'));
  expect(await podfit('check web.yaml', { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('link to ../policy'),
  });
});
