// The guards for a stranger's pull request, on the routes that Argo CD's and Flux's objects and the settings open.
import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { findTool } from '../../../scripts/engine';
import { yaml } from '../../support/cli';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  outline,
  repository,
  serve,
  THIS_SOURCE,
  URL,
} from '../../support/render';
import { scratch } from '../../support/tools';

const SETTINGS = {
  localSources: ['OCIRepository/own', 'oci://registry.example.test/own'],
  argoPlugins: { build: 'kustomize', chart: 'helm' },
};
const listLines = async (files, options = {}) =>
  Object.values(await outline(files, { ...SETTINGS, ...options })).flat();
const operator = (kind, spec) => ({ apiVersion: 'fluxcd.controlplane.io/v1', kind, metadata: { name: 'x' }, spec });
const release = (path, spec = {}) =>
  flux('HelmRelease', 'web', { chart: { spec: { chart: path, sourceRef: THIS_SOURCE } }, ...spec });
const applicationSet = (generator, source) => ({
  apiVersion: 'argoproj.io/v1alpha1',
  kind: 'ApplicationSet',
  metadata: { name: 'set' },
  spec: { generators: [generator], template: application('a', source) },
});
const clusterSecret = (annotations) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name: 'c', annotations, labels: { 'argocd.argoproj.io/secret-type': 'cluster' } },
  stringData: { name: 'c', server: 'https://kubernetes.default.svc', config: '{"bearerToken": "hunter2-xyz"}' },
});

describeWithRenderers('without --allow-remote', () => {
  let server;
  beforeAll(async () => (server = await serve()));
  afterEach(() => expect(server.connections).toBe(0));

  test.each([
    [
      'a plugin that runs kustomize',
      (url) => ({
        'a.yaml': application('a', { path: 'k', plugin: { name: 'build' } }),
        'k/kustomization.yaml': { resources: [`${url}/x.yaml`] },
      }),
    ],
    [
      "a plugin's repository",
      (repoURL) => ({ 'a.yaml': application('a', { repoURL, path: 'k', plugin: { name: 'build' } }) }),
    ],
    [
      'values behind secrets://',
      (url) => ({
        ...chart('c'),
        'a.yaml': application('a', { path: 'c', helm: { valueFiles: [`secrets://${url}/x.yaml`] } }),
      }),
    ],
    [
      "an address in a cluster's Secret",
      (url) => ({
        'a.yaml': [
          clusterSecret({ url }),
          applicationSet({ clusters: {} }, { repoURL: '{{metadata.annotations.url}}', path: '.' }),
        ],
      }),
    ],
    [
      'a source that a ResourceSet makes',
      (url) => ({
        'a.yaml': operator('ResourceSet', {
          inputs: [{ url }],
          resources: [
            flux('GitRepository', 'flux-system', { url: '<< inputs.url >>' }),
            flux('Kustomization', 'a', {}),
          ],
        }),
      }),
    ],
    [
      "a FluxInstance's patch",
      (url) => ({
        'flux-system/a.yaml': operator('FluxInstance', {
          sync: { path: '.' },
          kustomize: { patches: [{ target: { kind: 'Kustomization' }, path: `${url}/x.yaml` }] },
        }),
        'b.yaml': '',
      }),
    ],
  ])('podfit fetches nothing for %s', async (_, createFiles) => {
    expect(await listLines(createFiles(server.url))).toEqual([
      expect.stringMatching(/^gap: .*--allow-remote http:\/\/127.0.0.1/),
    ]);
  });

  test("a packed chart's schema is not followed", async () => {
    const root = repository({
      ...chart('c'),
      'c/values.schema.json': JSON.stringify({ $ref: `${server.url}/s.json` }),
      'eu/a.yaml': release('app-1.0.0.tgz'),
    });
    execFileSync(findTool('helm'), ['package', 'c'], { cwd: root, stdio: 'pipe' });
    rmSync(join(root, 'c'), { recursive: true });
    expect(await listLines(root)).toEqual(['flux-system/web 1x100m']);
  });

  test("a ResourceSet's template has no DNS and no environment variables", async () => {
    const named = (action) => ({ 'a.yaml': operator('ResourceSet', { resources: [deployment(`a-<< ${action} >>`)] }) });
    expect(await listLines(named('getHostByName "localhost"'))).toEqual(['a- 1x250m']);
    expect(await listLines(named('env "HOME"'))).toEqual([expect.stringContaining('"env" not defined')]);
  });
});

describeWithRenderers('a render', () => {
  const outside = scratch({ 'x.yaml': yaml(deployment('outside')), 'x.tgz': '' });
  const up = relative(join(outside, '..', 'root'), outside);
  const REFUSED = expect.stringMatching(/^failure: .*outside the repository/);

  test.each([
    ['a packed chart', release(`${up}/x.tgz`)],
    ['a link to a packed chart', release('link.tgz')],
    [
      'a Flux source of localSources',
      flux('Kustomization', 'a', { path: up, sourceRef: { kind: 'OCIRepository', name: 'own' } }),
    ],
    ['an address of localSources', application('a', { repoURL: 'oci://registry.example.test/own', path: up })],
    ['a plugin of argoPlugins', application('a', { path: up, plugin: { name: 'chart' } })],
    ['a file behind secrets://', application('a', { path: 'c', helm: { valueFiles: [`secrets://../${up}/x.yaml`] } })],
    [
      "a git generator's folder",
      applicationSet({ git: { repoURL: URL, files: [{ path: 'link.tgz' }] } }, { path: 'c' }),
    ],
  ])('reads nothing outside the repository for %s', async (_, object) => {
    const root = repository({ ...chart('c'), 'eu/a.yaml': object });
    symlinkSync(join(outside, 'x.tgz'), join(root, 'link.tgz'));
    expect(await listLines(root)).toContainEqual(REFUSED);
  });

  test("shows no text of a Secret that a targetPath cannot take, and no cluster's credentials", async () => {
    const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 's' }, stringData: { word: 'a,hunter2-xyz' } };
    const valuesFrom = [{ kind: 'Secret', name: 's', valuesKey: 'word', targetPath: 'a' }];
    const set = applicationSet({ clusters: {} }, { path: '{{config}}' });
    const lines = await listLines({
      ...chart('c'),
      'eu/a.yaml': [secret, release('c', { valuesFrom })],
      'b.yaml': [clusterSecret({}), set],
    });
    expect(lines).toEqual([
      expect.stringMatching(/^failure: Helm cannot parse the value for a\./),
      expect.stringContaining('{{config}}'),
    ]);
    expect(lines.join()).not.toContain('hunter');
  });

  test('stops variables that grow without end', async () => {
    const text = Array.from({ length: 12 }).reduce((inner) => `\${A//a/${inner}}`, '${A}');
    const apps = flux('Kustomization', 'a', { path: 'm', postBuild: { substitute: { A: 'a'.repeat(20) } } });
    expect(
      await listLines({ 'eu/a.yaml': apps, 'm/a.yaml': deployment('a', '1', { annotations: { text } }) }),
    ).toContainEqual('failure: A variable expands to more text than an object can hold.');
  });
});
