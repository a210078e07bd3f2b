import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import schema from '../../../../policies/settings/podfit.schema.json';
import { loadSettings } from '../../../../packs/settings/settings-file';
import { configure } from '../../../../policies/settings/config';
import { PLATFORMS } from '../../../../policies/platforms';
import { ROOT } from '../../../../scripts/engine';
import { podfit } from '../../../support/cli';
import { run } from '../../../support/install';
import { scratch } from '../../../support/tools';

test('podfit.yaml has the defaults, points at the schema, and is valid with every example uncommented', async () => {
  const cwd = scratch({ 'cluster/namespaces.yaml': '' });
  const file = join(cwd, 'podfit.yaml');
  expect((await podfit('init', { cwd })).status).toBe(0);
  const text = readFileSync(file, 'utf8');
  expect(configure(loadSettings(file))).toEqual(configure({ kubernetesVersion: configure().cluster.version }));
  expect(JSON.parse(readFileSync(join(cwd, /\$schema=(.*)/.exec(text)[1]), 'utf8'))).toEqual(schema);
  writeFileSync(file, text.replace(/^(#.*\n){2}/, '').replace(/^# /gm, ''));
  // A platform's own key has its example in the file that init writes for that platform.
  const common = Object.keys(schema.properties).filter((key) => !PLATFORMS.some(({ profile }) => profile.id === key));
  expect(Object.keys(loadSettings(file)).sort()).toEqual(common.sort());
});

test.each([
  ['init', 'podfit.yaml'],
  ['init --pack . --name acme', 'package.json'],
])('`%s` overwrites nothing, and then writes nothing', async (args, existing) => {
  const cwd = scratch({ [existing]: 'mine' });
  expect(await podfit(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(existing) });
  expect([readdirSync(cwd), readFileSync(join(cwd, existing), 'utf8')]).toEqual([[existing], 'mine']);
});

test.each(['init --pack p', 'init --pack p --name a/b', 'init --name acme', 'init --pack p --bundle'])(
  '`%s` is exit 2',
  async (args) => {
    const cwd = scratch();
    expect([(await podfit(args, { cwd })).status, readdirSync(cwd)]).toEqual([2, []]);
  },
);

test('--bundle writes a deleted copy of podfit again', async () => {
  const cwd = scratch();
  await podfit('init --pack p --name acme', { cwd });
  expect((await podfit('init --pack p --bundle', { cwd })).stderr).toContain('Delete it first');
  rmSync(join(cwd, 'p/podfit'), { recursive: true });
  expect([
    (await podfit('init --pack p --bundle', { cwd })).status,
    existsSync(join(cwd, 'p/podfit/packs/index.js')),
  ]).toEqual([0, true]);
});

test('--bundle gives the command for a dependency that an older pack lacks, and leaves its package.json alone', async () => {
  const cwd = scratch();
  await podfit('init --pack . --name acme', { cwd });
  const upgrade = async () => {
    rmSync(join(cwd, 'podfit'), { recursive: true });
    return (await podfit('init --pack . --bundle', { cwd })).stdout;
  };
  expect(await upgrade()).not.toContain('warning');
  const older = readFileSync(join(cwd, 'package.json'), 'utf8').replace(/,\s+"yaml": .*/, '');
  writeFileSync(join(cwd, 'package.json'), older);
  expect(await upgrade()).toMatch(/does not list yaml, .*\n.*npm install '?yaml@\^2[\d.]+'?\)\n$/);
  expect(readFileSync(join(cwd, 'package.json'), 'utf8')).toBe(older);
});

test("a pack's copy of podfit has no command, and every file that its code requires", async () => {
  const cwd = scratch();
  await podfit('init --pack . --name acme', { cwd });
  expect(readdirSync(join(cwd, 'podfit/packs'))).toEqual(expect.arrayContaining(['render', 'scan']));
  expect(readdirSync(join(cwd, 'podfit/packs'))).not.toContain('cli');
  const files = readdirSync(join(cwd, 'podfit'), { recursive: true }).map((name) => join(cwd, 'podfit', name));
  const required = files
    .filter((file) => file.endsWith('.js'))
    .flatMap((file) =>
      [...readFileSync(file, 'utf8').matchAll(/require\(["'](\.[^"']*)/g)].map(([, path]) => join(file, '..', path)),
    );
  expect(required.length).toBeGreaterThan(100);
  expect(required.filter((path) => !existsSync(path) && !existsSync(`${path}.js`))).toEqual([]);
});

test.each(['index.js', 'package.json', 'PulumiPolicy.yaml', 'README.md'])(
  '%s of examples/org-pack is as init writes it',
  async (name) => {
    const cwd = scratch();
    await podfit('init --pack . --name acme-cci', { cwd });
    expect(readFileSync(join(ROOT, 'examples/org-pack', name), 'utf8')).toBe(readFileSync(join(cwd, name), 'utf8'));
  },
);

describe("a file of the organisation's own", () => {
  const OWN = { 'p/owners.json': '{}', 'p/rules/team.js': '' };
  const published = (cwd) =>
    JSON.parse(run(join(cwd, 'p'), 'npm', 'pack', '--dry-run', '--json'))[0].files.map(({ path }) => path);
  const NEEDED = ['owners.json', 'rules/team.js', 'PulumiPolicy.yaml', 'podfit.yaml', 'podfit/packs/index.js'];

  test('is published, unless git ignores it', async () => {
    const cwd = scratch({ ...OWN, 'p/.env': 'TOKEN=1' });
    await podfit('init --pack p --name acme', { cwd });
    appendFileSync(join(cwd, 'p/.gitignore'), '.env\n');
    const files = published(cwd);
    expect(files).toEqual(expect.arrayContaining(NEEDED));
    expect(files).not.toContain('.env');
  });

  test('--bundle names it where a list of files leaves it out, with a command that fixes that', async () => {
    const files = ['podfit.yaml', 'PulumiPolicy.yaml', 'podfit'];
    const pack = { 'p/PulumiPolicy.yaml': '', 'p/podfit.yaml': '' };
    const cwd = scratch({ ...OWN, ...pack, 'p/package.json': { name: 'acme', version: '1.0.0', files } });
    const { status, stdout } = await podfit('init --pack p --bundle', { cwd });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/warning: .*such as owners\.json, rules\./)]);
    run(cwd, 'sh', '-c', stdout.trim().split('\n').at(-1));
    expect(published(cwd)).toEqual(expect.arrayContaining(NEEDED));
    rmSync(join(cwd, 'p/podfit'), { recursive: true });
    expect((await podfit('init --pack p --bundle', { cwd })).stdout).not.toContain('list of "files"');
  });
});
