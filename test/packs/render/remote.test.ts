import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRemoteBase } from '../../../packs/render/kustomize/remote-base';
import { isAddressAllowed } from '../../../packs/render/remote/addresses';
import { findTool } from '../../../scripts/engine';
import { yaml } from '../../support/cli';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  git,
  lineAt,
  outline,
  render,
  repository,
  serve,
} from '../../support/render';
import { scratch } from '../../support/tools';

test.each([
  ['https://a.test', 'https://A.test/charts', true],
  ['https://a.test/org/', 'https://user:pw@a.test/org/x', true],
  ['https://a.test/org/x', 'https://a.test/org/x.git//base?ref=v1', true],
  ['https://github.com/org', 'github.com/org/x', true],
  ['oci://', 'oci://a.test/x', true],
  ['https://a.test', 'https://a.test.b.test', false],
  ['https://a.test', 'https://a.test@b.test/', false],
  ['https://a.test', 'https://a.test:8443/', false],
  ['https://a.test/org', 'https://a.test/org-b/x', false],
  ['https://a.test/org', 'https://a.test/org/../b', false],
  ['https://a.test/org', 'https://a.test/org/%2E%2e/b', false],
  ['', 'https://a.test', false],
])('the prefix %s covers %s: %s', (prefix, address, expected) => {
  expect(isAddressAllowed(address, [prefix])).toBe(expected);
});

test.each([
  ['github.com/org/repo/a/b?ref=v1', 'https://github.com/org/repo', 'a/b', 'v1'],
  ['git@a.test:group/sub/repo.git/a', 'git@a.test:group/sub/repo.git', 'a', undefined],
  ['git::https://a.test/group/sub/repo//a?version=2', 'https://a.test/group/sub/repo', 'a', '2'],
  ['https://a.test/org/project/_git/repo/a', 'https://a.test/org/project/_git/repo', 'a', undefined],
])('the remote base %s is split as Kustomize does', (address, repository, folder, revision) => {
  expect(parseRemoteBase(address)).toEqual({ repository, folder, revision });
});

describeWithRenderers('a render with --allow-remote', () => {
  let server, other, allowRemote;
  const helmHome = scratch();
  beforeAll(async () => {
    Object.assign(process.env, { HELM_CONFIG_HOME: helmHome, NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' });
    const site = repository({ ...chart('db', { name: 'db' }), 'values.yaml': { cpu: '6' }, 'x.yaml': deployment('x') });
    const helm = (...args) => execFileSync(findTool('helm'), args, { cwd: site });
    for (const version of ['1.0.0', '1.1.0']) helm('package', 'db', '--version', version);
    helm('repo', 'index', '.');
    server = await serve(({ url, headers }, response) => {
      if (url.startsWith('/private') && headers.authorization !== `Basic ${btoa('me:pw')}`) response.statusCode = 401;
      const file = join(site, url.replace(/^\/private/, ''));
      return response.statusCode === 200 && existsSync(file) ? readFileSync(file) : undefined;
    });
    other = await serve();
    allowRemote = [server.url];
  });
  afterEach(() => expect(other.connections).toBe(0));

  test('pulls a chart for an Application, a HelmRelease, a kustomization and a dependency', async () => {
    const { url } = server;
    const sourceRef = { kind: 'HelmRepository', name: 'r' };
    const root = repository({
      'argo.yaml': application('a', {
        repoURL: url,
        chart: 'db',
        targetRevision: '1.*',
        helm: { valueFiles: [`${url}/values.yaml`] },
      }),
      'eu/b.yaml': [
        flux('HelmRepository', 'r', { url }),
        flux('HelmRelease', 'b', { chart: { spec: { chart: 'db', sourceRef } }, values: { cpu: '2' } }),
      ],
      'k/kustomization.yaml': {
        helmCharts: [{ name: 'db', repo: url, releaseName: 'k' }],
        resources: [`${url}/x.yaml`],
      },
      ...chart('c', { dependencies: [{ name: 'db', version: '^1.0.0', repository: url }] }),
      'c/Chart.lock': { dependencies: [{ name: 'db', version: '1.0.0', repository: url }] },
      'c/values.yaml': { cpu: '1', db: { suffix: '-db' } },
    });
    const before = readdirSync(root, { recursive: true });
    expect(await outline(root, { allowRemote })).toEqual({
      c: ['release-name 1x1', 'release-name-db 1x100m'],
      eu: ['flux-system/b 1x2'],
      k: ['k 1x100m', 'x 1x250m'],
      prod: ['shop/a 1x6'],
    });
    expect(server.requests).toEqual(expect.arrayContaining(['/db-1.0.0.tgz', '/db-1.1.0.tgz']));
    expect(readdirSync(root, { recursive: true })).toEqual(before);
  });

  test("uses the user's Helm login, and locates a pulled chart's objects at the object that requested it", async () => {
    const url = `${server.url}/private`;
    const files = { 'argo.yaml': application('a', { repoURL: url, chart: 'db' }) };
    expect((await outline(files, { allowRemote })).prod).toEqual([expect.stringMatching(/^failure: helm: .*401/)]);
    const repositories = [{ name: 'mine', url, username: 'me', password: 'pw' }];
    process.env.HELM_REPOSITORY_CONFIG = join(scratch({ 'r.yaml': yaml({ repositories }) }), 'r.yaml');
    const { prod } = await render(files, { allowRemote });
    expect([prod.problems, lineAt(prod, 'a', [])]).toEqual([[], 'argo.yaml: source:']);
  });

  test('fetches a base with git, and checks its references like those of a local base', async () => {
    const remote = repository({
      'base/kustomization.yaml': { resources: ['a.yaml', `${other.url}/x.yaml`] },
      'base/a.yaml': deployment('a'),
    });
    git(remote, 'add', '.');
    git(remote, 'commit', '--quiet', '-m', 'base');
    const files = { 'k/kustomization.yaml': { resources: [`file://${remote}//base?ref=main`], namePrefix: 'k-' } };
    expect((await outline(files)).k).toEqual([expect.stringContaining(`--allow-remote file://${remote}`)]);
    expect((await outline(files, { allowRemote: [`file://${remote}`] })).k).toEqual([
      'k-a 1x250m',
      expect.stringContaining(`--allow-remote ${other.url}`),
    ]);
  });

  test('fetches nothing from an address that is not allowed', async () => {
    const files = { 'argo.yaml': application('a', { repoURL: other.url, chart: 'db' }) };
    expect((await outline(files, { allowRemote })).prod).toEqual([expect.stringMatching(/^gap: /)]);
  });
});
