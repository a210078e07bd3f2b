import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findTool } from '../../../../scripts/engine';
import { change, committed, write } from '../../../support/checkout';
import { podfit, yaml } from '../../../support/cli';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  git,
  repository,
  URL,
} from '../../../support/render';
import { scratch } from '../../../support/tools';

// A diff speaks of what the change does, and of nothing else.

const REMOTE = 'https://charts.example.test';
const diff = (cwd, flags = '', env?) => podfit(`diff --base HEAD --render ${flags}`, { cwd, env });
async function diffJson(cwd, flags = '') {
  const run = await diff(cwd, `--format json ${flags}`);
  const report = run.json();
  return {
    ...report,
    status: run.status,
    changes: report.targets.map(({ name, change }) => `${name} ${change}`),
    rows: report.workloads.map(({ name, change }) => `${name} ${change}`),
    unsized: report.unsizedChanges.map(({ subject, change }) => `${subject} ${change}`),
  };
}
const remoteApp = (name, targetRevision, repoURL = REMOTE) =>
  application(name, { repoURL, chart: name, targetRevision });

describeWithRenderers('what is broken on both sides', () => {
  const prod = (replicas) => ({
    'prod/kustomization.yaml': { resources: ['web.yaml'] },
    'prod/web.yaml': deployment('web', '1', { replicas }),
  });
  const tool = { ...chart('tool'), 'tool/templates/broken.yaml': '{{ if }}' };

  test('fails nothing, and takes one line', async () => {
    const cwd = change({ ...prod(1), ...tool }, prod(2));
    const { status, stdout } = await diff(cwd, '', { COLUMNS: '200' });
    expect([status, stdout.match(/.*tool.*/g)]).toEqual([0, [expect.stringContaining('Already broken, and not')]]);
    expect(await diffJson(cwd)).toMatchObject({
      errors: [{ side: 'both' }],
      targets: [{ change: 'changed' }, { change: 'unchanged', stillFails: true }],
    });
  });

  test.each([
    ['its values', { 'tool/values.yaml': { cpu: '2' } }],
    ['a new template', { 'tool/templates/more.yaml': deployment('more') }],
  ])('is bad input once the change touches %s', async (_, after) => {
    const { status, changes, errors } = await diffJson(change({ ...prod(1), ...tool }, after));
    expect([status, changes, errors.map(({ side }) => side)]).toEqual([
      2,
      ['prod unchanged', 'tool changed'],
      ['after'],
    ]);
  });

  describe('in a cluster', () => {
    const apps = (options = {}) => ({
      'apps.yaml': [application('tool', { path: 'tool', ...options }), application('web', { path: 'web' })],
    });
    const files = { ...tool, ...apps(), 'web/web.yaml': deployment('web') };

    test("does not hide another Application's new error", async () => {
      const { status, rows, newFindings } = await diffJson(change(files, { 'web/big.yaml': deployment('big', '40') }));
      expect([status, rows, newFindings.map(({ level }) => level)]).toEqual([1, ['big added'], ['error']]);
    });

    test('is touched by a change to its Application', async () => {
      expect((await diff(change(files, apps({ helm: { valuesObject: { cpu: 2 } } })))).status).toBe(2);
    });
  });

  test('may be a file that does not parse, also without --render', async () => {
    const files = { 'web.yaml': deployment('web'), 'broken.yaml': 'kind: Deployment\nmetadata: { name: big\n' };
    const statuses = [];
    for (const after of [{}, { 'big.yaml': deployment('big', '40') }, { 'broken.yaml': `${files['broken.yaml']}#` }])
      statuses.push((await podfit('diff --base HEAD', { cwd: change(files, after) })).status);
    expect(statuses).toEqual([0, 1, 2]);
  });

  test('is never a missing tool', async () => {
    const bin = scratch();
    writeFileSync(join(bin, 'git'), `#!/bin/sh\nexec ${findTool('git')} "$@"\n`, { mode: 0o755 });
    const { status, stdout } = await diff(change(prod(1), {}), '', { PATH: bin });
    expect([status, stdout]).toEqual([2, expect.stringContaining('1 target could not be rendered')]);
  });
});

