import { execFile } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { listAllFindings } from '../../../policies/report/report';
import { PIN } from '../../../policies/platforms/cci/keys';
import { COMMAND, podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch, testWithBuild } from '../../support/tools';

const SETTINGS = { baseline: 'baseline.json', maxFlavor: { cpu: 8 } };
const sized = (requests, options?) => deployment([container(requests)], options);
const empty = deployment([container()], { name: 'empty' });

function project(files, settings = {}) {
  const cwd = scratch({ 'podfit.yaml': { ...SETTINGS, ...settings }, ...files });
  const run = (args, options?) => podfit(args, { cwd, ...options });
  const text = () => readFileSync(join(cwd, 'baseline.json'), 'utf8');
  return {
    cwd,
    run,
    text,
    sections: () => JSON.parse(text()).sections,
    put: (name, ...objects) => writeFileSync(join(cwd, name), yaml(...objects)),
    write: async (args = '.', options?) =>
      expect((await run(`check ${args} --write-baseline`, options)).status).toBe(0),
    /** The errors and warnings, as `name rule`. */
    counted: async (args = '.', options?) =>
      listAllFindings((await run(`check ${args} --format json`, options)).json())
        .filter(({ level }) => level !== 'info')
        .map(({ workload, rule, targets }) => [workload?.name, rule, targets].filter(Boolean).join(' ')),
  };
}

test("today's findings become infos, and a new one fails", async () => {
  const { run, put, text, counted } = project({ 'web.yaml': yaml(sized('16/32Gi'), empty) });
  expect(await run('check . --write-baseline')).toMatchObject({
    status: 0,
    stderr: 'podfit: Recorded 2 findings in baseline.json.\n',
  });
  expect(JSON.parse(text())).toEqual({
    version: 1,
    sections: {
      'files:.': [
        { workload: 'Deployment shop/empty', rule: 'missing-resources' },
        { workload: 'Deployment shop/web', rule: 'flavor-cap', size: { cpu: '16', memory: '32Gi' } },
      ],
    },
  });
  const { status, stdout } = await run('check . --fail-on warning');
  expect([status, stdout]).toEqual([0, expect.stringContaining('0 errors, 0 warnings, 2 findings in the baseline.')]);
  expect(stdout).toMatch(/refused: missing-resources,\s+baselined/);
  const { results } = JSON.parse((await run('check . --format sarif')).stdout).runs[0];
  expect(results.map(({ ruleId }) => ruleId)).toEqual(['reserved-memory']);

  put('api.yaml', sized('16/32Gi', { name: 'api' }));
  expect([await counted(), (await run('check .')).status]).toEqual([['api flavor-cap'], 1]);
});

test('PODFIT_WRITE_BASELINE=1 writes it in check, and no other command takes the variable for a pass', async () => {
  const { run, put, sections } = project({ 'web.yaml': yaml(empty) });
  const env = { PODFIT_WRITE_BASELINE: '1' };
  expect([(await run('check .', { env })).status, sections()['files:.'].length]).toEqual([0, 1]);
  put('api.yaml', sized('70/1Gi'));
  expect((await run('fix .', { env })).status).toBe(1);
  expect(await run('check .', { env: { PODFIT_WRITE_BASELINE: 'yes' } })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must be 1 or 0'),
  });
});

test.each([
  ['the same', sized('12/24Gi'), []],
  ['less', sized('11/24Gi'), []],
  ['more replicas', sized('12/24Gi', { replicas: 5 }), []],
  ['more CPU', sized('13/24Gi'), ['web flavor-cap']],
  ['less CPU and more memory', sized('11/25Gi'), ['web flavor-cap']],
  ['a larger pin', sized('12/24Gi', { annotations: { [PIN]: '32.00_64.0' } }), ['web flavor-cap']],
  ['a pin to the flavor that it had', sized('12/24Gi', { annotations: { [PIN]: '16.00_24.0' } }), []],
  ['another namespace', sized('12/24Gi', { namespace: 'other' }), ['web flavor-cap']],
])('a workload of 12 vCPU / 24 GiB that now has %s', async (_, now, expected) => {
  const { put, write, counted } = project({ 'web.yaml': yaml(sized('12/24Gi')) }, { rules: { 'flavor-waste': 'off' } });
  await write();
  put('web.yaml', now);
  expect(await counted()).toEqual(expected);
});

test('a refused pod has no flavor, and its growth is seen and named all the same', async () => {
  const { run, put, write } = project({ 'web.yaml': yaml(sized('70/8Gi')) });
  await write();
  put('web.yaml', sized('90/8Gi'));
  const { status, stdout } = await run('check . --format json');
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining('The baseline no longer covers it, because it has grown from cpu 70, memory 8Gi.'),
  ]);
});

