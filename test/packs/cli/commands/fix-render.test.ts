import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  flux,
  git,
  repository,
  THIS_SOURCE,
} from '../../../support/render';
import { scratch } from '../../../support/tools';

const SIZE = 'resource.cci.io/size';
const base = (cpu, more = {}) => ({
  'base/kustomization.yaml': { resources: ['web.yaml', ...Object.keys(more)] },
  'base/web.yaml': `# Ours\n${yaml(deployment('web', cpu))}`,
  ...Object.fromEntries(Object.entries(more).map(([name, content]) => [`base/${name}`, content])),
});
const overlay = (name, more = {}) => ({
  [`${name}/kustomization.yaml`]: { namespace: name, resources: ['../base'], ...more },
});
const patched = (name, patch, target?) => ({
  ...overlay(name, { patches: [{ path: 'patch.yaml', ...(target && { target }) }] }),
  [`${name}/patch.yaml`]: yaml(patch),
});
const WEB = { kind: 'Deployment', name: 'web' };
const withPod = (spec) => ({ ...cpuPatch('web', '1'), spec: { template: { spec } } });

/** Runs fix on a repository of the files, and returns the files that it changed. */
async function fix(files, flags, { from = '.', prepare = () => {} } = {}) {
  const root = repository(files);
  prepare(root);
  git(root, 'add', '.');
  const TMPDIR = scratch();
  const again = (more) => podfit(more, { cwd: join(root, from), env: { TMPDIR } });
  const run = await again(`fix ${flags}`);
  expect(readdirSync(TMPDIR)).toEqual([]);
  const changed = String(git(root, 'ls-files', '--modified', '--others'))
    .split('\n')
    .filter(Boolean);
  return { ...run, changed, again, read: (file) => readFileSync(join(root, file), 'utf8') };
}

describe('without --render', () => {
  const flags = '--write --apply pin';
  const patches = [{ target: WEB, patch: yaml(cpuPatch('web', '9')) }];

  test.each([
    ['patches its resources', patched('prod', cpuPatch('web', '9')), '.'],
    ['lies beside the path', patched('prod', cpuPatch('web', '9')), 'base/web.yaml'],
    ['adds a container', patched('prod', cpuPatch('web', '1', 'proxy')), '.'],
    [
      'turns a mesh on',
      patched('prod', {
        ...cpuPatch('web', '1'),
        spec: { template: { metadata: { labels: { 'sidecar.istio.io/inject': 'true' } } } },
      }),
      '.',
    ],
    ['pins it', overlay('prod', { commonAnnotations: { 'resource.cci.io/pod-size-specs': '16.00_32.0' } }), '.'],
    ['is a Flux Kustomization', { 'prod/app.yaml': flux('Kustomization', 'app', { path: './base', patches }) }, 'base'],
    ['is an Application', { 'prod/app.yaml': application('app', { path: 'base', kustomize: { patches } }) }, 'base'],
  ])('a base is not edited where an overlay %s', async (_, files, path) => {
    const { status, changed, stderr } = await fix({ ...base('5'), ...files }, `${flags} ${path}`);
    expect([status, changed]).toEqual([0, []]);
    expect(stderr).toMatch(/Deployment web is not edited: prod\/\w+\.yaml .*--render/);
  });

  test.each([
    ['sets its namespace and replicas', overlay('prod', { replicas: [{ name: 'web', count: 3 }] })],
    ['patches the image of its container', patched('prod', withPod({ containers: [{ name: 'app', image: 'new' }] }))],
    ['patches another workload', patched('prod', cpuPatch('other', '9'))],
  ])('a base is edited where an overlay %s', async (_, files) => {
    expect((await fix({ ...base('5'), ...files }, `${flags} .`)).changed).toEqual(['base/web.yaml']);
  });

  test('--rule skips such a base too', async () => {
    const { changed, stderr } = await fix(
      { ...base('33'), ...patched('prod', cpuPatch('web', '9')) },
      '--write --rule large-instance-opt-in base',
    );
    expect([changed, stderr]).toEqual([
      [],
      expect.stringMatching(/keeps its large-instance-opt-in: prod\/patch\.yaml .*--render/),
    ]);
  });
});

