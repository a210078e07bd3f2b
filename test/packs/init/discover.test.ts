import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { groupValuesFiles } from '../../../packs/init/discover/environments';
import { podfit, yaml } from '../../support/cli';
import { application, chart, deployment, describeWithRenderers, repository, serve } from '../../support/render';

async function discover(files, flags = '') {
  const cwd = repository(files);
  const init = await podfit(`init --discover ${flags}`, { cwd });
  const text = readFileSync(join(cwd, 'podfit.yaml'), 'utf8');
  const check = await podfit('check . --format json', { cwd });
  const sizes = check
    .json()
    .workloads.map(({ target, name, replicas, requests }) => `${target}: ${name} ${replicas}x${requests.cpuMillis}`);
  return { init, text, settings: load(text), check, sizes };
}

const overlay = (folder, resources = ['web.yaml']) => ({
  [`${folder}/kustomization.yaml`]: { resources },
  [`${folder}/web.yaml`]: deployment('web'),
});

describe('values files are grouped by environment', () => {
  test.each([
    [['c/values-dev.yaml', 'c/values.prod.yaml'], { dev: [0], prod: [1] }],
    [['c/values-prod-sizes.yaml', 'c/values-prod.yaml', 'c/values-common.yaml'], { prod: [2, 1, 0] }],
    [
      ['c/values-prod.yaml', 'c/values-prod-eu.yaml', 'c/values-prod-us.yaml'],
      { 'prod-eu': [0, 1], 'prod-us': [0, 2] },
    ],
    [['envs/blue/values.yaml', 'envs/blue/sizes.yaml', 'envs/prod-eu/c.yaml'], { blue: [0, 1], 'prod-eu': [2] }],
    [['c/env/common.yaml', 'c/env/acme.yaml', 'c/values-pre-prod.yaml'], { acme: [0, 1], preprod: [0, 2] }],
    [['c/values-ha.yaml', 'c/values-minimal.yaml'], { ha: [0], minimal: [1] }],
  ])('%j', (paths, expected) => {
    const sets = groupValuesFiles(
      'c',
      paths.map((path) => ({ path, values: { [path]: 1 } })),
    );
    expect(Object.fromEntries(sets.map(({ name, files }) => [name, files.map((file) => paths.indexOf(file))]))).toEqual(
      expected,
    );
  });

  test('even if the name of the chart has that of an environment in it', () => {
    const paths = ['demo-app-values', 'values-demo', 'demo-app-prod'].map((name) => `demo-app/${name}.yaml`);
    const files = paths.map((path) => ({ path, values: {} }));
    expect(groupValuesFiles('demo-app', files)).toMatchObject([
      { name: 'demo', files: [paths[0], paths[1]] },
      { name: 'prod', files: [paths[0], paths[2]] },
    ]);
  });

  test('and are alternatives if they set the same key', () => {
    const files = ['small', 'large'].map((size) => ({
      path: `c/values-prod-${size}.yaml`,
      values: { db: { cpu: size } },
    }));
    expect(groupValuesFiles('c', files).map(({ name }) => name)).toEqual(['prod-small', 'prod-large']);
  });
});

