import { cpSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { change, committed, write } from '../../../support/checkout';
import { podfit, yaml } from '../../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  git,
  repository,
  serve,
} from '../../../support/render';
import { scratch } from '../../../support/tools';

const BASE = { 'base/kustomization.yaml': { resources: ['web.yaml'] }, 'base/web.yaml': deployment('web', '1') };
const overlay = (name, more = {}) => ({
  [`overlays/${name}/kustomization.yaml`]: { namespace: name, resources: ['../../base'], ...more },
});
const SHOP = {
  ...BASE,
  ...overlay('dev'),
  ...overlay('prod', { replicas: [{ name: 'web', count: 3 }] }),
  ...overlay('fixed', { patches: [{ path: 'cpu.yaml' }] }),
  'overlays/fixed/cpu.yaml': cpuPatch('web', '500m'),
};

const diff = (cwd, flags = '--format json', env?) => podfit(`diff --base HEAD --render ${flags}`, { cwd, env });
const cpuOf = ({ targets }) =>
  targets.map(({ name, change, totals }) => `${name} ${change} ${totals.before.cpu} ${totals.after.cpu}`);
const rulesOf = (findings) => findings.map(({ rule, targets }) => `${rule} ${targets.join(' ')}`);

describeWithRenderers('diff --render', () => {
  test('a change to a base shows in each target that it reaches, in every format, and changes no file', async () => {
    const cwd = change(SHOP, { 'base/web.yaml': deployment('web', '4') });
    const [TMPDIR, status] = [scratch(), () => String(git(cwd, 'status', '--porcelain', '--ignored'))];
    const before = status();
    const report = (await diff(cwd, '--format json', { TMPDIR })).json();
    expect(cpuOf(report)).toEqual([
      'overlays/dev changed 1 4',
      'overlays/fixed unchanged 0.5 0.5',
      'overlays/prod changed 3 12',
    ]);
    expect(report.workloads.map(({ target, file }) => `${target} ${file}`)).toEqual([
      'overlays/dev base/web.yaml',
      'overlays/prod base/web.yaml',
    ]);
    expect([status(), readdirSync(TMPDIR)]).toEqual([before, []]);
    expect((await diff(cwd, '')).stdout).toMatch(/^overlays\/prod +3 vCPU.* 12 vCPU.* \+9 vCPU.*\noverlays\/dev /m);
    expect((await diff(cwd, '--format markdown')).stdout).toMatch(
      /reaches 2 of 3 targets[^]*\| overlays\/prod \| 3 vCPU/,
    );
  });

  test('a change to values shows where an Application uses them, with the helpers of the old chart', async () => {
    const app = (name) =>
      application(name, { path: 'chart', helm: { valueFiles: [`${name}.yaml`] } }, { destination: { name } });
    const files = {
      ...chart('chart'),
      'chart/templates/_name.tpl': '{{ define "name" }}web{{ end }}',
      'chart/templates/map.yaml': 'apiVersion: v1\nkind: ConfigMap\nmetadata: { name: {{ include "name" . }} }\n',
      'chart/east.yaml': { cpu: 1 },
      'chart/west.yaml': { cpu: 1 },
      'apps.yaml': [app('east'), app('west')],
    };
    const report = (await diff(change(files, { 'chart/west.yaml': { cpu: 2 } }))).json();
    expect([cpuOf(report), report.errors]).toEqual([['east unchanged 1 1', 'west changed 1 2'], []]);
  });

  test('one change that reaches many targets is one row and one finding, with the long table folded', async () => {
    const names = Array.from({ length: 12 }, (_, index) => `t${index}`);
    const overlays = names.map((name, index) =>
      overlay(name, { namePrefix: `${name}-`, replicas: [{ name: 'web', count: index + 1 }] }),
    );
    const cwd = change(
      Object.assign({ 'podfit.yaml': { maxFlavor: { cpu: 2 }, budget: { cpu: 12 } } }, BASE, ...overlays),
      { 'base/web.yaml': deployment('web', '4') },
    );
    const { status, stdout } = await diff(cwd, '--format markdown');
    const [open] = stdout.split('<details>');
    expect([status, stdout.match(/^\| Deployment.*/gm), stdout.match(/`flavor-cap`/g).length]).toEqual([
      1,
      [expect.stringMatching(/^\| Deployment \\\*-web \| changed \| 1 vCPU.* → 4 vCPU.* \| all 12 \|$/)],
      1,
    ]);
    expect(stdout.match(/`budget`|Likewise.* in \d+ more/g)).toEqual([
      '`budget`',
      'Likewise, with other amounts, in 8 more',
    ]);
    expect(open.match(/^\| overlays\/\w+/gm)).toEqual([11, 10, 9, 8, 7].map((index) => `| overlays/t${index}`));
    expect(names.filter((name) => !stdout.includes(`| overlays/${name} |`))).toEqual([]);
  });

  test("a budget holds for each target, and a finding points at the target's own patch", async () => {
    const cwd = change(
      { ...SHOP, 'podfit.yaml': { budget: { cpu: 5 } } },
      { 'base/web.yaml': deployment('web', '2'), 'overlays/fixed/cpu.yaml': cpuPatch('web', '33') },
    );
    const errors = (await diff(cwd)).json().newFindings.filter(({ level }) => level === 'error');
    expect(rulesOf(errors)).toEqual(['large-instance-opt-in overlays/fixed', 'budget overlays/prod']);
    expect(errors[0].file).toBe('overlays/fixed/cpu.yaml');
  });

  describe('an old error', () => {
    const files = { ...BASE, ...overlay('dev'), 'base/web.yaml': deployment('web', '33') };

    test('stays old when its target is renamed', async () => {
      const cwd = change(files, {});
      renameSync(join(cwd, 'overlays/dev'), join(cwd, 'overlays/test'));
      const run = await diff(cwd);
      expect([run.status, run.json().targets]).toMatchObject([0, [{ name: 'overlays/test', oldName: 'overlays/dev' }]]);
    });

    test('is new in a target that is added', async () => {
      const run = await diff(change(files, overlay('prod')));
      expect([run.status, rulesOf(run.json().newFindings)]).toEqual([1, ['large-instance-opt-in overlays/prod']]);
    });
  });

  describe('a target that does not render', () => {
    const whole = { ...BASE, ...overlay('dev'), ...overlay('prod'), 'base/web.yaml': deployment('web', '33') };
    const broken = overlay('prod', { resources: ['../../base', 'missing.yaml'] });

    test('in the base alone does not fail the change that mends it', async () => {
      const run = await diff(change({ ...whole, ...broken }, overlay('prod')));
      const { workloads, notComparable, errors, targets } = run.json();
      expect([run.status, workloads, rulesOf(notComparable)]).toEqual([0, [], ['large-instance-opt-in overlays/prod']]);
      expect([errors[0].file, targets[1].incomplete]).toEqual([expect.stringMatching(/^HEAD:/), ['before']]);
    });

    test('in the base excuses no other target', async () => {
      const files = { ...whole, ...broken, 'base/web.yaml': deployment('web', '1') };
      const run = await diff(change(files, whole));
      expect([run.status, rulesOf(run.json().newFindings)]).toEqual([1, ['large-instance-opt-in overlays/dev']]);
    });

    test('on both sides, and touched, is said first', async () => {
      const { status, stdout } = await diff(
        change({ ...whole, ...broken }, { 'overlays/prod/missing.yaml': 'kind: [' }),
        '--format markdown',
      );
      expect([status, stdout.match(/^### .*/gm)]).toEqual([
        2,
        ['### Bad input', '### Targets', '### Broken in the old version'],
      ]);
      expect(stdout).toContain('**1 target could not be rendered. No workload changes in the 1 other target.**');
    });

    test('after the change is bad input, and no saving', async () => {
      const run = await diff(change(whole, broken));
      expect([run.status, run.json().workloads, run.json().clearedFindings]).toEqual([2, [], []]);
    });
  });

  test('the base reaches no network, and reads nothing outside the repository', async () => {
    const server = await serve();
    const outside = scratch({ 'secret.yaml': yaml(deployment('outsider')) });
    const cwd = repository({
      ...BASE,
      ...overlay('remote', { resources: ['../../base', `${server.url}/more.yaml`] }),
      ...overlay('linked', { resources: ['link.yaml'] }),
    });
    symlinkSync(join(outside, 'secret.yaml'), join(cwd, 'overlays/linked/link.yaml'));
    const run = await diff(write(committed(cwd), { overlays: null }), '--format json', { PODFIT_RENDER_SECONDS: '10' });
    await new Promise((done) => setTimeout(done, 50));
    expect([run.status, server.connections]).toEqual([0, 0]);
    expect(run.stdout).toMatch(/^(?![^]*outsider)[^]*leads outside the repository/);
  });

  test('a file that git ignores serves both sides', async () => {
    const generator = { configMapGenerator: [{ name: 'settings', envs: ['local.env'] }] };
    const files = { ...BASE, ...overlay('dev', generator), '.gitignore': '*.env', 'overlays/dev/local.env': 'A=1\n' };
    const report = (await diff(change(files, { 'base/web.yaml': deployment('web', '2') }))).json();
    expect([cpuOf(report), report.errors]).toEqual([['overlays/dev changed 1 2'], []]);
  });

  test("but a chart's fetched dependency does not stand for another version of it", async () => {
    const parent = (version) => ({
      apiVersion: 'v2',
      name: 'top',
      version: '1.0.0',
      dependencies: [{ name: 'app', version, repository: 'https://charts.example.test' }],
    });
    const files = { '.gitignore': 'charts/', 'top/Chart.yaml': parent('0.9.0'), ...chart('top/charts/app') };
    const { targets } = (await diff(change(files, { 'top/Chart.yaml': parent('1.0.0') }))).json();
    expect(targets).toMatchObject([{ name: 'top', change: 'changed', incomplete: ['before'] }]);
  });

  test('a path and --target narrow it, from any folder, and a target of neither side is a slip', async () => {
    const cwd = change(SHOP, { 'base/web.yaml': deployment('web', '2') });
    expect(cpuOf((await diff(join(cwd, 'overlays'), 'prod --format json')).json())).toEqual(['prod changed 3 6']);
    expect(cpuOf((await diff(cwd, '--target overlays/dev --format json')).json())).toEqual([
      'overlays/dev changed 1 2',
    ]);
    expect(await diff(cwd, '--target overlays/prd')).toMatchObject({ status: 2, stdout: '' });
  });

  describe('the setting targets', () => {
    const settings = (cpu, ...more) => ({
      'podfit.yaml': { render: true, targets: [{ name: 'prod', path: 'chart', values: [{ cpu }] }, ...more] },
    });
    const files = { ...chart('chart'), ...settings(1) };

    test("is each side's own, so that a change of its values shows and a new target is judged", async () => {
      const added = { name: 'big', path: 'chart', values: ['big.yaml'] };
      const run = await podfit('diff --base HEAD --format json', {
        cwd: change(files, { ...settings(2, added), 'big.yaml': { cpu: 33 } }),
      });
      expect([run.status, cpuOf(run.json())]).toEqual([1, ['big added 0 0', 'prod changed 1 2']]);
    });

    test('is that of each of two copies', async () => {
      const cwd = scratch();
      write(join(cwd, 'old'), files);
      write(join(cwd, 'new'), { ...files, ...settings(2) });
      expect(cpuOf((await podfit('diff old new --render --format json', { cwd })).json())).toEqual([
        'prod changed 1 2',
      ]);
    });

    test('stays out of two overlays', async () => {
      const run = await podfit('diff overlays/dev overlays/prod --format json', {
        cwd: repository({ ...files, ...SHOP }),
      });
      expect([run.status, cpuOf(run.json())]).toEqual([0, ['. changed 1 3']]);
    });
  });

  test('a path that is new is one added target', async () => {
    const run = await diff(change(SHOP, overlay('test')), 'overlays/test --format json');
    expect(cpuOf(run.json())).toEqual(['overlays/test added 0 1']);
  });

  describe('OLD NEW', () => {
    const compare = (cwd, sides) => podfit(`diff ${sides} --render --format json`, { cwd });

    test('takes two copies of a repository, and passes where only the old one is broken', async () => {
      const cwd = scratch();
      cpSync(repository({ ...SHOP, 'overlays/fixed/cpu.yaml': 'kind: [' }), join(cwd, 'old'), { recursive: true });
      write(join(cwd, 'new'), { ...SHOP, 'base/web.yaml': deployment('web', '2') });
      const run = await compare(cwd, 'old new');
      expect([run.status, run.json().workloads[0].file]).toEqual([0, 'new/base/web.yaml']);
      expect(cpuOf(run.json())).toEqual([
        'overlays/dev changed 1 2',
        'overlays/fixed changed 0 0.5',
        'overlays/prod changed 3 6',
      ]);
      expect((await compare(cwd, 'new old')).status).toBe(2);
    });

    test('takes two overlays of one base', async () => {
      const cwd = repository({
        ...SHOP,
        ...overlay('prod', { namespace: 'dev', replicas: [{ name: 'web', count: 3 }] }),
      });
      const { workloads } = (await compare(cwd, 'overlays/dev overlays/prod')).json();
      expect(workloads).toMatchObject([{ file: 'base/web.yaml', before: { replicas: 1 }, after: { replicas: 3 } }]);
    });
  });
});