describeWithRenderers('an old error', () => {
  const folders = {
    'big/kustomization.yaml': { resources: ['big.yaml'] },
    'big/big.yaml': deployment('big', '40'),
    'plain/huge.yaml': deployment('huge', '40'),
    'web/web.yaml': deployment('web'),
    'loose.yaml': deployment('loose'),
  };
  const apps = (...paths) => ({ 'apps.yaml': paths.map((path) => application(path, { path })) });
  const errorsOf = ({ newFindings, clearedFindings }) =>
    [...newFindings, ...clearedFindings].filter(({ level }) => level === 'error');

  test('stays old when a prefix renames its workload', async () => {
    const report = await diffJson(
      change(folders, { 'big/kustomization.yaml': { resources: ['big.yaml'], namePrefix: 'a-' } }),
    );
    expect([report.status, report.rows, errorsOf(report)]).toEqual([0, ['a-big added', 'big removed'], []]);
  });

  test('stays old when an Application starts to deploy its folder, which removes nothing', async () => {
    const report = await diffJson(change({ ...folders, ...apps('web') }, apps('web', 'big', 'plain')));
    expect([report.status, report.rows, errorsOf(report)]).toEqual([0, ['big added', 'huge added'], []]);
    expect(report.changes).toEqual(['prod changed', '(other files) unchanged']);
  });

  test('is not new in a folder that a deleted Application leaves behind, which adds nothing', async () => {
    const report = await diffJson(change({ ...folders, ...apps('web', 'big', 'plain') }, apps('web')));
    expect([report.status, report.rows]).toEqual([0, ['big removed', 'huge removed']]);
  });

  const overlay = (name, more) => ({ [`${name}/kustomization.yaml`]: more });
  const shrunk = { resources: ['../big'], patches: [{ patch: yaml(deployment('big', '1')) }] };
  const other = { resources: ['web.yaml'] };

  test.each([
    ['renames its own workload', shrunk, { resources: ['../big'], namePrefix: 'a-' }],
    ['gets the workload', other, { resources: ['web.yaml', '../big'] }],
  ])('of a removed overlay is new in another one that %s', async (_, before, after) => {
    const files = { ...folders, ...overlay('dev', { resources: ['../big'] }), 'prod/web.yaml': deployment('web') };
    const report = await diffJson(
      change({ ...files, ...overlay('prod', before) }, { dev: null, ...overlay('prod', after) }),
    );
    expect([report.status, report.newFindings.filter(({ level }) => level === 'error')]).toMatchObject([
      1,
      [{ targets: ['prod'] }],
    ]);
  });

  test('stays old in a target that is split off', async () => {
    const before = { ...folders, ...overlay('all', { resources: ['web.yaml', '../big'] }) };
    const after = { ...overlay('all', other), ...overlay('own', { resources: ['../big'] }) };
    const report = await diffJson(change({ ...before, 'all/web.yaml': deployment('web') }, after));
    expect([report.status, errorsOf(report)]).toEqual([0, []]);
  });

  test('does not excuse the same error in a new file', async () => {
    const after = { 'plain/huge.yaml': null, 'plain/other.yaml': deployment('other', '40') };
    expect((await diffJson(change(folders, after))).status).toBe(1);
  });
});