describeWithRenderers('init --discover', () => {
  test('makes one target of each environment, across files and charts', async () => {
    const { sizes, settings, check } = await discover(
      {
        ...chart('api'),
        ...chart('web'),
        'api/values-prod.yaml': { cpu: '2' },
        'web/values-dev.yaml': { cpu: '1' },
        'web/values-prod.yaml': { cpu: '4' },
        'web/values-prod-scale.yaml': { replicas: 3 },
        'web/values-prod-secrets.yaml': { cpu: 'ENC[x]', sops: { version: '3' } },
      },
      '--platform fargate',
    );
    expect(sizes).toEqual(['dev: release-name 1x1000', 'prod: api 1x2000', 'prod: web 3x4000']);
    expect([settings.render, settings.platform, check.json().coverage.notSized]).toEqual([true, 'fargate', 0]);
  });

  test('gives values to a chart at the root that needs them', async () => {
    const files = {
      ...chart('.'),
      'templates/x.yaml': '# {{ required "give a host" .Values.host }}',
      'env/prod.yaml': { host: 'a', cpu: '2' },
    };
    const { sizes, check } = await discover(files);
    expect([sizes, check.status]).toEqual([['prod: release-name 1x2000'], 0]);
  });

  test('keeps charts apart whose workloads have one name', async () => {
    const fixed = (folder, cpu) => ({
      ...chart(folder),
      [`${folder}/templates/deployment.yaml`]: yaml(deployment('web', 'CPU')).replace('CPU', '{{ .Values.cpu }}'),
      [`${folder}/values-prod.yaml`]: { cpu },
    });
    expect((await discover({ ...fixed('a', '1'), ...fixed('b', '2') })).sizes).toEqual([
      'prod (a): web 1x1000',
      'prod (b): web 1x2000',
    ]);
  });

  test('gives values to an app-of-apps chart, and not to the charts that it deploys', async () => {
    const app = yaml(application('web', { path: 'ENV', helm: { valueFiles: ['values-prod.yaml'] } }));
    const { sizes, settings } = await discover({
      ...chart('web'),
      'web/values-prod.yaml': { cpu: '4' },
      'root/Chart.yaml': { apiVersion: 'v2', name: 'root', version: '1.0.0' },
      'root/values-prod.yaml': { apps: ['web'] },
      'root/templates/apps.yaml': `{{ range .Values.apps }}\n${app.replace('ENV', '{{ . }}')}\n{{ end }}`,
    });
    expect([sizes, settings.targets.map(({ path }) => path)]).toEqual([['prod: web 1x4000'], ['root']]);
  });

  test('excludes examples, tests and inferred targets that fail, each with a reason', async () => {
    const { text, settings, check, init } = await discover({
      ...overlay('k8s/prod'),
      ...overlay('k8s/test'),
      ...Object.assign({}, ...['a', 'b', 'c'].map((name) => overlay(`src/${name}/examples`))),
      'testdata/huge.yaml': deployment('huge', '500'),
      'docs/mkdocs.yaml': { nav: [] },
      'old/kustomization.yaml': { resources: ['../older', 'gone.yaml'] },
      'older/kustomization.yaml': { resources: ['gone.yaml'] },
      ...chart('needy'),
      'needy/templates/x.yaml': '{{ required "give a host" .Values.host }}',
      'scraps/cut.yaml': 'apiVersion: v1\nkind: [Pod\n',
    });
    expect(settings.exclude.toSorted()).toEqual([
      '/needy/',
      '/old/',
      '/older/',
      '/scraps/cut.yaml',
      '/src/*/examples/',
      '/testdata/',
    ]);
    expect(text).toMatch(/# Examples.*\n +- "\/src\/\*\/examples\/"/);
    expect([check.status, check.json().targets.map(({ name }) => name)]).toEqual([0, ['k8s/prod', 'k8s/test']]);
    expect(init.stdout).toContain('needy/: excluded for want of values');
  });

  test('never excludes a declared target, even a broken one or one among examples', async () => {
    const { settings, check, init } = await discover({
      ...overlay('examples/live'),
      ...overlay('examples/other'),
      ...overlay('broken', ['gone.yaml']),
      'apps.yaml': [application('a', { path: 'examples/live' }), application('b', { path: 'broken' })],
    });
    expect([settings.exclude, check.status]).toEqual([['/examples/other/'], 2]);
    expect(init.stdout).toMatch(/Still needed:\n- prod: .*does not render/);
  });

  test('does not take a service for documentation', async () => {
    const { settings } = await discover({ ...overlay('apps/docs'), ...overlay('apps/shop'), ...overlay('docs/k8s') });
    expect(settings.exclude).toEqual(['/docs/']);
  });

  test('leaves a collection of examples in', async () => {
    expect((await discover(overlay('examples/a'))).sizes).toEqual(['examples/a: web 1x250']);
  });

  test('writes an entry that does not render as a comment', async () => {
    const files = {
      ...chart('c'),
      'c/templates/x.yaml': '{{ if .Values.tls }}{{ fail "no key" }}{{ end }}',
      'c/values-prod.yaml': { tls: true },
    };
    const { text, check } = await discover(files);
    expect([text, check.status]).toEqual([expect.stringMatching(/no key\n +# - \{ name: prod/), 0]);
  });

  test('fetches nothing, and ends with the addresses to allow', async () => {
    const server = await serve();
    const { init } = await discover({
      'a.yaml': application('a', { repoURL: server.url, chart: 'db', targetRevision: '1.0.0' }),
    });
    expect([init.stdout.trimEnd().split('\n').at(-1), server.connections]).toEqual([server.url, 0]);
  });

  test('lets no name or error from the repository add a setting or widen a pattern', async () => {
    const { settings, check } = await discover({
      ...overlay('kept'),
      ...overlay('*', ['gone.yaml']),
      ...overlay('x\ndiscover: false', ['gone\nscope: labelled']),
      ...chart('c'),
      'c/values-prod.yaml': { cpu: '1' },
      'c/values-a"],\nb: [#.yaml': { cpu: '2' },
    });
    expect(Object.keys(settings)).toEqual(['platform', 'render', 'targets', 'exclude']);
    expect([check.status, check.json().targets.map(({ name }) => name)]).toEqual([
      0,
      expect.arrayContaining(['kept', 'prod']),
    ]);
  });

  test('overwrites nothing, and writes nothing without its tools', async () => {
    const taken = repository({ ...chart('c'), 'podfit.yaml': 'scope: all\n' });
    expect((await podfit('init --discover', { cwd: taken })).status).toBe(2);
    expect(readFileSync(join(taken, 'podfit.yaml'), 'utf8')).toBe('scope: all\n');
    const cwd = repository(chart('c'));
    const run = await podfit('init --discover', { cwd, env: { PATH: '' } });
    expect([run.status, run.stderr, existsSync(join(cwd, 'podfit.yaml'))]).toEqual([
      2,
      expect.stringContaining('helm'),
      false,
    ]);
  });
});
