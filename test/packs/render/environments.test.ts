import { podfit, yaml } from '../../support/cli';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  outline,
  repository,
  THIS_SOURCE,
} from '../../support/render';

const IN_CLUSTER = { destination: { name: 'in-cluster', namespace: 'shop' } };
const check = async (files, flags = '.') => podfit(`check ${flags} --render --format json`, { cwd: repository(files) });
const listDeclared = (run) => Object.fromEntries(run.json().targets.map(({ name, declared }) => [name, declared]));

/** A chart of Applications. ENV in them stands for the value `env`. */
function appOfApps(folder, ...applications) {
  return {
    [`${folder}/Chart.yaml`]: { apiVersion: 'v2', name: 'apps', version: '1.0.0' },
    [`${folder}/values.yaml`]: { env: 'dev' },
    [`${folder}/templates/apps.yaml`]: yaml(...applications).replaceAll('ENV', '{{ .Values.env }}'),
  };
}

const web = (name = 'web', options = IN_CLUSTER) =>
  application(name, { path: 'web', helm: { releaseName: 'web', valueFiles: ['values-ENV.yaml'] } }, options);
const db = application('db', { path: 'db' }, IN_CLUSTER);
const parent = (name, path, env) => application(name, { path, helm: { valuesObject: { env } } }, IN_CLUSTER);
const SERVICES = {
  ...chart('web'),
  'web/values-dev.yaml': { cpu: '1' },
  'web/values-prod.yaml': { cpu: '8', replicas: 10 },
  'db/db.yaml': deployment('db'),
};
const [DEV, PROD] = [
  ['shop/db 1x250m', 'shop/web 1x1'],
  ['shop/db 1x250m', 'shop/web 10x8'],
];

describeWithRenderers('environments stay apart', () => {
  const entries = ['prod', 'dev'].map((env) => ({ name: env, path: 'root', values: [{ env }] }));

  test('as entries of targets on one app-of-apps chart, so that a budget holds for each', async () => {
    const files = {
      ...SERVICES,
      ...appOfApps('root', web()),
      'podfit.yaml': { budget: { cpu: 20 }, targets: entries },
    };
    const [prod, dev] = [await check(files, '. --target prod'), await check(files, '. --target dev')];
    expect([prod.status, prod.json().totals.cpu, dev.status, dev.json().totals.cpu]).toEqual([1, 80, 0, 1]);
  });

  test('as entries of targets, through several levels of Applications', async () => {
    const root = repository({
      ...SERVICES,
      ...appOfApps('root', parent('mid', 'mid', 'ENV')),
      ...appOfApps('mid', web(), db),
    });
    const targets = entries.map((entry) => ({ ...entry, folder: root }));
    expect(await outline(root, { targets })).toEqual({ dev: DEV, prod: PROD });
  });

  test('as entries of targets with one path and no name, unless their workloads can run side by side', async () => {
    const root = repository({ ...SERVICES, ...appOfApps('root', web()) });
    const targets = [
      ...['prod', 'dev'].map((env) => ({ path: 'root', values: [{ env }] })),
      ...['prod', 'dev'].map((env) => ({ path: 'web', values: [`values-${env}.yaml`], releaseName: 'web' })),
      ...['a', 'b'].map((namespace) => ({ path: 'db', namespace })),
    ].map((entry) => ({ ...entry, folder: root }));
    expect(await outline(root, { targets })).toEqual({
      db: ['a/db 1x250m', 'b/db 1x250m'],
      'root (entry 1)': ['shop/web 10x8'],
      'root (entry 2)': ['shop/web 1x1'],
      'web (values-dev.yaml)': ['web 1x1'],
      'web (values-prod.yaml)': ['web 10x8'],
    });
  });

  const release = (values) =>
    flux('HelmRelease', 'web', { chart: { spec: { chart: 'web', sourceRef: THIS_SOURCE } }, values });
  const variables = (CPU) => ({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'vars' }, data: { CPU } });
  const postBuild = { substituteFrom: [{ kind: 'ConfigMap', name: 'vars' }] };
  test.each([
    ['releases', (env, cpu) => ({ [`flux/${env}.yaml`]: release({ cpu }) })],
    [
      'Kustomizations of one name',
      (env, cpu) => ({
        [`flux/${env}.yaml`]: [flux('Kustomization', 'apps', { path: 'apps', postBuild }), variables(cpu)],
        'apps/web.yaml': release({ cpu: '${CPU}' }),
      }),
    ],
    [
      'Kustomizations that lead to one release',
      (env, cpu) => ({
        [`flux/${env}.yaml`]: flux('Kustomization', env, { path: env }),
        [`${env}/web.yaml`]: release({ cpu }),
      }),
    ],
  ])('as files in one folder that hold Flux %s', async (_, environment) => {
    expect(await outline({ ...chart('web'), ...environment('dev', '1'), ...environment('prod', '8') })).toEqual({
      'flux (flux/dev.yaml)': ['flux-system/web 1x1'],
      'flux (flux/prod.yaml)': ['flux-system/web 1x8'],
    });
  });

  const roots = [parent('root-prod', 'root', 'prod'), parent('root-dev', 'root', 'dev')];
  test.each([
    ['one file', { 'argo/all.yaml': roots }, 'root-dev', 'root-prod'],
    ['one folder', { 'argo/p.yaml': roots[0], 'argo/d.yaml': roots[1] }, 'argo/d.yaml', 'argo/p.yaml'],
    ['two folders', { 'p/app.yaml': roots[0], 'd/app.yaml': roots[1] }, 'd', 'p'],
    [
      'one parent',
      { 'argo/all.yaml': roots, 'top.yaml': application('top', { path: 'argo' }, IN_CLUSTER) },
      'root-dev',
      'root-prod',
    ],
  ])('as root Applications in %s, and each has what they share', async (_, files, dev, prod) => {
    expect(await outline({ ...SERVICES, ...appOfApps('root', web(), db), ...files })).toEqual({
      [`in-cluster (${dev})`]: DEV,
      [`in-cluster (${prod})`]: PROD,
    });
  });

  test('where only their workloads have the same names', async () => {
    const targets = await outline({ ...SERVICES, ...appOfApps('root', web('web-ENV'), db), 'argo/all.yaml': roots });
    expect(targets).toEqual({ 'in-cluster (root-dev)': DEV, 'in-cluster (root-prod)': PROD });
  });

  test('where one entry sends a workload to two clusters, and --target selects both', async () => {
    const send = (name, path) => application(`${path}-${name}`, { path }, { destination: { name } });
    const files = (second) => ({
      'db/db.yaml': deployment('db'),
      'api/api.yaml': deployment('api'),
      'argo/apps.yaml': [send('eu', 'db'), send('us', second)],
      'podfit.yaml': { discover: false, targets: [{ name: 'prod', path: 'argo' }] },
    });
    expect(listDeclared(await check(files('db'), '. --target prod'))).toEqual({ 'prod (eu)': true, 'prod (us)': true });
    expect(listDeclared(await check(files('api')))).toEqual({ prod: true });
  });
});

