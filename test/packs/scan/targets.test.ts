import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findTool } from '../../../scripts/engine';
import { podfit, spawnPodfit, yaml } from '../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  flux,
  repository,
  serve,
} from '../../support/render';
import { scratch } from '../../support/tools';

const TOO_LARGE = '99';
const overlay = (name, fields = {}) => ({
  [`overlays/${name}/kustomization.yaml`]: { resources: ['../../base'], namespace: name, ...fields },
});
const base = (...objects) => ({ 'base/kustomization.yaml': { resources: ['web.yaml'] }, 'base/web.yaml': objects });
const object = (apiVersion, kind, spec) => ({ apiVersion, kind, metadata: { name: 'x' }, spec });
const times = (count, make) => Object.assign({}, ...Array.from({ length: count }, (_, index) => make(index)));

const check = (files, flags = '', options = {}) =>
  podfit(`check . --render ${flags}`, { cwd: typeof files === 'string' ? files : repository(files), ...options });
const report = async (...args) => (await check(args[0], `--format json ${args[1] ?? ''}`, args[2])).json();
const cpuOf = ({ targets }) => Object.fromEntries(targets.map(({ name, totals }) => [name, totals.cpu]));

describeWithRenderers('check --render', () => {
  const TWO = { ...base(deployment('web', '1')), ...overlay('dev'), ...overlay('prod') };

  test('gives each target its workloads and its total, and takes plain files as one more', async () => {
    const result = await report({
      ...TWO,
      ...overlay('prod', { replicas: [{ name: 'web', count: 3 }] }),
      ...chart('chart'),
      'loose.yaml': deployment('loose', '2'),
    });
    expect(cpuOf(result)).toEqual({ chart: 0.25, 'overlays/dev': 1, 'overlays/prod': 3, '(other files)': 2 });
    expect(result.workloads.map(({ target, file, line }) => [target, file, line])).toEqual([
      ['chart', 'chart/templates/deployment.yaml', undefined],
      ['overlays/dev', 'base/web.yaml', 1],
      ['overlays/prod', 'base/web.yaml', 1],
      ['(other files)', 'loose.yaml', 1],
    ]);
  });

  test('finds in each target what check finds in its render by hand', async () => {
    const cwd = repository({
      ...TWO,
      ...overlay('prod', { namePrefix: 'p-', patches: [{ patch: yaml(cpuPatch('web', '2100m')) }] }),
      ...chart('chart'),
    });
    const { workloads, targets } = await report(cwd);
    const placeless = (value) =>
      JSON.stringify(value, (key, inner) => (/^(file|line|target|obstacle)$/.test(key) ? undefined : inner));
    const kustomize = findTool('kustomize') ? ['kustomize', 'build'] : ['kubectl', 'kustomize'];
    expect(targets).toHaveLength(3);
    for (const { name, totals } of targets) {
      const [tool, verb] = name === 'chart' ? ['helm', 'template'] : kustomize;
      const input = execFileSync(findTool(tool), [verb, `./${name}`], { cwd });
      const byHand = (await podfit('check - --format json', { cwd, input })).json();
      expect(placeless([workloads.filter(({ target }) => target === name), totals])).toBe(
        placeless([byHand.workloads, byHand.totals]),
      );
    }
  });

  test('keeps budgets, autoscalers and LimitRanges within a target', async () => {
    const scaleTargetRef = { apiVersion: 'apps/v1', kind: 'Deployment', name: 'web' };
    const more = (name) => ({
      resources: ['../../base', 'more.yaml'],
      namespace: 'shop',
      labels: [{ pairs: { name } }],
    });
    const { workloads, findings } = await report({
      ...base(deployment('web', '1')),
      ...overlay('a', more('a')),
      'overlays/a/more.yaml': object('autoscaling/v2', 'HorizontalPodAutoscaler', { scaleTargetRef, maxReplicas: 5 }),
      ...overlay('b', more('b')),
      'overlays/b/more.yaml': object('v1', 'LimitRange', { limits: [{ type: 'Container', default: { cpu: '500m' } }] }),
      ...overlay('c', { namespace: 'shop' }),
      'podfit.yaml': { budget: { cpu: 1.5 } },
    });
    expect(workloads.map(({ autoscaler, outcome }) => [autoscaler?.maxReplicas, outcome])).toEqual([
      [5, 'upgraded'],
      [undefined, 'refused'],
      [undefined, 'upgraded'],
    ]);
    expect(findings.filter(({ rule }) => rule === 'budget')).toMatchObject([{ targets: ['overlays/a'] }]);
  });

  test('points a finding at the patch that gives the figure', async () => {
    const root = repository({
      ...TWO,
      ...overlay('prod', { patches: [{ path: 'cpu.yaml' }] }),
      'overlays/prod/cpu.yaml': cpuPatch('web', TOO_LARGE),
    });
    expect((await check(root)).stdout).toMatch(
      /^overlays\/prod\/cpu.yaml:\d+: error .*\n +\d+ \| (cpu: '99'|resources:)/m,
    );
    expect((await check(root, '--format junit')).stdout).toMatch(/>overlays\/prod\/cpu.yaml:\d+: error/);
  });

  describe('with 40 overlays of a base that is refused', () => {
    let root;
    beforeAll(() => {
      root = repository({ ...base(deployment('web', TOO_LARGE)), ...times(40, (index) => overlay(`t${index + 10}`)) });
    });

    test('fits on a screen', async () => {
      const { stdout, status } = await check(root);
      expect([status, stdout.match(/: error /g).length, stdout.split('\n').length < 60]).toEqual([1, 1, true]);
      expect(stdout).toMatch(/^overlays\/t49 +1 +0 +- +1 error, 1 not counted$/m);
      expect(stdout).toContain('In 40 targets: overlays/t10, ');
      expect(stdout).not.toContain('Total billed');
    });

    test.each([
      ['github', /^::error file=base\/web.yaml,line=\d+,.*::In 2 targets: overlays\/t10, overlays\/t11\. /gm],
      ['markdown', /^- \*\*error.*base\/web.yaml:\d+.*<br>In 2 targets: overlays\/t10, overlays\/t11$/gm],
      ['sarif', /"text": "In 2 targets: overlays\/t10, overlays\/t11\. Deployment/g],
      ['junit', /name="Deployment t11\/web in overlays\/t11"><failure/g],
    ])('names the targets in %s', async (format, pattern) => {
      expect((await check(root, `--format ${format} --target overlays/t1[01]`)).stdout.match(pattern)).toHaveLength(1);
    });
  });

  test('names the workloads that one source gives within a target', async () => {
    const app = (name) => application(name, { path: 'base' }, { destination: { name: 'prod', namespace: name } });
    const { stdout } = await check({ ...base(deployment('web', TOO_LARGE)), 'apps.yaml': [app('a'), app('b')] });
    expect([stdout.match(/: error /g).length, stdout]).toEqual([
      1,
      expect.stringContaining('Also for Deployment b/web'),
    ]);
  });

  test("points at a chart's value, and offers to fix it", async () => {
    const files = { ...chart('c'), 'c/values.yaml': { cpu: TOO_LARGE }, 'c/values-prod.yaml': { replicas: 3 } };
    const { stdout } = await check(files);
    expect(stdout).toContain('c/values.yaml:1: error no-flavor-fits');
    expect(stdout).toContain('- [fix] Cut 67 vCPU');
    expect(stdout.replace(/\s+/g, ' ')).toContain('no target uses c/values-prod.yaml');
  });

  test('offers to fix a patch, in a file or inline', async () => {
    const patch = cpuPatch('web', TOO_LARGE);
    const isMarked = async (entry) =>
      (
        await check(
          { ...TWO, ...overlay('dev', { patches: [entry] }), 'overlays/dev/cpu.yml': patch },
          '--target overlays/dev',
        )
      ).stdout.includes('[fix]');
    expect([await isMarked({ path: 'cpu.yml' }), await isMarked({ patch: yaml(patch) })]).toEqual([true, true]);
  });

  test('does not ask for the flag that it was given', async () => {
    const { stdout } = await podfit('check base/web.yaml overlays/dev/cpu.yaml --render', {
      cwd: repository({
        ...TWO,
        ...overlay('dev', { patches: [{ path: 'cpu.yaml' }] }),
        'overlays/dev/cpu.yaml': cpuPatch('web', '2'),
      }),
    });
    expect(stdout.replace(/\s+/g, ' ')).toContain('Give its folder as a path');
    expect(stdout).not.toContain('Add --render');
  });

  test('names no one subject in the headline of a gap that has several', async () => {
    const apps = ['a', 'b'].map((name) => application(name, { repoURL: 'https://other.example.test/x', path: name }));
    expect((await check({ 'apps.yaml': apps })).stdout).toContain('not-sized: could not be checked in full');
  });

  test('adds up only the targets that the user chose', async () => {
    const root = repository({ ...TWO, ...overlay('test') });
    expect((await check(root)).stdout).not.toContain('together');
    const { stdout } = await check({ ...TWO, ...base(deployment('web', '2100m')) });
    expect([stdout.includes('Largest savings'), stdout.includes('can save')]).toEqual([true, false]);
    expect((await check(root, '--target ./overlays/dev/ --target *prod')).stdout).toMatch(
      /2 vCPU .* in 2 pods, for these targets/,
    );
    expect(await check(root, '--target prod')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('overlays/prod'),
    });
  });

  test('names a target that fails, once for a cause, and still reports the others', async () => {
    const root = repository({ ...TWO, 'base/web.yaml': 'kind: [', ...chart('chart') });
    const { status, stdout } = await check(root);
    expect([status, stdout.match(/: error: (kustomize|kubectl): /g).length]).toEqual([2, 1]);
    expect(stdout).toMatch(/In 2 targets: overlays\/dev, overlays\/prod\n[^]*2 targets failed to render\./);
    expect((await report(root)).targets).toMatchObject([{ totals: { pods: 1 } }, { failed: true }, { failed: true }]);
  });

  test('says once that a tool is missing', async () => {
    const { errors } = await report(TWO, '', { env: { PATH: scratch() } });
    expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/needs kustomize or kubectl/)]);
  });

  test('says once for each cause what is not rendered, and confirms no budget without it', async () => {
    const { url } = await serve();
    const app = (name, cluster) =>
      application(name, { repoURL: url, chart: name }, { destination: { name: cluster, namespace: 'shop' } });
    const files = { 'apps.yaml': [app('a', 'eu'), app('b', 'us'), app('c', 'us')] };
    expect((await report(files)).findings).toMatchObject([
      {
        rule: 'not-sized',
        file: 'apps.yaml',
        message: expect.stringMatching(/^Application a, Application b, Application c are not sized: .*--allow-remote/),
        targets: ['eu', 'us'],
      },
    ]);
    const exemptions = [{ rule: 'not-sized', workload: 'default/b', reason: 'Known' }];
    const { findings } = await report(
      { ...files, 'podfit.yaml': { exemptions, budget: { cpu: 1 } } },
      '--target eu --target us',
    );
    expect(findings.map(({ level, message }) => `${level} ${message.slice(0, 28)}`).sort()).toEqual([
      'info Application b is not sized, ',
      'warning Application a, Application c',
      // Only for the target whose own finding is exempt.
      'warning The budget for the workloads',
    ]);
  });

  test('runs nothing without the flag, and points to it', async () => {
    const tools = scratch();
    for (const name of ['helm', 'kustomize', 'kubectl'])
      writeFileSync(join(tools, name), '#!/bin/sh\necho ran >&2; exit 1\n', { mode: 0o755 });
    const cwd = repository({
      ...TWO,
      ...overlay('prod', { patches: [{ patch: yaml(cpuPatch('web', '2')) }] }),
      ...chart('c'),
    });
    const { findings, errors, targets } = (await podfit('check . --format json', { cwd, env: { PATH: tools } })).json();
    expect([findings.map(({ message }) => message.includes('--render')), errors, targets]).toEqual([
      [true, true],
      [],
      undefined,
    ]);
    expect(await podfit('check . --target c', { cwd })).toMatchObject({
      status: 2,
      stderr: 'podfit: --target needs --render.\n',
    });
  });

  test('renders by the setting, with the values that targets names', async () => {
    const cwd = repository({
      ...chart('charts/shop'),
      'env/large.yaml': { cpu: '4', replicas: 2 },
      'podfit.yaml': {
        render: true,
        targets: [
          { name: 'prod', path: 'charts/shop', values: ['env/large.yaml'], namespace: 'shop' },
          { name: 'dev', path: 'charts/shop', values: [{ cpu: '1' }] },
        ],
      },
    });
    const run = async (words, folder = '') =>
      (await podfit(`check ${words} --format json`, { cwd: join(cwd, folder) })).json();
    expect(cpuOf(await run('.'))).toEqual({ dev: 1, prod: 8 });
    expect((await run('. --target prod', 'charts')).workloads).toMatchObject([
      { namespace: 'shop', file: 'shop/templates/deployment.yaml' },
    ]);
    expect(cpuOf(await run('env'))).toEqual({ prod: 8 });
    expect((await run('. --no-render')).targets).toBeUndefined();
  });

  test('refuses an entry of targets that is missing or leaves the repository', async () => {
    const { errors } = await report({ 'podfit.yaml': { targets: [{ path: 'gone' }, { path: '../elsewhere' }] } });
    expect(errors.map(({ file, message }) => `${file}: ${message}`)).toEqual([
      expect.stringMatching(/^podfit.yaml: .*outside the repository/),
      'podfit.yaml: There is no file or folder gone.',
    ]);
  });

  test('gives every target the cluster objects, each with a quota of its own, and Flux its variables', async () => {
    const postBuild = { substituteFrom: [{ kind: 'ConfigMap', name: 'x' }] };
    const apps = flux('Kustomization', 'apps', { path: 'apps', postBuild });
    const quota = object('v1', 'ResourceQuota', { hard: { 'requests.cpu': '3' } });
    const root = repository({
      'clusters/eu/a.yaml': apps,
      'clusters/us/a.yaml': apps,
      'apps/a.yaml': deployment('a', '${CPU}'),
    });
    const judged = async (CPU) => {
      const dump = scratch({ 'dump.yaml': yaml(quota, { ...object('v1', 'ConfigMap'), data: { CPU } }) });
      return (await report(root, `--cluster-objects ${dump}/dump.yaml`)).workloads.map(({ outcome }) => outcome);
    };
    expect(await judged('2')).toEqual(['upgraded', 'upgraded']);
    expect(await judged('4')).toEqual(['refused', 'refused']);
  });

  test('does not judge a patch that is named without its kustomization', async () => {
    const cwd = repository({
      ...TWO,
      ...overlay('prod', { patches: [{ path: 'cpu.yaml' }] }),
      'overlays/prod/cpu.yaml': cpuPatch('web', '2'),
    });
    const { workloads, findings } = (
      await podfit('check overlays/prod/cpu.yaml --render --format json', { cwd })
    ).json();
    expect([workloads, findings.map(({ rule }) => rule)]).toEqual([[], ['not-sized']]);
  });

  test('names files and targets from the working directory', async () => {
    const { workloads } = await report(join(repository(TWO), 'overlays'));
    expect(workloads.map(({ target, file }) => `${target} ${file}`)).toEqual([
      'dev ../base/web.yaml',
      'prod ../base/web.yaml',
    ]);
  });

  test('shows its progress on a terminal alone', async () => {
    const tools = scratch({ 'terminal.js': 'process.stderr.isTTY = true;' });
    symlinkSync(findTool('sleep'), join(tools, 'sleep'));
    writeFileSync(join(tools, 'kustomize'), '#!/bin/sh\nsleep 0.7\n', { mode: 0o755 });
    const [root, env] = [repository(TWO), { PATH: tools }];
    expect(
      spawnPodfit('check . --render', { cwd: root, env, nodeFlags: ['-r', join(tools, 'terminal.js')] }).stderr,
    ).toContain('of 2 renders done');
    expect((await check(root, '', { env })).stderr).toBe('');
  });

  test('explains a workload of one target', async () => {
    const cwd = repository({ ...TWO, ...overlay('prod', { patches: [{ patch: yaml(cpuPatch('web', '2')) }] }) });
    expect((await podfit('explain . web --render', { cwd })).stderr).toContain(
      '--target with one of: overlays/dev, overlays/prod',
    );
    for (const words of ['. web --target overlays/prod', '. prod/web', 'overlays/prod'])
      expect((await podfit(`explain ${words} --render --format json`, { cwd })).json()).toMatchObject({
        target: 'overlays/prod',
        flavor: { cpu: 2 },
      });
  });
});
