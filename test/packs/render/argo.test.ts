import { yaml } from '../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  outline,
  render,
  serve,
  URL,
} from '../../support/render';

const withApp = (files, ...args) => outline({ ...files, 'argo/app.yaml': application('web', ...args) });

describeWithRenderers('an Application', () => {
  test('reads a folder by its options, and fills in only missing namespaces', async () => {
    const files = {
      'm/a.yaml': [deployment('a'), deployment('skipped', '1', { annotations: { 'argocd.argoproj.io/hook': 'Skip' } })],
      'm/deep/b.json': JSON.stringify({
        kind: 'List',
        apiVersion: 'v1',
        items: [deployment('b', '1', { namespace: 'own' })],
      }),
      'm/deep/old.yaml': deployment('old'),
      'm/values.yaml': `# +argocd:skip-file-rendering\n${yaml(deployment('no'))}`,
    };
    expect((await withApp(files, { path: 'm' })).prod).toEqual(['shop/a 1x250m']);
    const directory = { recurse: true, include: '{*.yaml,*.json}', exclude: '*/old.*' };
    expect(await withApp(files, { path: 'm', directory })).toEqual({
      prod: ['own/b 1x1', 'shop/a 1x250m'],
      '(other files)': ['m/deep/old.yaml'],
    });
  });

  test("edits the folder's own kustomization", async () => {
    const files = {
      'k/kustomization.yaml': {
        resources: ['a.yaml'],
        namePrefix: 'old-',
        namespace: 'old',
        replicas: [{ name: 'a', count: 2 }],
      },
      'k/a.yaml': deployment('a'),
      'big/kustomization.yaml': {
        apiVersion: 'kustomize.config.k8s.io/v1alpha1',
        kind: 'Component',
        patches: [{ patch: yaml(cpuPatch('a', '2')) }],
      },
    };
    const kustomize = {
      namePrefix: 'new-',
      namespace: 'new',
      replicas: [{ name: 'a', count: '5' }],
      components: ['../big', '../gone'],
      ignoreMissingComponents: true,
      images: ['app=other:2'],
      commonLabels: { of: '$ARGOCD_APP_NAME' },
    };
    const { prod, ...rest } = await render({ ...files, 'app.yaml': application('web', { path: 'k', kustomize }) });
    expect([prod.pods, prod.problems, rest]).toEqual([['new/new-a 5x2'], [], {}]);
    expect(prod.objects[0].value.spec.template).toMatchObject({
      metadata: { labels: { of: 'web' } },
      spec: { containers: [{ image: 'other:2' }] },
    });
  });

  const files = {
    ...chart('c'),
    'c/a.yaml': { cpu: '1', replicas: 2 },
    'env/b,1.yaml': { cpu: '2' },
    'c/cpu.txt': '7',
  };
  test.each([
    [{}, 'shop/web 1x100m'],
    [{ valueFiles: ['a.yaml', '../env/b,1.yaml'], releaseName: 'r' }, 'shop/r 2x2'],
    [{ valueFiles: ['/env/*.yaml', 'gone.yaml'], ignoreMissingValueFiles: true }, 'shop/web 1x2'],
    [{ valueFiles: ['/env/*.yaml', 'a.yaml', '*.yaml', '/env/*'] }, 'shop/web 2x100m'],
    [{ valueFiles: ['a.yaml', '/env/*.yaml', 'a.y*'] }, 'shop/web 2x2'],
    [{ valueFiles: ['a.yaml'], values: 'cpu: 3' }, 'shop/web 2x3'],
    [{ values: 'replicas: 9', valuesObject: { cpu: '4' } }, 'shop/web 1x4'],
    [
      {
        valuesObject: { cpu: '4' },
        parameters: [
          { name: 'cpu', value: '5' },
          { name: 'suffix', value: '-$ARGOCD_APP_NAMESPACE' },
          { name: 'x', value: 'a,replicas=8' },
        ],
      },
      'shop/web-shop 1x5',
    ],
    [{ fileParameters: [{ name: 'cpu', path: 'cpu.txt' }] }, 'shop/web 1x7'],
    [{ valueFiles: ['gone.yaml'] }, 'failure: The value file gone.yaml does not exist.'],
  ])('renders a chart with %j', async (helm, expected) => {
    const { prod, c } = await withApp(files, { path: 'c', helm });
    expect([prod, c]).toEqual([[expected], undefined]);
  });

  test('does not choose a tool by options that all have their defaults', async () => {
    const source = { path: 'c', directory: { recurse: false, jsonnet: {} }, kustomize: { images: [] } };
    expect(await withApp(chart('c'), source)).toEqual({ prod: ['shop/web 1x100m'] });
  });

  test("treats every file in a plugin's folder as its input", async () => {
    const files = { 'p/kustomization.yaml': { patches: ['deep/cpu.yaml'] }, 'p/deep/cpu.yaml': cpuPatch('a', '1') };
    expect(await withApp(files, { path: 'p', plugin: { name: 'x' } })).toEqual({
      prod: [expect.stringMatching(/^gap: /)],
    });
  });

  test('reads files of any name on request', async () => {
    const directory = { disableExtensionFilter: true };
    expect(await withApp({ 'm/a.manifest': deployment('a') }, { path: 'm', directory })).toEqual({
      prod: ['shop/a 1x250m'],
    });
  });

  test("applies the override files in its source's folder", async () => {
    const overrides = {
      'c/.argocd-source.yaml': { helm: { values: 'cpu: 2', releaseName: 'a' } },
      'c/.argocd-source-web.yaml': { helm: { releaseName: 'b' } },
    };
    expect(await withApp({ ...chart('c'), ...overrides }, { path: 'c' })).toEqual({ prod: ['shop/b 1x2'] });
  });

  test('joins several sources, of which the last wins, under any form of the address', async () => {
    const sources = [
      { path: 'm' },
      { path: 'c', helm: { valueFiles: ['$values/env/prod.yaml'] } },
      { ref: 'values', repoURL: 'git@GIT.example.test:team/deploy' },
    ];
    const more = { 'm/a.yaml': [deployment('web'), deployment('other')], 'env/prod.yaml': { cpu: '3' } };
    expect(await withApp({ ...chart('c'), ...more }, sources)).toEqual({ prod: ['shop/other 1x250m', 'shop/web 1x3'] });
  });

  test.each([
    [{ path: 'j' }, /Jsonnet/],
    [{ path: 'j', plugin: { name: 'x' } }, /plugin/],
    [{ path: 'j', repoURL: 'https://user:pass@HOST/other' }, /--allow-remote https:\/\/[\d.:]+\/other,/],
    [{ chart: 'db', repoURL: 'HOST/charts' }, /--allow-remote oci:\/\/[\d.:]+\/charts$/],
  ])('says how to get %j sized', async (given, reason) => {
    const { host } = await serve();
    const source = { ...given, repoURL: given.repoURL?.replace('HOST', host) ?? URL };
    const { prod } = await render({ 'j/a.jsonnet': '{}', 'app.yaml': application('web', source) });
    expect([prod.failures, prod.gaps]).toMatchObject([
      [],
      [{ subject: { kind: 'Application', name: 'web' }, reason: expect.stringMatching(reason) }],
    ]);
  });
});

