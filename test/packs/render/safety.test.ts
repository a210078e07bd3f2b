import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isRemote } from '../../../packs/util/is-remote';
import { findTool, toolPath } from '../../../scripts/engine';
import { yaml } from '../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  flux,
  git,
  outline,
  render,
  repository,
  serve,
} from '../../support/render';
import { scratch } from '../../support/tools';

const builtin = (kind, fields) => ({ apiVersion: 'builtin', kind, metadata: { name: 'x' }, ...fields });
const kustomization = (fields, files) => ({
  'k/kustomization.yaml': { resources: ['a.yaml'], ...fields },
  'k/a.yaml': deployment('a'),
  ...files,
});
const problemsOf = async (...args) => Object.values(await render(...args)).flatMap(({ problems }) => problems);

/** For each field from which Kustomize loads a file, the files of a repository in which it points at `to`. */
const FILE_ROUTES = Object.entries({
  resources: (to) => ({ resources: [to] }),
  'resources in another letter case': (to) => ({ Resources: [to], resources: undefined, baſes: [to] }),
  bases: (to) => ({ bases: [to] }),
  components: (to) => ({ components: [to] }),
  patches: (to) => ({ patches: [{ PATH: to }] }),
  patchesStrategicMerge: (to) => ({ patchesStrategicMerge: [to] }),
  patchesJson6902: (to) => ({ patchesJson6902: [{ path: to, target: { name: 'a' } }] }),
  replacements: (to) => ({ replacements: [{ path: to }] }),
  crds: (to) => ({ crds: [to] }),
  openapi: (to) => ({ openapi: { path: to } }),
  configurations: (to) => ({ configurations: [to] }),
  'generator files': (to) => ({ configMapGenerator: [{ name: 'c', files: [`key=${to}`] }] }),
  'generator envs': (to) => ({ secretGenerator: [{ name: 'c', envs: [to] }] }),
  'generator env': (to) => ({ configMapGenerator: [{ name: 'c', env: to }] }),
  generators: (to) => ({ generators: [to] }),
  transformers: (to) => ({ transformers: [to] }),
  validators: (to) => ({ validators: [to] }),
  'an inline transformer': (to) => ({ transformers: [yaml(builtin('PatchTransformer', { path: to }))] }),
  'a transformer in a List': (to) => ({
    transformers: [yaml({ kind: 'List', items: [builtin('PatchStrategicMergeTransformer', { paths: [to] })] })],
  }),
  'a value adder': (to) => ({ transformers: [yaml(builtin('ValueAddTransformer', { targetFilePath: to }))] }),
  'an inline generator': (to) => ({ generators: [yaml(builtin('SecretGenerator', { files: [to] }))] }),
  'values of helmCharts': (to) => [{ helmCharts: [{ name: 'app', valuesFile: to }] }, chart('k/charts/app')],
  'a base of a base': (to) => [{ resources: ['../b'] }, { 'b/kustomization.yaml': { resources: [to] } }],
  'a transformer that a build patches': (to) => [
    { transformers: ['../t'] },
    {
      't/kustomization.yaml': {
        resources: ['t.yaml'],
        patches: [{ target: { name: 'x' }, patch: yaml([{ op: 'replace', path: '/path', value: to }]) }],
      },
      't/t.yaml': builtin('PatchTransformer', { path: 'harmless.yaml' }),
    },
  ],
}).map(([name, route]) => [name, (to) => kustomization(...JSON.parse(JSON.stringify([route(to)].flat())))]);

const withHelm = (helm) => ({ ...chart('c'), 'app.yaml': application('a', { path: 'c', helm }) });

test.each([
  'git@host:org/repo',
  'me@host/org/repo',
  'GitHub.com/org/repo',
  'github.com:org/repo',
  'File:///x',
  'git::x',
])('%s counts as an address', (reference) => {
  expect([isRemote(reference), isRemote(`./${reference}`)]).toEqual([true, false]);
});

