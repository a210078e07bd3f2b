import { yaml } from '../../support/cli';
import { application, chart, deployment, describeWithRenderers, outline, render, URL } from '../../support/render';

const LABEL = { 'argocd.argoproj.io/secret-type': 'cluster' };
const gap = (text) => expect.stringContaining(`gap: ${text}`);
const cluster = (name, labels = {}, server = `https://${name}.example.test`) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name: `cluster-${name}`, labels: { ...LABEL, ...labels } },
  data: { name: btoa(name), server: btoa(server) },
});
const set = (generator, name, cpu, spec = {}) => ({
  apiVersion: 'argoproj.io/v1alpha1',
  kind: 'ApplicationSet',
  metadata: { name: 'set' },
  spec: {
    generators: [generator],
    template: application(
      name,
      { path: 'c', helm: { values: `cpu: "${cpu}"` } },
      { destination: { server: spec.goTemplate ? '{{ .server }}' : '{{server}}' } },
    ),
    ...spec,
  },
});
const PROD = { clusters: { selector: { matchLabels: { env: 'prod' } } } };
const CLUSTERS = [cluster('eu', { env: 'prod', cpu: '2' }), cluster('us', { env: 'prod', cpu: '3' }), cluster('dev')];
const BY_LABEL = set(PROD, 'web-{{name}}', '{{metadata.labels.cpu}}');
const SIZED = { eu: ['web-eu 1x2'], us: ['web-us 1x3'] };

describeWithRenderers('the cluster generator', () => {
  test.each([
    ['plain files', { 'clusters.yaml': CLUSTERS }, {}],
    ['a kustomization', { 'k/kustomization.yaml': { resources: ['all.yaml'] }, 'k/all.yaml': CLUSTERS }, {}],
    ["an Application's render", { 'app.yaml': application('clusters', { path: 'm' }), 'm/all.yaml': CLUSTERS }, {}],
    [
      'clusterObjects, which win',
      { 'old.yaml': cluster('eu', { env: 'prod', cpu: '9' }) },
      { clusterObjects: CLUSTERS },
    ],
  ])('takes its Secrets from %s', async (_, files, options) => {
    const all = { ...chart('c'), 'set.yaml': BY_LABEL, ...files };
    const targets = await outline(all, options);
    expect([targets, targets.c, targets.dev]).toEqual([expect.objectContaining(SIZED), undefined, undefined]);
    expect(await outline(all, { ...options, only: ['eu'] })).toEqual({ eu: SIZED.eu });
  });

  test("adds Argo CD's own cluster when it has no selector, and fills its values", async () => {
    const generator = { clusters: { values: { name: 'web-{{ .nameNormalized }}' } } };
    const files = {
      ...chart('c'),
      'set.yaml': [set(generator, '{{ .values.name }}', '1', { goTemplate: true }), cluster('EU_1')],
    };
    expect(await outline(files)).toMatchObject({
      EU_1: ['web-eu-1 1x1'],
      'https://kubernetes.default.svc': ['web-in-cluster 1x1'],
    });
  });

  test('takes its selector from the first generator of a matrix', async () => {
    const list = {
      list: {
        elements: [
          { env: 'prod', size: '4' },
          { env: 'none', size: '5' },
        ],
      },
    };
    const matrix = { matrix: { generators: [list, { clusters: { selector: { matchLabels: { env: '{{env}}' } } } }] } };
    expect(
      await outline({ ...chart('c'), 'set.yaml': [set(matrix, '{{name}}', '{{size}}'), ...CLUSTERS] }),
    ).toMatchObject({
      eu: ['eu 1x4'],
      us: ['us 1x4'],
    });
  });

  test('keeps the clusters of two installs apart', async () => {
    const files = {
      ...chart('c'),
      'a/set.yaml': [BY_LABEL, CLUSTERS[0]],
      'b/set.yaml': [set(PROD, 'b-{{name}}', '1'), CLUSTERS[1]],
    };
    expect(await outline(files)).toMatchObject({ eu: ['web-eu 1x2'], us: ['b-us 1x1'] });
  });

  test('is not sized for a cluster that it cannot read, or if it selects none that it found', async () => {
    const problems = async (objects, options?) =>
      (await render({ ...chart('c'), 'set.yaml': [BY_LABEL, ...objects] }, options))['(other files)']?.problems;
    const sealed = {
      apiVersion: 'bitnami.com/v1alpha1',
      kind: 'SealedSecret',
      metadata: { name: 'asia' },
      spec: { template: { metadata: { labels: { ...LABEL, env: 'prod' } } } },
    };
    expect(await problems([sealed, ...CLUSTERS])).toEqual([gap('it selects the cluster of the Secret asia')]);
    expect(await problems([cluster('dev')])).toEqual([gap('the generator "clusters" selects none')]);
    expect(await problems([], { clusterObjects: [cluster('dev')] })).toBeUndefined();
  });
});