describeWithRenderers('what cannot be sized', () => {
  const others = Object.fromEntries(
    ['a', 'b', 'c'].map((name) => [`${name}.yaml`, remoteApp(name, '1.0.0', `https://${name}.test`)]),
  );

  test('is changed when its version is, and the old warnings are folded', async () => {
    const cwd = change({ ...others, 'web.yaml': remoteApp('web', '1.0.0') }, { 'web.yaml': remoteApp('web', '2.0.0') });
    expect(await diffJson(cwd)).toMatchObject({
      status: 0,
      changes: ['prod changed'],
      unsizedChanges: [{ subject: 'Application web', change: 'changed', file: 'web.yaml', prefix: REMOTE }],
      newFindings: [],
    });
    const { stdout } = await diff(cwd);
    expect(stdout.replace(/\s+/g, ' ')).toMatch(
      /Application web is changed.*4 not-sized findings are older.*reaches 1 of 1/,
    );
    expect([stdout.includes('a.test'), stdout.includes(`\n${REMOTE}\n`)]).toEqual([false, true]);
    const [open, ...folds] = (await diff(cwd, '--format markdown')).stdout.split('<details>');
    expect([open.includes('a.test'), folds.map((fold) => fold.includes('a.test'))]).toEqual([false, [true, true]]);
  });

  const release = (tag, cpu, interval = '1h') => ({
    'eu/source.yaml': flux('OCIRepository', 'web', { url: 'oci://registry.example.test/web', ref: { tag } }),
    'eu/values.yaml': {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { name: 'values' },
      data: { 'values.yaml': `cpu: ${cpu}` },
    },
    'eu/web.yaml': flux('HelmRelease', 'web', {
      chartRef: { kind: 'OCIRepository', name: 'web' },
      valuesFrom: [{ kind: 'ConfigMap', name: 'values' }],
    }),
    'eu/other.yaml': flux('OCIRepository', 'other', { interval }),
  });
  const withValues = (cpu) => ({
    'app.yaml': application('web', [
      { repoURL: REMOTE, chart: 'web', helm: { valueFiles: ['values.yaml', '$own/prod.yaml'] } },
      { ref: 'own' },
    ]),
    'prod.yaml': { cpu },
  });
  const dependency = (version) => chart('top', { dependencies: [{ name: 'db', version, repository: REMOTE }] });
  const base = (ref) => ({ 'k/kustomization.yaml': { resources: [`https://git.example.test/a/b//base?ref=${ref}`] } });
  const configured = (cpu) => ({
    ...dependency('1.0.0'),
    'podfit.yaml': { targets: [{ path: 'top', values: [{ cpu }] }] },
  });
  const k3s = (version) => ({
    'web.yaml': { apiVersion: 'helm.cattle.io/v1', kind: 'HelmChart', metadata: { name: 'web' }, spec: { version } },
  });

  test.each([
    ["a Flux source's tag", release('1.0.0', 1), release('2.0.0', 1), ['HelmRelease flux-system/web changed']],
    ['values in a ConfigMap', release('1.0.0', 1), release('1.0.0', 2), ['HelmRelease flux-system/web changed']],
    ['another object beside it', release('1.0.0', 1), release('1.0.0', 1, '2h'), []],
    ['a values file of another source', withValues(1), withValues(2), ['Application web changed']],
    ["a dependency's version", dependency('1.0.0'), dependency('2.0.0'), ['top changed']],
    ["a remote base's ref", base('v1'), base('v2'), ['k changed']],
    ['values in the setting targets', configured(1), configured(2), ['top changed']],
    ['an object that holds a chart', k3s('1'), k3s('2'), ['HelmChart web changed']],
    ['its removal', others, { 'b.yaml': null }, ['Application b removed']],
  ])('a change of %s', async (_, before, after, expected) => {
    const { status, unsized, changes } = await diffJson(change(before, after));
    expect([status, unsized]).toEqual([0, expected]);
    expect(changes.some((each) => each.endsWith(' changed'))).toBe(expected.length > 0);
  });

  test('without --render, a chart is changed when its values are', async () => {
    const cwd = change({ ...chart('a'), ...chart('b') }, { 'b/values.yaml': { cpu: '8' } });
    const { unsizedChanges } = (await podfit('diff --base HEAD --format json', { cwd })).json();
    expect(unsizedChanges).toMatchObject([{ subject: 'b', change: 'changed' }]);
  });

  test('one more release from a known address is one new warning, about that release alone', async () => {
    const cwd = change({ 'web.yaml': remoteApp('web', '1.0.0') }, { 'api.yaml': remoteApp('api', '1.0.0') });
    expect(await diffJson(cwd, '--fail-on warning')).toMatchObject({
      status: 1,
      newFindings: [{ file: 'api.yaml', message: expect.stringMatching(/^Application api is not sized/) }],
      clearedFindings: [],
    });
  });

  test('a move between a local and a remote chart is no saving, and no addition', async () => {
    const rest = { ...chart('chart'), 'db.yaml': application('db', { path: 'chart' }) };
    const [local, remote] = [
      { 'web.yaml': application('web', { path: 'chart' }) },
      { 'web.yaml': remoteApp('web', '1.0.0') },
    ];
    for (const cwd of [change({ ...rest, ...local }, remote), change({ ...rest, ...remote }, local)])
      expect(await diffJson(cwd)).toMatchObject({ rows: [], unsized: ['Application web changed'] });
  });
});