describeWithRenderers('a render without --allow-remote', () => {
  let server;
  beforeAll(async () => (server = await serve()));
  afterEach(() => expect(server.connections).toBe(0));
  const isNotSized = [expect.stringMatching(/^gap: .*--allow-remote \w+:\/\/127.0.0.1/)];

  test.each(FILE_ROUTES)('fetches nothing for %s', async (_, files) => {
    expect([...new Set(await problemsOf(files(`${server.url}/x.yaml`)))]).toEqual(isNotSized);
  });

  test.each([
    ['a git base', (url) => kustomization({ resources: [`${url}/org/repo//base?ref=main`] })],
    ['a git base in capitals', (url) => kustomization({ resources: [`GIT::${url.toUpperCase()}/org/repo.git`] })],
    ['a base over SSH', (url) => kustomization({ resources: [`${url.replace('http', 'ssh')}/org/repo`] })],
    ['helmCharts', (repo) => kustomization({ helmCharts: [{ name: 'db', repo }] })],
    [
      'the older form of helmCharts',
      (url) => kustomization({ helmChartInflationGenerator: [{ chartName: 'db', chartRepoUrl: url }] }),
    ],
    [
      'the generator of charts',
      (repo) => kustomization({ generators: [yaml(builtin('HelmChartInflationGenerator', { name: 'db', repo }))] }),
    ],
    ['a dependency', (url) => chart('c', { dependencies: [{ name: 'db', version: '1.0.0', repository: url }] })],
    ['a value file', (url) => withHelm({ valueFiles: [`${url}/values.yaml`] })],
    ["an Application's chart", (repoURL) => ({ 'a.yaml': application('a', { repoURL, chart: 'db' }) })],
    ["an Application's repository", (repoURL) => ({ 'a.yaml': application('a', { repoURL, path: '.' }) })],
    [
      "Flux's repository",
      (url) => ({ 'a.yaml': [flux('GitRepository', 'flux-system', { url }), flux('Kustomization', 'a', {})] }),
    ],
    [
      "Flux's registry",
      (url) => ({
        'a.yaml': [
          flux('OCIRepository', 'r', { url: `${url.replace('http', 'oci')}/charts/db` }),
          flux('HelmRelease', 'a', { chartRef: { kind: 'OCIRepository', name: 'r' } }),
        ],
      }),
    ],
  ])('fetches nothing for %s', async (_, files) => {
    expect(await problemsOf(files(server.url))).toEqual(isNotSized);
  });

  test('still renders the resources beside a remote base, but nothing that a remote patch would change', async () => {
    const to = `${server.url}/x.yaml`;
    expect((await outline(kustomization({ resources: ['a.yaml', to] }))).k).toEqual(['a 1x250m', ...isNotSized]);
    expect((await outline(kustomization({ patches: [{ path: to }] }))).k).toEqual(isNotSized);
    expect(
      (await outline(kustomization({ resources: [to], patches: [{ patch: yaml(cpuPatch('remote', '1')) }] }))).k,
    ).toEqual(isNotSized);
  });

  test("follows no schema's reference", async () => {
    const schema = JSON.stringify({ $ref: `${server.url}/schema.json` });
    expect(await outline({ ...chart('c'), 'c/values.schema.json': schema })).toEqual({ c: ['release-name 1x100m'] });
  });

  test('gives a template no DNS, no cluster and no environment variables', async () => {
    const user = { name: 'c', context: { cluster: 'c' } };
    const config = {
      clusters: [{ name: 'c', cluster: { server: server.url } }],
      contexts: [user],
      'current-context': 'c',
    };
    process.env.KUBECONFIG = join(scratch({ config: yaml(config) }), 'config');
    const named = (action) => ({
      ...chart('c'),
      'c/templates/x.yaml': yaml(deployment('x-ACTION')).replaceAll('ACTION', action),
    });
    const seen = '{{ getHostByName "localhost" }}{{ lookup "v1" "Secret" "" "" | len }}';
    expect((await outline(named(seen))).c).toContain('x-0 1x250m');
    expect(await problemsOf(named('{{ env "HOME" }}'))).toEqual([expect.stringContaining('"env" not defined')]);
    delete process.env.KUBECONFIG;
  });

  test("turns none of the repository's text into a flag or a further file", async () => {
    const fileParameters = [{ name: `a=${server.url}/x,b`, path: 'values.yaml' }];
    expect(await problemsOf(withHelm({ fileParameters }))).toEqual([
      expect.stringContaining('is not the name of a value'),
    ]);
    expect(await problemsOf(withHelm({ releaseName: `--values=${server.url}/x` }))).toEqual([
      expect.stringMatching(/^failure: helm: .*release name/),
    ]);
  });

  test("skips podfit's own Kustomize function", async () => {
    const annotations = { 'config.kubernetes.io/function': 'exec:\n  path: ../bin/podfit\n  args: [fn]\n' };
    const fn = { apiVersion: 'podfit/v1', kind: 'Podfit', metadata: { name: 'podfit', annotations } };
    expect(await outline(kustomization({ transformers: ['fn.yaml'] }, { 'k/fn.yaml': fn }))).toEqual({
      k: ['a 1x250m'],
    });
  });

  test('runs no plugin', async () => {
    const mark = join(scratch(), 'ran');
    const annotations = { 'config.kubernetes.io/function': 'exec:\n  path: ./run.sh\n' };
    const plugin = {
      'k/fn.yaml': { apiVersion: 'example.test/v1', kind: 'Fn', metadata: { name: 'f', annotations } },
      'k/run.sh': `#!/bin/sh\ntouch ${mark}\n`,
    };
    const gap = expect.stringMatching(/^gap: it needs the Kustomize plugin Fn/);
    for (const [list, expected] of [
      ['generators', ['a 1x250m', gap]],
      ['transformers', [gap]],
    ]) {
      const root = repository(kustomization({ [list]: ['fn.yaml'] }, plugin));
      chmodSync(join(root, 'k/run.sh'), 0o755);
      expect((await outline(root)).k).toEqual(expected);
    }
    expect(existsSync(mark)).toBe(false);
  });
});