test('a budget and a quota are covered until their totals grow', async () => {
  const quota = {
    apiVersion: 'v1',
    kind: 'ResourceQuota',
    metadata: { name: 'team', namespace: 'shop' },
    spec: { hard: { 'requests.cpu': '4', pods: '2' } },
  };
  const { put, write, counted } = project(
    { 'quota.yaml': yaml(quota), 'web.yaml': yaml(sized('2/4Gi', { replicas: 4 })) },
    { budget: { cpu: 4 } },
  );
  await write();
  put('web.yaml', sized('2/4Gi', { replicas: 3 }));
  expect(await counted()).toEqual([]);
  put('web.yaml', sized('2/4Gi', { replicas: 5 }));
  expect((await counted()).sort()).toEqual(['budget', 'resource-quota']);
});

test('it covers what could not be sized, and a second finding of a rule is new', async () => {
  const release = (name) => ({ apiVersion: 'helm.toolkit.fluxcd.io/v2', kind: 'HelmRelease', metadata: { name } });
  const bad = (count) => deployment(Array(count).fill(container({ cpu: 'two', memory: '1Gi' })));
  const { put, write, counted } = project({
    'all.yaml': yaml(release('a'), bad(2)),
    'chart/Chart.yaml': 'name: x',
    'chart/templates/a.yaml': 'kind: Deployment\n{{ x }}',
  });
  await write();
  expect(await counted()).toEqual([]);
  put('all.yaml', release('a'), release('b'), bad(3));
  expect(await counted()).toEqual([...Array(3).fill('web invalid-resources'), 'not-sized']);
});

test('a moved file, another order and another working directory change neither the result nor a byte', async () => {
  const { cwd, put, text, write, counted } = project({ 'a/web.yaml': yaml(sized('16/32Gi'), empty), 'b/.keep': '' });
  await write();
  const before = text();
  renameSync(join(cwd, 'a/web.yaml'), join(cwd, 'b/moved.yaml'));
  expect([await counted(), await counted('b/moved.yaml')]).toEqual([[], []]);
  put('b/moved.yaml', empty, sized('16000m/32768Mi'));
  await write('..', { cwd: join(cwd, 'b') });
  expect(text()).toBe(before);
});

test('writing again drops what was fixed or removed', async () => {
  const { put, write, sections } = project({ 'web.yaml': yaml(sized('16/32Gi'), empty) });
  await write();
  put('web.yaml', sized('2/4Gi'));
  await write();
  expect(sections()).toEqual({ 'files:.': [] });
});

describe('with one name in several environments', () => {
  const files = { 'dev/web.yaml': yaml(sized('2/4Gi')), 'prod/web.yaml': yaml(sized('16/32Gi')) };

  test("one folder's run keeps the other's entries, and is not excused by them", async () => {
    const { put, write, counted, sections } = project(files);
    for (const folder of ['prod', 'dev']) await write(folder);
    put('dev/web.yaml', sized('16/32Gi'));
    expect([await counted('prod'), await counted('dev')]).toEqual([[], ['web flavor-cap']]);
    await write('.');
    expect(Object.keys(sections())).toEqual(['files:.']);
  });

  test('one entry covers one of them in a run over both', async () => {
    const { put, write, counted } = project(files, { rules: { 'flavor-waste': 'off' } });
    await write();
    put('dev/web.yaml', sized('12/24Gi'));
    expect(await counted()).toEqual(['web flavor-cap']);
  });

  test('each target has its own section, which a run on another target keeps', async () => {
    const { put, write, counted, sections } = project(files, {
      render: true,
      targets: [{ path: 'dev' }, { path: 'prod' }],
    });
    await write();
    await write('. --target dev');
    expect(Object.entries(sections()).map(([name, { length }]) => [name, length])).toEqual([
      ['target:dev', 0],
      ['target:prod', 1],
    ]);
    put('dev/web.yaml', sized('16/32Gi'));
    expect(await counted()).toEqual(['web flavor-cap dev']);
  });

  test('piped input only adds entries', async () => {
    const { write, counted } = project({});
    for (const name of ['prod/web.yaml', 'dev/web.yaml']) await write('-', { input: files[name] });
    expect(await counted('-', { input: files['prod/web.yaml'] })).toEqual([]);
  });
});

describe('the other commands', () => {
  const wasteful = { 'old/web.yaml': yaml(sized('4100m/6Gi'), empty) };

  test('fix passes, and still applies the suggestion of a covered finding', async () => {
    const { run, write } = project(wasteful);
    await write();
    const { status, stdout } = await run('fix old --rule flavor-waste');
    expect([status, stdout]).toEqual([0, expect.stringMatching(/cpu: "?4"?\n/)]);
  });

  test('diff lists a fixed finding as cleared, and fails on one that outgrew the baseline', async () => {
    const { run, write } = project({
      'old/web.yaml': yaml(sized('16/32Gi'), empty),
      'new/web.yaml': yaml(sized('32/64Gi'), sized('1/2Gi', { name: 'empty' })),
    });
    await write('old');
    const { status, json } = await run('diff old new --format json');
    const rules = (findings) => findings.map(({ rule, level }) => `${rule} ${level}`);
    expect([status, rules(json().newFindings), rules(json().clearedFindings)]).toEqual([
      1,
      ['flavor-cap error'],
      ['missing-resources info'],
    ]);
  });

  test('compare is the same with a baseline and under advisory enforcement', async () => {
    const { run, write } = project(wasteful, { enforcement: 'advisory' });
    await write();
    const plain = await podfit('compare old --format json', { cwd: scratch(wasteful) });
    expect((await run('compare old --format json')).json()).toEqual(plain.json());
  });
});

