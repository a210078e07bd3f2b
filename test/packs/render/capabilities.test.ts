import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { listBuiltInKinds } from '../../../packs/render/helm/built-in-apis';
import { findTool } from '../../../scripts/engine';
import { describeWithApiServer, startApiServer } from '../../support/api-server';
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

const MONITOR = 'monitoring.example.test/v1/Monitor';
const CRD = {
  apiVersion: 'apiextensions.k8s.io/v1',
  kind: 'CustomResourceDefinition',
  metadata: { name: 'monitors.monitoring.example.test' },
  spec: {
    group: 'monitoring.example.test',
    names: { kind: 'Monitor' },
    versions: [
      { name: 'v1', served: true },
      { name: 'v0', served: false },
    ],
  },
};

/** A chart whose workload has 2 CPUs if the cluster has the API, and otherwise 1. */
const asking = (api, folder = 'c') => ({
  ...chart(folder),
  [`${folder}/templates/deployment.yaml`]: yaml(deployment('web', 'CPU')).replace(
    'CPU',
    `"{{ .Capabilities.APIVersions.Has "${api}" | ternary 2 1 }}"`,
  ),
});

describeWithApiServer('the built-in kinds', () => {
  test('are those that the real API server lists', async () => {
    const server = await startApiServer();
    try {
      const get = async (path) => (await server.call('GET', path)).body;
      const groups = (await get('/apis')).groups.flatMap(({ versions }) =>
        versions.map(({ groupVersion }) => `/apis/${groupVersion}`),
      );
      const lists = await Promise.all(['/api/v1', ...groups].map(get));
      const served = lists.flatMap(({ groupVersion, resources }) =>
        resources.filter(({ name }) => !name.includes('/')).map(({ kind }) => `${groupVersion}/${kind}`),
      );
      expect(listBuiltInKinds((await get('/version')).gitVersion).sort()).toEqual(served.sort());
    } finally {
      await server.stop();
    }
  }, 240_000);
});

describeWithRenderers('a chart', () => {
  test.each([
    ['apps/v1/Deployment', {}, 2],
    ['resource.k8s.io/v1/ResourceClaim', { kubernetesVersion: '1.33' }, 1],
    ['resource.k8s.io/v1/ResourceClaim', { kubernetesVersion: 'v1.34.1-eks-1a2b' }, 2],
    [MONITOR, {}, 1],
    ['monitoring.example.test/v1', { apiVersions: [MONITOR] }, 2],
    [MONITOR, { clusterObjects: [CRD] }, 2],
    ['monitoring.example.test/v0', { clusterObjects: [CRD] }, 1],
  ])('that asks for %s under %j gets %i CPUs', async (api, options, cpu) => {
    expect(await outline(asking(api), options)).toEqual({ c: [`web 1x${cpu}`] });
  });

  test('sees its own crds folder', async () => {
    expect(await outline({ ...asking(MONITOR), 'c/crds/monitor.yaml': CRD })).toEqual({ c: ['web 1x2'] });
  });

  test("sees the CRDs of its own target, and not another's, whichever render gives them", async () => {
    const toDev = { destination: { name: 'dev' } };
    const files = {
      ...asking(MONITOR),
      ...asking(MONITOR, 'k/charts/app'),
      'k/kustomization.yaml': { helmCharts: [{ name: 'app' }], namePrefix: 'k-' },
      ...chart('operator'),
      'operator/templates/deployment.yaml': '',
      'operator/crds/monitor.yaml': CRD,
      'argo/a.yaml': [application('web', { path: 'c' }), application('k', { path: 'k' })],
      'argo/dev.yaml': application('web-dev', { path: 'c' }, toDev),
      'argo/z.yaml': application('operator', { path: 'operator' }),
    };
    expect(await outline(files)).toEqual({ prod: ['shop/k-web 1x2', 'shop/web 1x2'], dev: ['web 1x1'] });
  });

  test('sees a CRD beside its HelmRelease, also when it is packed', async () => {
    const release = flux('HelmRelease', 'web', {
      chart: { spec: { chart: './app-1.0.0.tgz', sourceRef: THIS_SOURCE } },
    });
    const root = repository({
      ...asking(MONITOR),
      'clusters/eu/web.yaml': release,
      'clusters/eu/crd.yaml': CRD,
      'clusters/us/web.yaml': release,
    });
    execFileSync(findTool('helm'), ['package', 'c'], { cwd: root, stdio: 'pipe' });
    rmSync(join(root, 'c'), { recursive: true });
    expect(await outline(root)).toEqual({
      'clusters/eu': ['flux-system/web 1x2', 'clusters/eu/crd.yaml'],
      'clusters/us': ['flux-system/web 1x1'],
    });
  });

  test('that is packed gets its findings', async () => {
    const chartSpec = { spec: { chart: './app-1.0.0.tgz', sourceRef: THIS_SOURCE } };
    const root = repository({
      ...chart('c'),
      'eu/web.yaml': flux('HelmRelease', 'web', { chart: chartSpec, values: { cpu: 40 } }),
    });
    execFileSync(findTool('helm'), ['package', 'c'], { cwd: root, stdio: 'pipe' });
    rmSync(join(root, 'c'), { recursive: true });
    const { stdout } = await podfit(['check', '.', '--render', '--format=json'], { cwd: root });
    expect(JSON.parse(stdout).workloads).toMatchObject([
      { file: 'app-1.0.0.tgz', findings: [{ rule: 'large-instance-opt-in' }] },
    ]);
  });

  test('sees the version of --kubernetes with its patch number', async () => {
    const root = repository(chart('c', { kubeVersion: '>=1.30.2' }));
    const { stdout } = await podfit(['check', 'c', '--render', '--kubernetes=1.30.9', '--format=json'], { cwd: root });
    expect(JSON.parse(stdout).workloads).toHaveLength(1);
  });

  test('gets no flag from the text of a CRD', async () => {
    const odd = { ...CRD, spec: { ...CRD.spec, names: { kind: 'Monitor,"' } } };
    expect(await outline(asking(MONITOR), { clusterObjects: [odd] })).toEqual({ c: ['web 1x1'] });
  });

  test.each([
    ['1.30.9', 'release-name 1x100m'],
    ['1.30', expect.stringMatching(/^gap: the chart needs Kubernetes >=1.30.2. Give kubernetesVersion with its patch/)],
    ['1.30.1', expect.stringMatching(/^failure: helm: chart requires kubeVersion/)],
  ])('that needs a patch version is rendered for %s', async (kubernetesVersion, expected) => {
    expect(await outline(chart('c', { kubeVersion: '>=1.30.2' }), { kubernetesVersion, paths: ['c'] })).toEqual({
      c: [expected],
    });
  });
});