describeWithRenderers('a render', () => {
  const outside = scratch({ 'x.yaml': yaml(deployment('outside')), 'kustomization.yaml': 'resources: [x.yaml]' });
  const isRefused = [expect.stringMatching(/^failure: .*outside the repository/)];

  test.each(FILE_ROUTES)('reads nothing outside the repository for %s', async (_, files) => {
    expect([...new Set(await problemsOf(files(join(outside, 'x.yaml'))))]).toEqual(isRefused);
  });

  const up = relative(join(outside, '..', 'root', 'k'), outside);
  test.each([
    ['a base', kustomization({ resources: [up] })],
    ['a dependency', chart('k', { dependencies: [{ name: 'db', repository: `file://${up}` }] })],
    ['a value file', withHelm({ valueFiles: [`${up}/x.yaml`] })],
    ["an Application's path", { 'a.yaml': application('a', { path: `k/${up}` }) }],
    ["Flux's path", { 'a.yaml': flux('Kustomization', 'a', { path: `k/${up}` }) }],
  ])('refuses %s above the repository', async (_, files) => {
    expect(await problemsOf(files)).toEqual(isRefused);
  });

  test.each([
    ['k/link', '.', kustomization({ resources: ['link'] })],
    ['k/link.yaml', 'x.yaml', kustomization({ resources: ['link.yaml'] })],
    ['c/templates/link.yaml', 'x.yaml', chart('c')],
    ['c/files', '.', chart('c')],
    ['m/link.yaml', 'x.yaml', { 'm/a.yaml': application('a', { path: 'm' }) }],
  ])('refuses the link %s that leads out', async (link, to, files) => {
    const root = repository(files);
    symlinkSync(join(outside, to), join(root, link));
    expect(await problemsOf(root)).toEqual(isRefused);
  });

  test('refuses a link to what is neither a file nor a folder', async () => {
    const root = repository(
      kustomization({ helmCharts: [{ name: 'app', valuesFile: 'pipe' }] }, chart('k/charts/app')),
    );
    const pipe = join(scratch(), 'pipe');
    execFileSync('mkfifo', [pipe]);
    symlinkSync(pipe, join(root, 'k/pipe'));
    expect(await problemsOf(root)).toEqual(isRefused);
  });

  test('lists no folder outside the repository', async () => {
    const root = repository({ 'a.yaml': deployment('a') });
    symlinkSync(outside, join(root, 'link'));
    const { sources } = (await render(root))['(other files)'];
    expect(sources.map(({ name, error }) => [name, error?.message])).toEqual([
      ['link', expect.stringContaining('outside the repository')],
      ['a.yaml', undefined],
    ]);
  });

  test("follows a link that stays inside, but not into git's folder", async () => {
    const root = repository({
      ...chart('c'),
      'shared/b.txt': deployment('b'),
      ...kustomization({ configMapGenerator: [{ name: 'c', files: ['../.git/config'] }] }),
    });
    symlinkSync('../../shared/b.txt', join(root, 'c/templates/b.yaml'));
    expect(await outline(root)).toEqual({
      c: ['b 1x250m', 'release-name 1x100m'],
      k: [expect.stringContaining("git's own folder")],
    });
  });

  test('changes nothing in the checkout', async () => {
    const apps = [
      application('a', { path: 'k', kustomize: { namePrefix: 'x' } }),
      flux('Kustomization', 'a', { path: 'm' }),
    ];
    const dependencies = [{ name: 'app', version: '1.0.0', repository: 'file://../d' }];
    const root = repository(
      kustomization(
        {},
        { 'apps.yaml': apps, 'm/a.yaml': deployment('m'), ...chart('c', { name: 'top', dependencies }), ...chart('d') },
      ),
    );
    git(root, 'add', '.');
    const state = () => [git(root, 'diff').toString(), readdirSync(root, { recursive: true })];
    const before = state();
    expect(await problemsOf(root)).toEqual([]);
    expect(state()).toEqual(before);
  });

  const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 's' }, stringData: { word: 'hunter2-xyz' } };
  test.each([
    ['a Secret with no name', kustomization({ resources: ['s.yaml'] }, { 'k/s.yaml': { ...secret, metadata: {} } })],
    ['a Secret with no kind', kustomization({ resources: ['s.yaml'] }, { 'k/s.yaml': { ...secret, kind: '' } })],
    [
      'a broken Secret',
      kustomization({ resources: ['s.yaml'] }, { 'k/s.yaml': yaml(secret).replace('hunter', '*hunter') }),
    ],
    ['a literal', kustomization({ secretGenerator: [{ name: 's', literals: ['hunter2-xyz'] }] })],
    [
      'literals with one key',
      kustomization({ secretGenerator: [{ name: 's', literals: ['a=hunter2-xyz', 'a=hunter2-xyz', 'b'] }] }),
    ],
    ['a patch of a Secret', kustomization({ patches: [{ patch: `${yaml(secret)}  : [` }] })],
    [
      'a value',
      {
        ...chart('c'),
        'c/values.yaml': { password: 'hunter2-xyz' },
        'c/templates/x.yaml': '{{ fail .Values.password }}',
      },
    ],
    [
      "Flux's values",
      {
        ...chart('c'),
        'c/templates/x.yaml': '{{ fail .Values.a }}',
        'r.yaml': [
          secret,
          flux('HelmRelease', 'r', {
            chart: { spec: { chart: 'c', sourceRef: { kind: 'GitRepository', name: 'flux-system' } } },
            valuesFrom: [{ kind: 'Secret', name: 's', valuesKey: 'word', targetPath: 'a' }],
          }),
        ],
      },
    ],
  ])('does not quote %s in a failure', async (_, files) => {
    const problems = await problemsOf(files);
    expect(problems).toEqual([expect.stringMatching(/^failure: |^gap: it does not render/)]);
    expect(problems[0]).not.toContain('hunter');
  });

  describe('with the tools that it finds', () => {
    afterEach(() => (process.env.PATH = toolPath()));
    const only = (scripts, ...tools) => {
      const folder = scratch();
      for (const tool of tools) symlinkSync(findTool(tool), join(folder, tool));
      for (const [name, body] of Object.entries(scripts))
        writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
      process.env.PATH = folder;
    };

    test('stops a template that runs or writes without end', async () => {
      const endless = (body) => ({ ...chart('c'), 'c/templates/x.yaml': body });
      const loops = '{{ $n := until 9999 }}{{ range $n }}{{ range $n }}{{ range $n }}{{ end }}{{ end }}{{ end }}';
      expect(await problemsOf(endless(loops), { limits: { seconds: 1 } })).toEqual([
        'failure: helm ran for longer than the limit of 1 s, and was stopped.',
      ]);
      expect(await problemsOf(endless('a: {{ repeat 2000000 "x" }}'), { limits: { outputBytes: 2 ** 20 } })).toEqual([
        'failure: helm wrote more than the limit of 1 MiB, and was stopped.',
      ]);
    });

    test('gives all renders together one limit of time, and one of output', async () => {
      const many = Array.from({ length: 40 }, (_, index) => [`k${index}/kustomization.yaml`, { resources: [] }]);
      const root = repository(Object.fromEntries(many));
      const causes = async (limits) => new Set(Object.values(await outline(root, { limits })).flat());
      only({ kustomize: 'exec /bin/sleep 30' });
      expect([...(await causes({ totalSeconds: 0.5 }))]).toEqual([expect.stringContaining('together took longer')]);
      only({ kustomize: 'echo "# more than ten bytes"' });
      expect([...(await causes({ totalOutputBytes: 10 }))]).toEqual([expect.stringContaining('together wrote more')]);
    });

    test("hands a tool nothing of the user's environment", async () => {
      const root = repository(kustomization());
      only({ kustomize: 'echo "Error: [$DEPLOY_TOKEN]" >&2; exit 1' });
      Object.assign(process.env, { DEPLOY_TOKEN: 'token' });
      expect(await problemsOf(root)).toEqual(['failure: kustomize: []']);
    });

    (findTool('kubectl') ? test : test.skip)('falls back on kubectl, and says which tool is missing', async () => {
      const root = repository(kustomization({}, chart('c')));
      only({}, 'kubectl');
      expect(await outline(root)).toEqual({
        c: ['failure: --render needs helm, which is not on the PATH. Install it.'],
        k: ['a 1x250m'],
      });
    });
  });
});
