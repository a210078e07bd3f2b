import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, linkSync, readdirSync, readFileSync, statSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { saveFiles } from '../../../packs/fix/save-files';
import { StagedFile } from '../../../packs/fix/staged-file';
import { COMMAND, podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { describeWithRenderers, repository } from '../../support/render';
import { describeWithBuild, scratch } from '../../support/tools';

const manifest = (name = 'web') => yaml(deployment([container('4100m/8Gi')], { name }));
const read = (...steps) => readFileSync(join(...steps), 'utf8');
const change = (folder, name, text = 'old') => ({
  name: join(folder, name),
  before: { text, encoding: 'utf8' },
  after: 'new',
});
const testAsRoot = process.getuid?.() === 0 ? test : test.skip;

test('a file that was saved after podfit read it is left, and the other groups are written', async () => {
  const folder = scratch({ a: 'saved by an editor', b: 'old' });
  const { written, errors } = await saveFiles([[change(folder, 'a')], [change(folder, 'b')]]);
  expect([read(folder, 'a'), read(folder, 'b'), [...written]]).toEqual([
    'saved by an editor',
    'new',
    [join(folder, 'b')],
  ]);
  expect(errors).toEqual([{ file: join(folder, 'a'), message: expect.stringContaining('changed while podfit ran') }]);
  expect(readdirSync(folder)).toEqual(['a', 'b']);
});

test.each([
  ['changed', { a: 'old', b: 'other' }, 'changed while podfit ran'],
  ['deleted', { a: 'old' }, 'was deleted while podfit ran'],
])('no file of a group is written if one was %s', async (_, files, words) => {
  const folder = scratch(files);
  const { errors } = await saveFiles([[change(folder, 'a'), change(folder, 'b')]]);
  expect([read(folder, 'a'), readdirSync(folder), errors[0].message]).toEqual([
    'old',
    Object.keys(files),
    expect.stringContaining(words),
  ]);
});

test("a second run neither writes a file that the first has staged, nor deletes the first one's lock", async () => {
  const folder = scratch({ a: 'old' });
  const first = new StagedFile(join(folder, 'a'), Buffer.from('old'), Buffer.from('first'));
  first.stage();
  expect((await saveFiles([[change(folder, 'a')]])).errors[0].message).toContain('Another run of podfit is writing it');
  first.commit();
  expect([read(folder, 'a'), readdirSync(folder)]).toEqual(['first', ['a']]);
});

test.each([
  ['is read-only', (path) => chmodSync(path, 0o444)],
  ['has another hard link', (path) => linkSync(path, join(scratch(), 'link'))],
])('a file that %s is left and named', async (words, protect) => {
  const cwd = scratch({ 'a.yaml': manifest('a'), 'b.yaml': manifest('b') });
  protect(join(cwd, 'a.yaml'));
  const { status, stderr } = await podfit('fix --write --rule flavor-waste .', { cwd });
  expect([status, read(cwd, 'a.yaml')]).toEqual([2, manifest('a')]);
  expect(stderr).toContain(`a.yaml: error: The file was not edited. It ${words}`);
  expect(stderr).toMatch(/Edited 1 workload in 1 file\.[^]*Applied 1 suggestion in 1 workload/);
});

test('the row of a file that was not written shows the workload as it still is', async () => {
  const cwd = scratch({ 'a.yaml': manifest('a'), 'b.yaml': manifest('b') });
  chmodSync(join(cwd, 'a.yaml'), 0o444);
  const { workloads } = (await podfit('fix --write --rule flavor-waste --format json .', { cwd })).json();
  const isWasteful = ({ findings }) => findings.some(({ rule }) => rule === 'flavor-waste');
  expect(workloads.map((row) => [row.flavor.cpu, isWasteful(row), row.mended !== undefined])).toEqual([
    [8, true, false],
    [4, false, true],
  ]);
});

testAsRoot('the owner, the group and the mode are kept', async () => {
  const folder = scratch({ a: 'old' });
  chownSync(join(folder, 'a'), 1234, 5678);
  chmodSync(join(folder, 'a'), 0o640);
  await saveFiles([[change(folder, 'a')]]);
  expect([read(folder, 'a'), statSync(join(folder, 'a'))]).toMatchObject([
    'new',
    { uid: 1234, gid: 5678, mode: 0o100640 },
  ]);
});

describeWithRenderers('with --render', () => {
  test('a read-only source is left and named, and the others are written', async () => {
    const cwd = repository({
      'kustomization.yaml': 'resources: [a.yaml, b.yaml]',
      'a.yaml': manifest('a'),
      'b.yaml': manifest('b'),
    });
    chmodSync(join(cwd, 'a.yaml'), 0o444);
    const { status, stderr } = await podfit('fix --write --render --rule flavor-waste .', { cwd });
    expect([status, read(cwd, 'a.yaml'), read(cwd, 'b.yaml').includes('4100m')]).toEqual([2, manifest('a'), false]);
    expect(stderr).toMatch(/a\.yaml: error: The file was not edited\. It is read-only[^]*in 1 file: b\.yaml/);
  });
});

describeWithBuild('in a process of its own', () => {
  const inShell = (script, cwd, env = {}) =>
    spawnSync('bash', ['-c', `podfit() { "$NODE" "$COMMAND" "$@"; }; ${script}`], {
      cwd,
      env: { ...process.env, NODE: process.execPath, COMMAND, ...env },
      encoding: 'utf8',
    });
  const large = Array.from({ length: 20 }, (_, index) => manifest(`web-${index}`)).join('---\n');

  test.each([
    'fix a.yaml',
    'post-render < a.yaml',
    'check a.yaml --format html',
    'check a.yaml --format sarif',
    'check a.yaml',
  ])('the output of `%s` that is cut short is exit 2', (words) => {
    const { status, stderr } = inShell(`ulimit -f 1; podfit ${words} > out`, scratch({ 'a.yaml': large }));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/The output is incomplete.*ulimit -f/)]);
  });

  test('a file whose new content does not fit stays whole', () => {
    const cwd = scratch({ 'a.yaml': large });
    const { status } = inShell('ulimit -f 1; podfit fix --write a.yaml', cwd);
    expect([status, read(cwd, 'a.yaml'), readdirSync(cwd)]).toEqual([2, large, ['a.yaml']]);
  });

  test('a missing temporary folder is named as the cause', () => {
    const cwd = repository({ 'a.yaml': manifest() });
    const { status, stderr } = inShell('podfit fix --render .', cwd, { TMPDIR: join(cwd, 'missing') });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/missing cannot be used: no such file.*Set TMPDIR/)]);
  });

  testAsRoot('a user who cannot assign the owner of a file still keeps it', () => {
    const cwd = scratch({ 'a.yaml': manifest() });
    chmodSync(cwd, 0o777);
    chownSync(join(cwd, 'a.yaml'), 1234, 5678);
    chmodSync(join(cwd, 'a.yaml'), 0o666);
    // The code is loaded first, because the other user may not be allowed to read this checkout.
    const script = `const { saveFiles } = require(${JSON.stringify(join(COMMAND, '../../fix/save-files.js'))});
      const before = { text: fs.readFileSync('a.yaml', 'utf8'), encoding: 'utf8' };
      process.setgid(4321); process.setuid(4321);
      saveFiles([[{ name: 'a.yaml', before, after: 'new' }]]);`;
    spawnSync(process.execPath, ['-e', script], { cwd });
    expect([read(cwd, 'a.yaml'), statSync(join(cwd, 'a.yaml')), readdirSync(cwd)]).toMatchObject([
      'new',
      { uid: 1234, gid: 5678 },
      ['a.yaml'],
    ]);
  });

  test.each(['SIGINT', 'SIGTERM'])('%s leaves no temporary file, and podfit names what it wrote', async (signal) => {
    const names = Array.from({ length: 1000 }, (_, index) => `${1000 + index}.yaml`);
    const cwd = scratch();
    for (const name of names) writeFileSync(join(cwd, name), manifest(name));
    const child = spawn(process.execPath, [COMMAND, 'fix', '--write', '.'], {
      cwd,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const watcher = watch(cwd, () => (watcher.close(), child.kill(signal)));
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    expect(await once(child, 'close')).toEqual([null, signal]);
    const edited = names.filter((name) => read(cwd, name) !== manifest(name));
    expect([readdirSync(cwd), stderr]).toEqual([
      names,
      `podfit: Stopped by ${signal}. Wrote ${edited.length} of 1000 files: ${edited.join(', ')}.\n`,
    ]);
  });
});