describeWithRenderers('an overlay that another builds on', () => {
  const overlays = (folder) => ({
    [`${folder}/base/kustomization.yaml`]: { resources: ['web.yaml'] },
    [`${folder}/base/web.yaml`]: deployment('web'),
    [`${folder}/prod/kustomization.yaml`]: { resources: ['../base'], replicas: [{ name: 'web', count: 9 }] },
    [`${folder}/debug/kustomization.yaml`]: { resources: ['../prod'], replicas: [{ name: 'web', count: 1 }] },
  });

  test.each(['overlays', 'k8s/envs', 'deploy'])('stays a target in %s, and its base does not', async (folder) => {
    expect(await outline(overlays(folder))).toEqual({
      [`${folder}/debug`]: ['web 1x250m'],
      [`${folder}/prod`]: ['web 9x250m'],
    });
  });

  test('is not counted again if an Application deploys it', async () => {
    const targets = await outline({
      ...overlays('overlays'),
      'app.yaml': application('web', { path: 'overlays/prod' }),
    });
    expect(Object.keys(targets)).toEqual(['overlays/debug', 'prod']);
  });

  test('differs from a base, which is a target only if --target or a path names it', async () => {
    const root = repository(overlays('k8s'));
    expect(Object.keys(await outline(root))).toEqual(['k8s/debug', 'k8s/prod']);
    expect(await outline(root, { only: ['k8s/base'] })).toEqual({ 'k8s/base': ['web 1x250m'] });
    expect(Object.keys(await outline(root, { paths: ['k8s/base', 'k8s/debug'] }))).toEqual(['k8s/base', 'k8s/debug']);
  });
});

describeWithRenderers('a target is declared', () => {
  test('by an Application, a Flux object, the setting or a path, and is otherwise inferred', async () => {
    const files = {
      ...Object.assign({}, ...['argo', 'found', 'named', 'set'].map((name) => chart(name))),
      'app.yaml': application('a', { path: 'argo' }),
      'clusters/eu/apps.yaml': flux('Kustomization', 'apps', { path: './apps' }),
      'apps/web.yaml': deployment('web'),
      'loose.yaml': deployment('loose'),
      'podfit.yaml': { targets: [{ path: 'set' }] },
    };
    expect(listDeclared(await check(files, '. named'))).toEqual({
      'clusters/eu': true,
      found: false,
      named: true,
      prod: true,
      set: true,
      '(other files)': false,
    });
  });

  test('alone under discover: false, which needs an entry under the paths', async () => {
    const files = {
      ...SERVICES,
      ...appOfApps('root', web()),
      ...chart('other'),
      'podfit.yaml': { discover: false, targets: [{ path: 'root' }] },
    };
    const run = await check(files);
    expect([listDeclared(run), run.json().workloads.map(({ name }) => name)]).toEqual([{ root: true }, ['web']]);
    expect(run.stderr).not.toContain('Not checked');
    expect((await check(files, 'root web other db/db.yaml')).stderr).toMatch(/Not checked.*false: other, db\/db.yaml/);
    expect(await check(files, 'other')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('discover: false'),
    });
  });
});
