import { yaml } from '../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  outline,
  render,
  repository,
} from '../../support/render';

const OVERLAYS = {
  'base/kustomization.yaml': { resources: ['web.yaml'] },
  'base/web.yaml': deployment('web'),
  'large/kustomization.yaml': {
    apiVersion: 'kustomize.config.k8s.io/v1alpha1',
    kind: 'Component',
    patches: [{ path: 'cpu.yaml' }],
  },
  'large/cpu.yaml': cpuPatch('web', '2'),
  'prod/kustomization.yml': {
    resources: ['../base'],
    components: ['../large'],
    namespace: 'prod',
    replicas: [{ name: 'web', count: 3 }],
  },
  'dev/Kustomization': { bases: ['../base'], namePrefix: 'dev-' },
};

describeWithRenderers('finding targets', () => {
  test('takes the roots, and no base, Component or subchart', async () => {
    const files = {
      ...OVERLAYS,
      'dev/unlisted.yaml': deployment('x'),
      ...chart('chart'),
      ...chart('chart/charts/db', { name: 'db' }),
    };
    expect(
      await outline({
        ...files,
        'chart/charts/db/values.yaml': { cpu: '1', suffix: '-db' },
        ...chart('lib', { type: 'library' }),
      }),
    ).toEqual({
      chart: ['release-name 1x100m', 'release-name-db 1x1'],
      dev: ['dev-web 1x250m'],
      prod: ['prod/web 3x2'],
      '(other files)': ['dev/unlisted.yaml'],
    });
  });

  test('takes a base that is asked for by itself, and an overlay whose base is not', async () => {
    const root = repository(OVERLAYS);
    expect(await outline(root, { paths: ['base'] })).toEqual({ base: ['web 1x250m'] });
    expect(await outline(root, { paths: ['dev'], namespace: 'mine' })).toEqual({ dev: ['mine/dev-web 1x250m'] });
  });

  test('says so of a Component that nothing uses', async () => {
    const targets = await outline(OVERLAYS, { paths: ['large'] });
    expect(targets).toEqual({ '(other files)': [expect.stringMatching(/^gap: no target uses this Component/)] });
  });

  test('prefers what Applications name, also those that only a render gives', async () => {
    const apps = {
      'apps/Chart.yaml': { apiVersion: 'v2', name: 'apps', version: '1.0.0' },
      'apps/values.yaml': { env: 'prod' },
    };
    const template = yaml(application('web', { path: 'ENV' })).replace('ENV', '{{ .Values.env }}');
    const destination = { server: 'https://kubernetes.default.svc' };
    const root = application('root', { path: 'apps', helm: { values: 'env: dev' } }, { destination });
    const targets = await outline({
      ...OVERLAYS,
      ...apps,
      'apps/templates/web.yaml': template.replace('name: prod', 'name: eu'),
      'root.yaml': root,
    });
    expect(targets).toEqual({
      eu: ['shop/dev-web 1x250m'],
      prod: ['prod/web 3x2'],
    });
  });

  test('ends a cycle, and a chart that declares itself under ever new names', async () => {
    const cycle = {
      'a/app.yaml': [application('b', { path: 'b' }), deployment('a')],
      'b/app.yaml': [application('a', { path: 'a' }), deployment('b')],
    };
    expect(await outline(cycle)).toEqual({ prod: ['shop/a 1x250m', 'shop/b 1x250m'] });
    const self = yaml(application('NAME', { path: 'c' })).replace('NAME', '{{ .Release.Name }}x');
    const { prod } = await render({ ...chart('c'), 'c/templates/self.yaml': self });
    expect(prod.problems).toEqual([expect.stringContaining('keeps producing more Applications')]);
  });

  test('lets Kustomize name a cycle of kustomizations, once', async () => {
    const targets = await outline({
      'a/kustomization.yaml': { resources: ['../b'] },
      'b/kustomization.yaml': { resources: ['../a'] },
    });
    expect(targets).toEqual({ a: [expect.stringMatching(/^failure: .*cycle detected/)] });
  });

  test('keeps apart two installs of Argo CD that each deploy to their own cluster', async () => {
    const app = (path) => application('web', { path }, { destination: { name: 'in-cluster' } });
    expect(await outline({ ...OVERLAYS, 'argo/eu/web.yaml': app('prod'), 'argo/us/web.yaml': app('dev') })).toEqual({
      'in-cluster (argo/eu)': ['prod/web 3x2'],
      'in-cluster (argo/us)': ['dev-web 1x250m'],
    });
  });

  test('renders what the settings name, and not the same again', async () => {
    const root = repository({
      ...OVERLAYS,
      ...chart('chart'),
      'env/prod.yaml': { cpu: '4' },
      'chart/small.yaml': { replicas: 2 },
      'plain/a/x.yaml': deployment('x'),
    });
    const targets = [
      { name: 'live', path: 'chart', values: ['env/prod.yaml', 'small.yaml', { suffix: '-a' }], namespace: 'shop' },
      { name: 'live', path: 'plain' },
      { path: 'base' },
      { path: 'gone' },
    ].map((target) => ({ ...target, folder: root }));
    expect(await outline(root, { targets })).toEqual({
      base: ['web 1x250m'],
      dev: ['dev-web 1x250m'],
      gone: ['failure: There is no file or folder gone.'],
      live: ['shop/release-name-a 2x4', 'x 1x250m'],
      prod: ['prod/web 3x2'],
    });
  });

  test('gives only the targets asked for, and lists them all for a name that is none', async () => {
    const root = repository(OVERLAYS);
    expect(Object.keys(await render(root, { only: ['./prod/'] }))).toEqual(['prod']);
    expect(Object.keys(await render(root, { only: ['d*'] }))).toEqual(['dev']);
    await expect(render(root, { only: ['prd'] })).rejects.toThrow(
      'There is no target "prd". The targets are: dev, prod',
    );
  });

  test('names the cause of a failure, and still renders the others', async () => {
    const broken = {
      'dev/Kustomization': { resources: ['../base', 'gone.yaml'] },
      ...chart('c'),
      'c/templates/x.yaml': '{{ required "give a host" .Values.host }}',
    };
    const { c, dev, prod, ...rest } = await outline({ ...OVERLAYS, ...broken });
    expect(c).toEqual([expect.stringMatching(/^gap: .*default values.*give a host/)]);
    expect(dev).toEqual([expect.stringMatching(/^failure: ku\w+: dev\/gone.yaml: no such file/)]);
    expect(dev[0]).not.toContain('podfit-');
    expect([prod, rest]).toEqual([['prod/web 3x2'], {}]);
  });
});