describeWithRenderers('an ApplicationSet', () => {
  const APPS = Object.fromEntries(
    ['a', 'B_1', 'old', '.hidden'].map((name) => [`apps/${name}/x.yaml`, deployment('x')]),
  );
  const set = (generators, name, source, destination, spec = {}) => {
    const { metadata, spec: inner } = application(name, source, { destination });
    return {
      'set.yaml': {
        apiVersion: 'argoproj.io/v1alpha1',
        kind: 'ApplicationSet',
        metadata: { name: 'set' },
        spec: { generators, template: { metadata, spec: inner }, ...spec },
      },
    };
  };
  const list = (...elements) => ({ list: { elements } });
  const directories = { git: { repoURL: URL, directories: [{ path: 'apps/*' }, { path: 'apps/old', exclude: true }] } };
  const byValues = (values) => ({ path: 'c', helm: { values } });

  test.each([
    [false, '{{env}}-{{ path[1] }}', '{{path}}', '{{path.basenameNormalized}}', '{{env}}'],
    [
      true,
      '{{.env}}-{{ index .path.segments 1 }}',
      '{{ .path.path }}',
      '{{ .path.basename | normalize }}',
      '{{ .no.such | default .env }}',
    ],
  ])('runs a matrix of a list and folders, goTemplate %s', async (goTemplate, name, path, namespace, cluster) => {
    const matrix = { matrix: { generators: [list({ env: 'eu' }, { env: 'us' }), directories] } };
    const pods = ['a/x 1x250m', 'b-1/x 1x250m'];
    expect(
      await outline({ ...APPS, ...set([matrix], name, { path }, { name: cluster, namespace }, { goTemplate }) }),
    ).toEqual({
      eu: pods,
      us: pods,
      '(other files)': ['apps/.hidden/x.yaml', 'apps/old/x.yaml'],
    });
  });

  test('takes parameters from files at any depth, by a path that the first generator fills', async () => {
    const configs = { 'env/eu/deep/config.json': '{"app": {"cpu": 2}}', 'env/us/config.json': '[{"app": {"cpu": 3}}]' };
    const git = {
      git: {
        repoURL: URL,
        files: [{ path: 'env/{{env}}/*config.json' }],
        values: { name: '{{env}}-{{path.basename}}' },
      },
    };
    const matrix = { matrix: { generators: [list({ env: 'eu' }, { env: 'us' }), git] } };
    const files = {
      ...chart('c'),
      ...configs,
      ...set([matrix], '{{values.name}}', byValues('cpu: {{app.cpu}}'), { name: 'one' }),
    };
    expect(await outline(files)).toEqual({ one: ['eu-deep 1x2', 'us-us 1x3'] });
  });

  test('merges by key, then selects', async () => {
    const generators = [
      list({ n: 'a', cpu: '1' }, { n: 'b', cpu: '1' }, { n: 'c', cpu: '1' }),
      list({ n: 'b', cpu: '2' }, { n: 'z', cpu: '9' }),
    ];
    const merge = {
      merge: { mergeKeys: ['n'], generators },
      selector: { matchExpressions: [{ key: 'n', operator: 'NotIn', values: ['c'] }] },
    };
    expect(
      await outline({ ...chart('c'), ...set([merge], '{{n}}', byValues('cpu: {{cpu}}'), { name: 'one' }) }),
    ).toEqual({ one: ['a 1x1', 'b 1x2'] });
  });

  test("applies a generator's template and templatePatch", async () => {
    const generator = {
      list: {
        elements: [{ n: 'My long.Name', big: true }, { n: 'b' }],
        template: { spec: { destination: { name: '', namespace: 'own' } } },
      },
    };
    const templatePatch = '{{ if .big }}\nspec:\n  source:\n    helm:\n      values: "cpu: {{ mul 2 2 }}"\n{{ end }}';
    const files = set(
      [generator],
      '{{ .n | slugify 9 }}',
      { path: 'c' },
      { name: 'one' },
      { goTemplate: true, templatePatch },
    );
    expect(await outline({ ...chart('c'), ...files })).toEqual({ one: ['own/b 1x100m', 'own/my-long 1x4'] });
  });

  test('reports a generator that needs a cluster, and follows the others', async () => {
    const targets = await outline({
      ...chart('c'),
      ...set([{ clusters: {} }, list({ name: 'a' })], '{{name}}', { path: 'c' }, { name: 'one' }),
    });
    expect(targets).toEqual({
      one: ['a 1x100m'],
      '(other files)': [expect.stringMatching(/^gap: the generator "clusters" needs a cluster/)],
    });
  });

  test('names a Go template that fails', async () => {
    const targets = await outline(
      set([list({})], '{{ nosuch 1 }}', { path: 'c' }, { name: 'one' }, { goTemplate: true }),
    );
    expect(targets['(other files)']).toEqual([
      expect.stringMatching(/^failure: helm: a Go template fails: .*"nosuch" not defined/),
    ]);
  });
});