describeWithRenderers('fix --render', () => {
  const flags = '--write --render';
  const agreeing = { ...base('5'), ...overlay('dev', { namePrefix: 'dev-' }), ...overlay('prod') };

  test('writes a flavor once for all its targets, keeps the rest, and changes nothing the second time', async () => {
    const { status, changed, stderr, read, again } = await fix(
      { ...agreeing, 'plain.yaml': deployment('plain', '5') },
      `${flags} .`,
    );
    expect([status, changed]).toEqual([0, ['base/web.yaml', 'plain.yaml']]);
    expect(read('base/web.yaml').replace(/ +annotations:\n.*cci\.io\/size.*\n/, '')).toBe(agreeing['base/web.yaml']);
    expect(stderr).toContain('Edited 2 workloads in 2 files');
    expect((await again(`fix ${flags} .`)).stderr).toContain('Edited 0 workloads');
  });

  test('without --write it names the files, and neither changes nor prints them', async () => {
    const { changed, stdout, stderr } = await fix(agreeing, '--render');
    expect([changed, stdout, stderr]).toEqual([
      [],
      '',
      expect.stringMatching(/Would edit 1 workload.*base\/web\.yaml[^]*--write/),
    ]);
  });

  test('the setting render holds with --write, and leaves a filter as it is', async () => {
    const files = { ...base('1'), ...patched('prod', cpuPatch('web', '5')), 'podfit.yaml': { render: true } };
    const { changed, again } = await fix(files, '--write .');
    expect([changed, (await again('fix base/web.yaml')).stdout]).toEqual([
      ['base/web.yaml'],
      expect.stringContaining('kind: Deployment'),
    ]);
  });

  test('writes the flavor that is deployed, and not that of the base', async () => {
    const { read } = await fix({ ...base('1'), ...patched('prod', cpuPatch('web', '5')) }, `${flags} .`);
    expect(read('base/web.yaml')).toContain(`${SIZE}: "8.00_8.0"`);
  });

  test.each([
    ['.', '.'],
    ['--target dev .', '.'],
    ['--exclude prod .', '.'],
    ['base', '.'],
    ['.', 'dev'],
  ])('skips a base whose targets differ, asked for %s in %s', async (paths, from) => {
    const { status, changed, stderr } = await fix(
      { ...agreeing, ...patched('prod', cpuPatch('web', '9')) },
      `${flags} ${paths}`,
      { from },
    );
    expect([status, changed]).toEqual([0, []]);
    expect(
      stderr.match(/Deployment web is not edited: its targets differ \(8 vCPU.*; 16 vCPU.* in (\.\.\/)?prod\)/g),
    ).toHaveLength(1);
  });

  test('edits nothing of a target that was not asked for', async () => {
    expect((await fix({ ...agreeing, 'other/plain.yaml': deployment('plain', '5') }, `${flags} prod`)).changed).toEqual(
      ['base/web.yaml'],
    );
  });

  const replacements = [
    {
      source: { ...WEB, fieldPath: 'spec.template.metadata' },
      targets: [{ select: { kind: 'Job' }, fieldPaths: ['spec.template.metadata'] }],
    },
  ];
  const job = { apiVersion: 'batch/v1', kind: 'Job', metadata: { name: 'once' }, spec: deployment('once', '1').spec };
  const kustomize = { patches: [{ patch: yaml(cpuPatch('web', '8')) }] };
  const forEachCluster = {
    ...application('all', {}),
    kind: 'ApplicationSet',
    spec: { generators: [{ clusters: {} }], template: application('{{name}}', { path: 'base', kustomize }) },
  };
  const ofUpstream = application('web', { repoURL: 'https://git.example.test/up/stream', path: 'base', kustomize });
  const operations = (op, value) => patched('prod', [{ op, path: '/spec/template/metadata', value }], WEB);
  test.each([
    ['a patch would drop the edit', operations('replace', { labels: { app: 'web' } }), 'prod would override the edit'],
    ['a patch would fail on it', operations('test', { labels: { app: 'web' } }), 'prod would no longer render'],
    [
      'it would be copied',
      { ...overlay('prod', { resources: ['../base', 'job.yaml'], replacements }), 'prod/job.yaml': job },
      'also change Job once in prod',
    ],
    ['a target of it does not render', overlay('prod', { resources: ['../base', 'missing.yaml'] }), 'prod may use it'],
    ['an ApplicationSet that needs a cluster patches it', { 'all.yaml': forEachCluster }, 'all.yaml may change'],
    ['an Application of the upstream patches it', { 'app.yaml': ofUpstream }, 'app.yaml may change'],
    ['a kustomization cannot be read', { 'prod/kustomization.yaml': 'resources: [../base' }, 'prod may use it'],
    [
      'a Component of a target is remote',
      overlay('prod', { components: ['https://git.example.test/parts//big'] }),
      'prod uses it, and is not rendered whole',
    ],
  ])('skips a source, and no other, where %s', async (_, files, reason) => {
    const { changed, stderr } = await fix(
      { ...agreeing, ...files, 'plain.yaml': deployment('plain', '5') },
      `${flags} .`,
    );
    expect([changed, stderr]).toEqual([['plain.yaml'], expect.stringContaining(reason)]);
  });

  test('points a chart to the post-renderer, and ignores its random password', async () => {
    const secret = 'apiVersion: v1\nkind: Secret\nmetadata: { name: key }\nstringData: { key: {{ randAlpha 20 }} }\n';
    const files = {
      ...agreeing,
      ...chart('chart'),
      'chart/values.yaml': { cpu: 5 },
      'chart/templates/key.yaml': secret,
    };
    const { changed, stderr } = await fix(files, `${flags} .`);
    expect([changed, stderr]).toEqual([
      ['base/web.yaml'],
      expect.stringMatching(/^chart\/templates\/deployment\.yaml: .* is not edited.*post-render/),
    ]);
  });

  test('writes through no link that leaves the repository', async () => {
    const outside = join(scratch({ 'web.yaml': yaml(deployment('far', '5')) }), 'web.yaml');
    await fix(agreeing, `${flags} .`, { prepare: (root) => symlinkSync(outside, join(root, 'far.yaml')) });
    expect(readFileSync(outside, 'utf8')).not.toContain(SIZE);
  });

  describe('with --rule', () => {
    const rule = `${flags} --rule large-instance-opt-in`;
    const shared = { ...base('33'), ...overlay('dev'), ...overlay('prod') };

    test('fixes a base where all its targets need the same fix, and then writes the flavor', async () => {
      const run = await fix(shared, `${rule} --format json .`);
      expect([run.status, run.changed]).toEqual([0, ['base/web.yaml']]);
      expect(run.read('base/web.yaml')).toMatch(/cci\.io\/size: "32\.00_[^]*cpu: '32'/);
      expect(run.json().workloads.map(({ target, mended }) => [target, mended.waysOut.length])).toEqual([
        ['dev', 1],
        ['prod', 1],
      ]);
    });

    test.each([
      ['a merge patch', patched('prod', cpuPatch('web', '33'))],
      [
        'a JSON patch',
        patched(
          'prod',
          [{ op: 'replace', path: '/spec/template/spec/containers/0/resources/requests/cpu', value: '33' }],
          WEB,
        ),
      ],
    ])('fixes the quantity in %s that sets it', async (_, files) => {
      const { status, changed, read } = await fix({ ...base('1'), ...overlay('dev'), ...files }, `${rule} .`);
      expect([status, changed, read('prod/patch.yaml')]).toEqual([
        0,
        ['prod/patch.yaml'],
        files['prod/patch.yaml'].replace('33', '32'),
      ]);
    });

    test('finds the container in its source, though a patch has put another before it', async () => {
      const { status, read } = await fix(
        { ...base('32'), ...patched('prod', cpuPatch('web', '1', 'proxy')) },
        `${rule} .`,
      );
      expect([status, read('base/web.yaml')]).toEqual([0, expect.stringContaining("cpu: '31'")]);
    });

    test.each([
      [
        'a target that has no such finding',
        { ...shared, ...base('32'), ...patched('prod', cpuPatch('web', '1', 'proxy')) },
        '.',
        'also change Deployment web in dev',
      ],
      ['a target that was not asked for', shared, '--target prod .', 'also change Deployment web in dev'],
      [
        'a target that needs another cut',
        { ...shared, ...patched('prod', cpuPatch('web', '1', 'proxy')) },
        '.',
        'dev and prod need different changes',
      ],
    ])('skips a base that is shared with %s', async (_, files, paths, reason) => {
      const { status, changed, stderr } = await fix(files, `${rule} ${paths}`);
      expect([status, changed, stderr]).toEqual([1, [], expect.stringContaining(reason)]);
      expect(stderr).not.toContain('[fix]');
    });

    test("leaves a variable of Flux's as it is", async () => {
      const app = flux('Kustomization', 'app', { path: './base', postBuild: { substitute: { CPU: '33' } } });
      const { status, changed, stderr } = await fix({ ...base('${CPU}'), 'clusters/prod/app.yaml': app }, `${rule} .`);
      expect([status, changed, stderr]).toEqual([
        1,
        [],
        expect.stringContaining('requests.cpu is not written as a plain value'),
      ]);
    });
  });
});

describeWithRenderers('a chart that fix --render leaves', () => {
  const files = { ...chart('chart'), 'chart/values.yaml': { cpu: '5' } };

  test('is sent to the post-renderer', async () => {
    expect((await fix(files, '--write --render .')).stderr).toContain('see podfit post-render --help');
  });

  test('gets the edit spelt out under Flux, which runs none', async () => {
    const release = flux('HelmRelease', 'web', { chart: { spec: { chart: 'chart', sourceRef: THIS_SOURCE } } });
    const { changed, stderr } = await fix({ ...files, 'clusters/prod/web.yaml': release }, '--write --render .');
    expect([changed, stderr.includes('--help')]).toEqual([[], false]);
    expect(stderr.replace(/\s+/g, ' ')).toMatch(
      /postRenderers of HelmRelease flux-system\/web, set .*resource\.cci\.io\//,
    );
  });
});