describeWithRenderers('nothing that is deployed is dropped:', () => {
  test("a manifest or an Application beside a chart's own files", async () => {
    const files = {
      ...chart('.'),
      'loose.yaml': deployment('loose'),
      'app.yaml': application('web', { path: 'web' }),
      'web/web.yaml': deployment('web'),
    };
    expect(await outline(files)).toEqual({
      '.': ['release-name 1x100m'],
      prod: ['shop/web 1x250m'],
      '(other files)': ['loose.yaml'],
    });
  });

  test('nor is a manifest counted twice that a template reads', async () => {
    const files = {
      ...chart('c'),
      'c/templates/one.yaml': '{{ .Files.Get "one.yaml" }}',
      'c/templates/more.yaml': '{{ range $path, $_ := .Files.Glob "more/*" }}{{ $.Files.Get $path }}{{ end }}',
      'c/one.yaml': deployment('one'),
      'c/more/two.yaml': deployment('two'),
    };
    expect(await outline(files)).toEqual({ c: ['one 1x250m', 'release-name 1x100m', 'two 1x250m'] });
  });

  test('the second of two Applications with one name', async () => {
    const app = (cpu) => application('web', { path: 'c', helm: { releaseName: `r${cpu}`, valuesObject: { cpu } } });
    const targets = await outline({ ...chart('c'), 'apps.yaml': [app('1'), app('2')] });
    expect(Object.values(targets)).toEqual([['shop/r1 1x1', 'shop/r2 1x2']]);
  });
});