describeWithRenderers('a pinned revision', () => {
  const argo = (targetRevision) => ({ 'argo/web.yaml': application('web', { path: 'web', targetRevision }) });
  const fluxSource = (tag) => ({
    'clusters/eu/web.yaml': [
      flux('GitRepository', 'own', { url: URL, ref: { tag } }),
      flux('Kustomization', 'web', { sourceRef: { kind: 'GitRepository', name: 'own' }, path: 'web' }),
    ],
  });
  /** web has 1 vCPU at the tag v1.0.0, 40 at v2.0.0 and on the branch big, and 2 in the working tree. */
  function history(before, after) {
    const cwd = repository({});
    const commit = (cpu, more?) => committed(write(cwd, { 'web/web.yaml': deployment('web', cpu), ...more }));
    git(commit('1'), 'tag', 'v1.0.0');
    git(commit('40', { 'web/job.yaml': deployment('worker') }), 'tag', '--annotate', '--message', 'Two', 'v2.0.0');
    git(cwd, 'branch', 'big');
    return write(commit('2', before), after);
  }
  const cpus = ({ workloads }) =>
    workloads.map(({ before, after }) => [before, after].map((side) => side?.need.cpuMillis));

  test.each([
    ['a tag', argo('v1.0.0'), argo('v2.0.0')],
    ['a range', argo('1.*'), argo('2.*')],
    ['a branch', argo('v1.0.0'), argo('big')],
    ["a Flux source's tag", fluxSource('v1.0.0'), fluxSource('v2.0.0')],
  ])('that moves to %s is rendered at both', async (_, before, after) => {
    const report = await diffJson(history(before, after));
    expect([report.status, report.changes.length, cpus(report)]).toEqual([
      1,
      1,
      [
        [1000, 40_000],
        [undefined, 250],
      ],
    ]);
  });

  test('may be a commit, and replace the default branch', async () => {
    const cwd = history(argo('main'), {});
    const report = await diffJson(write(cwd, argo(String(git(cwd, 'rev-parse', '--short=10', 'HEAD~')).trim())));
    expect([report.changes, cpus(report)]).toEqual([['prod changed'], [[2000, 40_000]]]);
  });

  test('is not reached by a change to the working tree, but a branch may be', async () => {
    const edit = { 'web/web.yaml': deployment('web', '4') };
    expect((await diffJson(history(argo('v1.0.0'), edit))).changes).toEqual(['prod unchanged']);
    expect(cpus(await diffJson(history(argo('big'), edit)))).toEqual([[2000, 4000]]);
  });

  test('that the checkout lacks is changed, and not compared', async () => {
    expect(await diffJson(history(argo('v1.0.0'), argo('v3.0.0')))).toMatchObject({
      status: 0,
      changes: ['prod changed'],
      rows: [],
      unsizedChanges: [{ reason: expect.stringContaining('does not have the revision v3.0.0') }],
    });
  });

  test('that the checkout lacks is named for an added Application, whose workloads are still listed', async () => {
    const added = { 'argo/new.yaml': application('new', { path: 'web', targetRevision: 'v3.0.0' }) };
    expect(await diffJson(history(argo('v1.0.0'), added))).toMatchObject({
      rows: ['worker added', 'web added'],
      unsizedChanges: [{ change: 'added', reason: expect.stringContaining('does not have the revision v3.0.0') }],
    });
  });

  test('has no finding marked [fix], since fix reads the working tree', async () => {
    const { stdout } = await diff(history(argo('v1.0.0'), argo('v2.0.0')));
    expect([stdout.includes('Cut 8 vCPU'), stdout.includes('[fix]')]).toEqual([true, false]);
  });

  test('is named by check, which renders the working tree', async () => {
    const run = await podfit('check . --render --format json', { cwd: history(argo('v1.0.0'), {}) });
    expect([run.json().workloads.at(-1).flavor.cpu, run.stderr]).toEqual([
      2,
      expect.stringContaining('The working tree is rendered in place of the revision v1.0.0'),
    ]);
    expect((await podfit('check . --render', { cwd: history(argo('main'), {}) })).stderr).toBe('');
  });
});

