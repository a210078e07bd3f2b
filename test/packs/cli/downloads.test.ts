import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { findTool } from '../../../scripts/engine';
import { change, committed, write } from '../../support/checkout';
import { COMMAND, podfit, yaml } from '../../support/cli';
import { describeWithRegistry, LOGIN, pushArtifact, startRegistries } from '../../support/registry';
import { application, chart, deployment, flux, git, repository, serve } from '../../support/render';
import { scratch } from '../../support/tools';

/** Each version of the chart `web` requests another number of vCPUs, so that a size shows which one was fetched. */
const CPU_BY_VERSION = { '1.0.0': 1, '1.1.0-rc.1': 2, '1.1.0': 4, '2.0.0': 8 };

const summarize = ({ workloads, findings, errors }) => [
  ...workloads.map(({ name, flavor }) => `${name} ${flavor.cpu}`).sort(),
  ...findings.map(({ rule, message }) => `${rule}: ${message}`),
  ...errors.map(({ message }) => `error: ${message}`),
];
const argo = (name, repoURL, targetRevision, more = { chart: 'web' }) =>
  application(name, { repoURL, targetRevision, ...more });
const fluxRelease = (name, spec) => [
  flux('OCIRepository', name, spec),
  flux('HelmRelease', name, { chartRef: { kind: 'OCIRepository', name } }),
];