describe('the file', () => {
  const files = { 'web.yaml': yaml(empty) };

  test('is an error if it is missing, or if no setting names it', async () => {
    expect(await project(files).run('check .')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/baseline\.json: The baseline does not exist\..*--write-baseline/),
    });
    expect(await podfit('check . --write-baseline', { cwd: scratch(files) })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Add "baseline: podfit-baseline.json"'),
    });
    expect((await project(files, { baseline: 'gone/b.json' }).run('check . --write-baseline')).stderr).toContain(
      'its folder does not exist',
    );
  });

  test.each([
    ['', 'It is empty.'],
    ['{"version": 1,', 'It is not JSON'],
    ['{\n<<<<<<< HEAD\n', 'baseline.json:2: The baseline cannot be read. It holds an unresolved merge conflict.'],
    ['null', 'It must be a map.'],
    ['{"version": 2, "other": []}', 'It has version 2, and this podfit reads version 1. Upgrade podfit.'],
    ['{"version": 1}', 'Its sections is missing.'],
    ['{"version": 1, "sections": []}', 'Its sections must be a map, not a list.'],
    ['{"version": 1, "sections": {"a": [{"rule": "x"}]}}', 'Its sections.a[0].workload is missing.'],
    [
      '{"version": 1, "sections": {"a": [{"rule": "x", "workload": "y", "size": {"cpu": "much"}}]}}',
      'size.cpu is "much"',
    ],
  ])('is an error, and is not overwritten, if it holds %j', async (content, message) => {
    const { run, text } = project({ ...files, 'baseline.json': content });
    for (const flag of ['', '--write-baseline'])
      expect(await run(`check web.yaml ${flag}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    expect(text()).toBe(content);
  });

  testWithBuild('keeps the entries of runs that write at the same time', async () => {
    const names = ['a', 'b', 'c', 'd'].map((name) => `${name}.yaml`);
    const { cwd, sections } = project({
      ...Object.fromEntries(names.map((name) => [name, yaml(empty)])),
      'baseline.json.lock': '',
    });
    const runs = names.map((name) =>
      promisify(execFile)(process.execPath, [COMMAND, 'check', name, '--write-baseline'], { cwd }),
    );
    // Each run reads the missing file and then waits for the lock, so they all start from the same state.
    await setTimeout(1500);
    rmSync(join(cwd, 'baseline.json.lock'));
    await Promise.all(runs);
    expect(Object.keys(sections())).toEqual(names.map((name) => `files:${name}`));
  });

  test('is not written if some input cannot be read', async () => {
    const { cwd, run } = project({ ...files, 'bad.yaml': 'kind: [' });
    expect(await run('check . --write-baseline')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('was not written'),
    });
    expect(existsSync(join(cwd, 'baseline.json'))).toBe(false);
  });

  test('keeps its link and its mode, and a lock that a dead process left does not block it', async () => {
    const { cwd, write, sections } = project({
      ...files,
      'shared/real.json': { version: 1, sections: {} },
      'shared/real.json.lock': '',
    });
    const real = join(cwd, 'shared/real.json');
    symlinkSync(real, join(cwd, 'baseline.json'));
    chmodSync(real, 0o640);
    utimesSync(`${real}.lock`, 0, 0);
    await write('web.yaml');
    expect([lstatSync(join(cwd, 'baseline.json')).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([
      true,
      0o640,
    ]);
    expect([readdirSync(join(cwd, 'shared')), sections()['files:web.yaml'].length]).toEqual([['real.json'], 1]);
  });
});

test('a stored baseline of version 1 covers its findings, and is written again byte for byte', async () => {
  const fixture = join(__dirname, 'fixtures', 'baseline-1');
  const cwd = scratch();
  cpSync(fixture, cwd, { recursive: true });
  const findings = listAllFindings((await podfit('check manifests --format json', { cwd })).json());
  expect(findings.filter(({ level }) => level !== 'info')).toEqual([]);
  expect(findings.filter(({ baselined }) => baselined)).toHaveLength(7);
  await podfit('check manifests --write-baseline', { cwd });
  const [written, stored] = [cwd, fixture].map((folder) => readFileSync(join(folder, 'podfit-baseline.json'), 'utf8'));
  expect(written).toBe(stored);
});