describeWithRenderers('an Application', () => {
  test.each([
    ['https://prod.example.test/', { server: 'https://prod.example.test' }],
    ['https://kubernetes.default.svc', { name: 'in-cluster' }],
  ])('shares a target with those that name the cluster at %s in another way', async (server, destination) => {
    const files = {
      'argo/a.yaml': application('a', { path: 'a' }),
      'argo/b.yaml': application('b', { path: 'b' }, { destination }),
      'argo/cluster.yaml': cluster('prod', {}, server),
      'a/a.yaml': deployment('a'),
      'b/b.yaml': deployment('b'),
    };
    expect((await outline(files)).prod).toEqual(['b 1x250m', 'shop/a 1x250m']);
  });

  test('labels the namespace that it creates, unless it has that Namespace itself', async () => {
    const findLabels = async (syncOptions, objects) => {
      const syncPolicy = { syncOptions, managedNamespaceMetadata: { labels: { by: 'argo' } } };
      const { prod } = await render({
        'app.yaml': application('a', { path: 'm' }, { syncPolicy }),
        'm/a.yaml': [deployment('a'), ...objects],
      });
      return prod.objects.filter(({ value }) => value.kind === 'Namespace').map(({ value }) => value.metadata);
    };
    const own = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'shop' } };
    expect(await findLabels(['CreateNamespace=true'], [])).toEqual([{ name: 'shop', labels: { by: 'argo' } }]);
    expect(await findLabels(['CreateNamespace=true'], [own])).toEqual([{ name: 'shop' }]);
    expect(await findLabels([], [])).toEqual([]);
  });

  test.each([
    [{ path: 'k', plugin: { name: 'build' } }, 'shop/a 1x250m'],
    [{ path: 'c', plugin: { name: 'chart' } }, 'shop/web 1x100m'],
    [
      { path: 'c', plugin: { name: 'chart', env: [{ name: 'HELM_VALUES', value: 'cpu: 9' }] } },
      gap('it gives the plugin chart settings'),
    ],
    [{ path: 'k', plugin: { name: 'constructor' } }, gap('it uses the plugin constructor, which podfit never runs.')],
    [{ path: 'k', repoURL: 'oci://registry.example.test/deploy', targetRevision: 'latest' }, 'shop/a 1x250m'],
  ])('renders %j by the settings argoPlugins and localSources', async (source, expected) => {
    const files = {
      ...chart('c'),
      'k/kustomization.yaml': { resources: ['a.yaml'] },
      'k/a.yaml': deployment('a'),
      'app.yaml': application('web', source),
    };
    const options = {
      argoPlugins: { build: 'kustomize', chart: 'helm' },
      localSources: ['oci://registry.example.test/deploy'],
    };
    expect((await outline(files, options)).prod).toEqual([expected]);
  });
});

describeWithRenderers('the git generator', () => {
  const withFiles = (git) => {
    const generator = { git: { repoURL: URL, ...git } };
    const configs = {
      'envs/a.json': '{"name": "a", "server": "one"}',
      'envs/deep/b.yaml': yaml({ name: 'b', server: 'one' }),
      'envs-old/c.json': '{}',
    };
    return outline({ ...chart('c'), ...configs, 'set.yaml': set(generator, '{{name}}', '2') });
  };

  test.each(['envs', './envs/'])('takes every file below the folder %s', async (path) => {
    expect((await withFiles({ files: [{ path }] })).one).toEqual(['a 1x2', 'b 1x2']);
  });

  test.each([{ files: [{ path: 'gone/*.json' }] }, { directories: [{ path: 'gone/*' }] }])(
    'is not sized if %j matches nothing here, and it follows another branch',
    async (git) => {
      expect((await withFiles({ ...git, revision: 'envs' }))['(other files)']).toContainEqual(
        gap('its git generator follows envs'),
      );
      expect((await withFiles({ ...git, revision: 'main' }))['(other files)']).not.toContainEqual(gap(''));
    },
  );
});