describeWithRegistry('downloads', () => {
  let registries, site, digest, baseEnv;

  beforeAll(async () => {
    registries = await startRegistries();
    const home = scratch();
    baseEnv = {
      SSL_CERT_FILE: registries.certificate,
      ...{ HELM_CONFIG_HOME: home, HELM_DATA_HOME: home, HELM_CACHE_HOME: home, DOCKER_CONFIG: home },
      ...{ NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' },
    };
    const folder = scratch();
    const options = { cwd: folder, env: { ...process.env, ...baseEnv }, encoding: 'utf8' };
    for (const [version, cpu] of Object.entries(CPU_BY_VERSION)) {
      write(folder, { ...chart('web', { name: 'web', version }), 'web/values.yaml': { cpu } });
      execFileSync(findTool('helm'), ['package', 'web'], options);
      const push = ['push', `web-${version}.tgz`, `oci://${registries.open.host}/charts`];
      const { output } = spawnSync(findTool('helm'), push, options);
      if (version === '1.1.0') [digest] = /sha256:\w+/.exec(output.join());
    }
    execFileSync(findTool('helm'), ['repo', 'index', '.'], options);
    await pushArtifact(registries.plain, 'charts/manifests', '1.0.0');
    site = await serve(({ url, headers }, response) => {
      const isLoggedIn = headers.authorization === `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}`;
      if (url.startsWith('/private') && !isLoggedIn) response.statusCode = 401;
      const file = join(folder, url.replace(/^\/private/, ''));
      return response.statusCode === 200 && existsSync(file) ? readFileSync(file) : undefined;
    });
  });

  /** Runs the command with a cache of its own, unless `env` names one. */
  const run = (args, cwd, env = {}) => podfit(args, { cwd, env: { ...baseEnv, PODFIT_CACHE_DIR: scratch(), ...env } });
  const check = async (files, flags, env?) => {
    const cwd = typeof files === 'string' ? files : repository(files);
    return summarize((await run(`check . --render --format json ${flags}`, cwd, env)).json());
  };

  function logIn() {
    const auths = { [registries.private.host]: { auth: btoa(`${LOGIN.username}:${LOGIN.password}`) } };
    const repositories = [{ name: 'mine', url: `${site.url}/private`, ...LOGIN }];
    const folder = scratch({ 'registry.json': { auths }, 'repositories.yaml': yaml({ repositories }) });
    return {
      HELM_REGISTRY_CONFIG: join(folder, 'registry.json'),
      HELM_REPOSITORY_CONFIG: join(folder, 'repositories.yaml'),
    };
  }

  describe.each([
    ['an OCI registry', () => `oci://${registries.open.host}/charts`, false],
    ['an OCI registry with a login', () => `oci://${registries.private.host}/charts`, true],
    ['a chart repository', () => site.url, false],
    ['a chart repository with a login', () => `${site.url}/private`, true],
  ])('from %s', (_, getUrl, needsLogin) => {
    const files = (version) => ({ 'app.yaml': argo('web', getUrl(), version) });

    test('serve check, diff and fix, and leave no login in the cache', async () => {
      const cache = scratch();
      const env = { PODFIT_CACHE_DIR: cache, ...(needsLogin && logIn()) };
      const flags = `--render --allow-remote ${getUrl()} --format json`;
      const cwd = change(files('1.0.0'), files('1.1.0'));
      const { workloads } = (await run(`diff --base HEAD ${flags}`, cwd, env)).json();
      expect(workloads).toMatchObject([{ name: 'web', before: { flavor: { cpu: 1 } }, after: { flavor: { cpu: 4 } } }]);
      expect(await check(files('2.0.0'), flags, env)).toEqual(['web 8']);

      const local = { 'k/kustomization.yaml': { resources: ['api.yaml'] }, 'k/api.yaml': deployment('api', '3') };
      const fixed = await run(`fix --write . ${flags}`, write(cwd, local), { ...env, PODFIT_CACHE_DIR: scratch() });
      expect([fixed.status, summarize(fixed.json())]).toEqual([0, ['api 4', 'web 4']]);
      expect(readFileSync(join(cwd, 'k/api.yaml'), 'utf8')).toContain('cci.io');

      const entries = readdirSync(join(cache, 'downloads')).map((name) => readFileSync(join(cache, 'downloads', name)));
      const texts = entries.map((entry) => gunzipSync(entry.subarray(64)).toString());
      expect(texts.map((text) => /Chart\.yaml/.test(text) && !/s3cret|127\.0/.test(text))).toEqual([true, true, true]);
    });

    if (needsLogin)
      test('fail without it, in each command', async () => {
        const cwd = change(files('1.0.0'), files('1.1.0'));
        for (const command of ['check .', 'diff --base HEAD', 'fix --write .']) {
          const { status, stdout, stderr } = await run(`${command} --render --allow-remote ${getUrl()}`, cwd);
          expect([command, status, stdout + stderr]).toEqual([command, 2, expect.stringMatching(/401|credential/)]);
        }
      });
  });

  test("Argo CD's OCI forms are sized, or say why not", async () => {
    const url = `oci://${registries.open.host}/charts`;
    const apps = [
      argo('a-bare', url.slice('oci://'.length), '1.0.0'),
      argo('b-repeated', `${url}/web`, '1.0.0'),
      argo('c-digest', `${url}/web`, digest, { path: '.' }),
      argo('d-range', `${url}/web`, '1.*', { path: '.' }),
      argo('manifests', `${url}/manifests`, '1.0.0', { path: '.' }),
      argo('folder', `${url}/manifests`, '1.0.0', { path: 'prod' }),
    ];
    expect(await check({ 'apps.yaml': apps }, `--allow-remote ${url}`)).toEqual([
      ...['a-bare 1', 'b-repeated 1', 'c-digest 4', 'd-range 4'],
      expect.stringMatching(/^not-sized: Application manifests .* is not a Helm chart/),
      expect.stringMatching(/^not-sized: Application folder .* the folder prod of an OCI artifact/),
    ]);
  });

  test("Flux's OCI forms give the chart that Flux would take, or say why not", async () => {
    const url = `oci://${registries.open.host}/charts/web`;
    const objects = [
      fluxRelease('a-digest', { url, ref: { digest, tag: '1.0.0' } }),
      fluxRelease('b-range', { url, ref: { semver: '1.0' } }),
      fluxRelease('c-filter', { url, ref: { semver: '>= 0.0.0-0', semverFilter: '.*-rc.*' } }),
      fluxRelease('d-insecure', {
        url: `oci://${registries.plain.host}/charts/web`,
        insecure: true,
        ref: { tag: '2.0.0' },
      }),
      fluxRelease('latest', { url, ref: { tag: 'latest' } }),
      fluxRelease('no-ref', { url }),
      fluxRelease('no-match', { url, ref: { semver: '2.x', semverFilter: 'beta' } }),
    ];
    const flags = `--allow-remote ${url} --allow-remote oci://${registries.plain.host}`;
    expect(await check({ 'eu/all.yaml': objects.flat() }, flags)).toEqual([
      ...['a-digest 4', 'b-range 1', 'c-filter 2', 'd-insecure 8'],
      expect.stringMatching(/^not-sized: HelmRelease \S+latest.* HelmRelease \S+no-ref .* by the tag "latest"/),
      expect.stringMatching(/^not-sized: HelmRelease \S+no-match .* semverFilter/),
    ]);
  });

  test('a pull request that turns TLS off does not get the login', async () => {
    const headers = [];
    const server = await serve((request, response) => {
      headers.push(request.headers.authorization);
      response.statusCode = 401;
      response.setHeader('www-authenticate', 'Basic realm="test"');
    });
    const auths = { [server.host]: { auth: btoa('me:pw') } };
    const env = { HELM_REGISTRY_CONFIG: join(scratch({ 'registry.json': { auths } }), 'registry.json') };
    const spec = { url: `oci://${server.host}/web`, insecure: true, ref: { tag: '1.0.0' } };
    const [files, flags] = [{ 'eu/web.yaml': fluxRelease('web', spec) }, `--allow-remote oci://${server.host}`];
    expect(await check(files, flags, env)).toEqual([expect.stringContaining(`--allow-remote ${server.url}/web`)]);
    expect(new Set(headers)).toEqual(new Set([undefined]));
    await check(files, `${flags} --allow-remote ${server.url}`, env);
    expect(headers).toContain(`Basic ${btoa('me:pw')}`);
  });

  test('a dependency takes its locked version, and fails as in Helm if the lock is out of date', async () => {
    const parent = (version) => chart('top', { dependencies: [{ name: 'web', version, repository: site.url }] });
    const files = {
      'top/Chart.lock': { dependencies: [{ name: 'web', version: '1.0.0', repository: site.url }] },
      'top/templates/deployment.yaml': '',
    };
    const flags = `--allow-remote ${site.url}`;
    expect(await check({ ...parent('^1.0.0'), ...files }, flags)).toEqual(['release-name 1']);
    for (const each of [flags, ''])
      expect(await check({ ...parent('2.0.0'), ...files }, each)).toEqual([
        expect.stringMatching(/^error: The lock file is out of sync with the dependency web 2\.0\.0/),
      ]);
  });

  test('a version that the repository lacks is an error that names it', async () => {
    expect(await check({ 'app.yaml': argo('web', site.url, '9.0.0') }, `--allow-remote ${site.url}`)).toEqual([
      expect.stringContaining(`${site.url} has no chart web 9.0.0.`),
    ]);
  });

  describe('the cache', () => {
    const exact = () => ({ 'app.yaml': argo('web', site.url, '1.0.0') });
    const listEntries = (cache) => readdirSync(join(cache, 'downloads')).map((name) => join(cache, 'downloads', name));
    async function listRequests(files, cache, flags = '') {
      const first = site.requests.length;
      const summary = await check(files, `--allow-remote ${site.url} ${flags}`, { PODFIT_CACHE_DIR: cache });
      return [summary, site.requests.slice(first).sort()];
    }
    const DOWNLOADED = [['web 1'], ['/index.yaml', '/web-1.0.0.tgz']];

    test('leaves a second run no request for exact versions, and the first one index', async () => {
      const versions = ['1.0.0', '1.1.0', '2.0.0'];
      const [cache, files] = [scratch(), { 'apps.yaml': versions.map((each) => argo(`v${each}`, site.url, each)) }];
      const sizes = ['v1.0.0 1', 'v1.1.0 4', 'v2.0.0 8'];
      const archives = versions.map((each) => `/web-${each}.tgz`);
      expect(await listRequests(files, cache)).toEqual([sizes, ['/index.yaml', ...archives]]);
      expect(await listRequests(files, cache)).toEqual([sizes, []]);
      expect(statSync(listEntries(cache)[0]).mode & 0o077).toBe(0);
    });

    test('serves a tag and a digest of a registry without asking it', async () => {
      const url = `oci://${registries.open.host}/charts/web`;
      const files = { 'apps.yaml': [argo('a', url, '1.0.0'), argo('b', url, digest)] };
      const env = { PODFIT_CACHE_DIR: scratch() };
      await check(files, `--allow-remote ${url}`, env);
      const requests = registries.open.countRequests();
      expect(await check(files, `--allow-remote ${url}`, env)).toEqual(['a 1', 'b 4']);
      expect([requests > 0, registries.open.countRequests()]).toEqual([true, requests]);
    });

    test('resolves a range again in each run, but once for both sides of a diff', async () => {
      const cwd = committed(repository({ 'app.yaml': argo('web', site.url, '1.*') }));
      const env = { PODFIT_CACHE_DIR: scratch() };
      for (let round = 0; round < 2; round++) {
        const first = site.requests.length;
        await run(`diff --base HEAD --render --allow-remote ${site.url}`, cwd, env);
        expect(site.requests.slice(first)).toEqual(['/index.yaml', '/web-1.1.0.tgz']);
      }
    });

    test('serves only addresses that the run allows, and is bypassed by --no-cache', async () => {
      const cache = scratch();
      await listRequests(exact(), cache, '--no-cache');
      expect(readdirSync(cache)).toEqual([]);
      await listRequests(exact(), cache);
      expect(await check(exact(), '', { PODFIT_CACHE_DIR: cache })).toEqual([expect.stringMatching(/^not-sized/)]);
      expect(await listRequests(exact(), cache, '--no-cache')).toEqual(DOWNLOADED);
    });

    test('replaces an entry that is cut short, or that belongs to another address', async () => {
      const [cache, other] = [scratch(), scratch()];
      await listRequests(exact(), cache);
      await listRequests({ 'app.yaml': argo('web', site.url, '2.0.0') }, other);
      const [entry] = listEntries(cache);
      truncateSync(entry, 200);
      expect(await listRequests(exact(), cache)).toEqual(DOWNLOADED);
      writeFileSync(entry, readFileSync(listEntries(other)[0]));
      expect(await listRequests(exact(), cache)).toEqual(DOWNLOADED);
      expect(await listRequests(exact(), cache)).toEqual([['web 1'], []]);
    });

    test('can be filled by several runs at once', async () => {
      const [cache, cwd] = [scratch(), repository(exact())];
      const args = [COMMAND, 'check', '.', '--render', '--allow-remote', site.url];
      const env = { ...process.env, ...baseEnv, PODFIT_CACHE_DIR: cache };
      await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, args, { cwd, env })));
      expect([listEntries(cache).length, await listRequests(cwd, cache)]).toEqual([1, [['web 1'], []]]);
    });

    test('need not be writable', async () => {
      const env = { PODFIT_CACHE_DIR: join(scratch({ file: '' }), 'file') };
      const { status, stderr } = await run(`check . --render --allow-remote ${site.url}`, repository(exact()), env);
      expect([status, stderr]).toEqual([0, expect.stringContaining('Downloads are not kept')]);
    });

    test('may lie in the checkout, unless a commit has put files there', async () => {
      const cwd = committed(repository(exact()));
      await listRequests(cwd, '.cache');
      expect(await listRequests(cwd, '.cache')).toEqual([['web 1'], []]);
      expect(await listRequests(committed(cwd), '.cache')).toEqual(DOWNLOADED);
    });

    test('drops what has not been used for a month, and no file of anyone else', async () => {
      const cache = scratch({ [`downloads/${'0'.repeat(64)}`]: '', 'downloads/notes.txt': '' });
      for (const file of listEntries(cache)) utimesSync(file, 0, 0);
      await listRequests(exact(), cache);
      expect(listEntries(cache).map((file) => statSync(file).size > 0)).toEqual([true, false]);
    });
  });

  describe('from git', () => {
    let url, commits;
    beforeAll(() => {
      const remote = repository({});
      commits = ['v1.0.0', 'v1.2.0', 'v2.0.0'].map((tag, index) => {
        committed(write(remote, { 'app/web.yaml': deployment('web', String(2 ** index)) }));
        git(remote, 'tag', '--annotate', '--message', tag, tag);
        return String(git(remote, 'rev-parse', 'HEAD')).trim();
      });
      url = `file://${remote}`;
    });
    const source = (revision) => ({ 'app.yaml': argo('web', url, revision, { path: 'app' }) });

    test.each([
      ['a tag', () => 'v1.0.0', 'web 1'],
      ['a branch', () => 'main', 'web 4'],
      ['a range of tags', () => '>=1.0, <2', 'web 2'],
      ['a commit', () => commits[0], 'web 1'],
      ['a short hash', () => commits[1].slice(0, 8), 'web 2'],
      ['a range that only Go reads', () => '!=1.0.0', expect.stringMatching(/^not-sized: /)],
      ['a tag that does not exist', () => 'v9', expect.stringMatching(/^error: .* has no branch, tag or commit/)],
    ])('%s', async (_, getRevision, expected) => {
      expect(await check(source(getRevision()), `--allow-remote ${url}`)).toEqual([expected]);
    });

    test("Flux's semver takes the highest tag", async () => {
      const sourceRef = { kind: 'GitRepository', name: 'other' };
      const objects = [
        flux('GitRepository', 'other', { url, ref: { semver: '1' } }),
        flux('Kustomization', 'web', { sourceRef, path: 'app' }),
      ];
      expect(await check({ 'eu/all.yaml': objects }, `--allow-remote ${url}`)).toEqual(['web 2']);
    });

    test('a tag that moves is followed, and a commit is served without the repository', async () => {
      const remote = committed(repository({ 'app/web.yaml': deployment('web', '1') }));
      const [env, first] = [{ PODFIT_CACHE_DIR: scratch() }, String(git(remote, 'rev-parse', 'HEAD')).trim()];
      const checkAt = (revision) =>
        check(
          { 'app.yaml': argo('web', `file://${remote}`, revision, { path: 'app' }) },
          `--allow-remote file://${remote}`,
          env,
        );
      git(remote, 'tag', 'stable');
      expect(await checkAt('stable')).toEqual(['web 1']);
      git(committed(write(remote, { 'app/web.yaml': deployment('web', '2') })), 'tag', '--force', 'stable');
      expect(await checkAt('stable')).toEqual(['web 2']);
      write(remote, { '.git': null });
      expect(await checkAt(first)).toEqual(['web 1']);
    });
  });

  describe('the missing prefixes', () => {
    const files = () => ({
      'apps.yaml': [argo('a', site.url, '1.0.0'), argo('b', `oci://${registries.open.host}/charts`, '1.1.0')],
      'more.yaml': argo('c', `${site.url}/`, '2.0.0'),
    });

    test('are listed before the summary, in a form that --allow-remote-file reads', async () => {
      const cwd = repository(files());
      const prefixes = [site.url, `oci://${registries.open.host}/charts`];
      const paragraphs = (await run('check . --render', cwd)).stdout.split('\n\n');
      expect(paragraphs.at(-2).split('\n').slice(-2)).toEqual(prefixes);
      expect((await run('check . --render --format json', cwd)).json().missingPrefixes).toEqual(prefixes);
      expect((await run('check . --render --format markdown', cwd)).stdout).toContain(`\n    ${prefixes[1]}\n`);
      const file = join(scratch({ list: `# Trusted\r\n\r\n${prefixes[0]} # charts\r\n  ${prefixes[1]}` }), 'list');
      expect(await check(cwd, `--allow-remote-file ${file}`)).toEqual(['a 1', 'b 4', 'c 8']);
    });

    test.each([
      ['is missing', {}, /^podfit: list: /],
      ['has two on a line', { list: '\nhttps://a.test https://b.test' }, /list:2: Give one address prefix/],
    ])('a file that %s is an error', async (_, content, message) => {
      const { status, stderr } = await run('check . --render --allow-remote-file list', repository(content));
      expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    });
  });
});