describeWithRenderers('what a chart draws at random', () => {
  const job = { ...deployment('NAME', '40'), kind: 'StatefulSet' };
  job.spec.template.metadata.annotations = { checksum: 'SUM', rolled: 'TIME' };
  const files = {
    ...chart('chart'),
    'chart/templates/job.yaml': yaml(job)
      .replace('NAME', 'migrate-{{ randAlphaNum 8 | lower }}-job')
      .replace('SUM', '{{ randAlphaNum 16 | sha256sum }}')
      .replace('TIME', '{{ now | date "20060102150405" | quote }}'),
  };

  test.each([
    ['alone', {}, []],
    ['beside a real change', { 'chart/values.yaml': { cpu: '2' } }, ['release-name changed']],
  ])('is no change, %s', async (_, after, rows) => {
    const report = await diffJson(change(files, after));
    expect(report).toMatchObject({ status: 0, rows, clearedFindings: [] });
    expect(report.newFindings.filter(({ level }) => level === 'error')).toEqual([]);
  });

  test('does not hide a real change to the same workload', async () => {
    const template = files['chart/templates/job.yaml'].replace('image: app', 'image: app:2');
    const { workloads } = await diffJson(change(files, { 'chart/templates/job.yaml': template }));
    expect(workloads).toMatchObject([{ name: 'migrate-random-job', fields: ['spec.containers[0].image'] }]);
  });
});

describeWithRenderers('the same input is rendered once', () => {
  /** Puts wrappers before the real tools on the PATH, which count their calls. */
  function countCalls() {
    const bin = scratch({ calls: '' });
    for (const tool of ['helm', 'kustomize'])
      writeFileSync(join(bin, tool), `#!/bin/sh\necho ${tool} >> ${bin}/calls\nexec ${findTool(tool)} "$@"\n`, {
        mode: 0o755,
      });
    const count = (tool) => readFileSync(join(bin, 'calls'), 'utf8').split(tool).length - 1;
    return { env: { PATH: bin + delimiter + process.env.PATH }, read: () => [count('kustomize'), count('helm')] };
  }
  const overlay = (name, cpu) => ({
    [`${name}/kustomization.yaml`]: { resources: ['web.yaml'], patches: [{ patch: yaml(deployment('web', cpu)) }] },
    [`${name}/web.yaml`]: deployment('web'),
  });
  const files = { ...overlay('a', '250m'), ...overlay('b', '500m'), ...overlay('c', '1'), ...chart('chart') };

  test('for both sides of a diff', async () => {
    const { env, read } = countCalls();
    const { stdout } = await diff(change(files, overlay('b', '2')), '', env);
    expect([read(), stdout]).toEqual([[4, 1], expect.stringContaining('reaches 1 of 4 targets')]);
  });

  test('for fix and its verification', async () => {
    const { env, read } = countCalls();
    const own = { 'd/kustomization.yaml': { resources: ['api.yaml'] }, 'd/api.yaml': deployment('api', '3') };
    const { stderr } = await podfit('fix --write --render d', { cwd: repository({ ...files, ...own }), env });
    expect([read(), stderr]).toEqual([[5, 1], expect.stringContaining('Edited 1 workload')]);
  });

  test('but any file that a template reads is part of the input', async () => {
    const template = chart('chart')['chart/templates/deployment.yaml'].replace(
      '.Values.cpu',
      '.Files.Get "size/cpu.txt"',
    );
    const before = { ...chart('chart'), 'chart/templates/deployment.yaml': template, 'chart/size/cpu.txt': '1' };
    expect((await diffJson(change(before, { 'chart/size/cpu.txt': '2' }))).rows).toEqual(['release-name changed']);
  });
});
