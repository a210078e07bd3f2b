import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { yaml } from '../support/cli';
import { npmInstall, packTarball, run } from '../support/install';
import { container, deployment } from '../support/pods';
import { newStack, summary } from '../support/pulumi';
import { describeWithPulumi, scratch } from '../support/tools';

// For each release: what its `podfit init` wrote, and a program with what it printed then. Never bring these up to date.
// 0.1.0 is 64a9e15. fece459 carried the same version number, so its folder is named by the commit.
const RELEASES = ['0.1.0', 'fece459'];
const FIXTURES = join(__dirname, 'fixtures');
const INSTALL_MS = 900_000;

const project = scratch({ 'package.json': { name: 'consumer', private: true } });
const podfit = (cwd, ...args) => run(cwd, join(project, 'node_modules/.bin/podfit'), ...args);
const read = (...path) => readFileSync(join(...path), 'utf8');
const withExamples = (settings) => settings.replace(/^(#.*\n){2}/, '').replace(/^( *)# /gm, '$1');

/** A project that has podfit installed, with the settings and the program of a release. */
function projectOf(release) {
  const cwd = scratch({ 'web.yaml': yaml(deployment([container('6/14Gi')])) });
  symlinkSync(join(project, 'node_modules'), join(cwd, 'node_modules'));
  for (const folder of ['settings', 'program']) cpSync(join(FIXTURES, release, folder), cwd, { recursive: true });
  return cwd;
}

function compile(cwd, ...files) {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  return run(cwd, process.execPath, tsc, '--strict', '--target', 'es2022', '--module', 'node16', ...files);
}

beforeAll(() => void npmInstall(project, packTarball()), INSTALL_MS);

describe.each(RELEASES)('a podfit.yaml of %s', (release) => {
  test('still works, and the schema that it names is there', () => {
    const cwd = projectOf(release);
    expect(podfit(cwd, 'check', 'web.yaml')).toContain('Total billed: 8 vCPU / 16 GiB');
    const [, schema] = /\$schema=(.*)/.exec(read(cwd, 'podfit.yaml'));
    expect(JSON.parse(read(cwd, schema)).properties).toHaveProperty('maxFlavor');
  });

  test('opens whole with every example uncommented', () => {
    const text = withExamples(read(FIXTURES, release, 'settings', 'podfit.yaml'));
    const cwd = scratch({
      'podfit.yaml': text,
      // The example of a Fargate profile selects this namespace and label.
      'web.yaml': yaml(deployment([container('1500m/3Gi')], { namespace: 'shop-eu', labels: { tier: 'web' } })),
      'cluster/shop.yaml': yaml({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'shop' } }),
    });
    const flags = text.includes('\nrender: true') ? ['--no-render'] : [];
    const { totals } = JSON.parse(podfit(cwd, 'check', 'web.yaml', '--format', 'json', ...flags));
    expect(totals).toMatchObject({ cpu: 2, memoryGiB: 4, monthlyCost: { amount: 73, currency: 'USD' } });
    const script = 'Object.keys(require("podfit").loadSettings(process.argv[1])).join()';
    const keys = run(project, process.execPath, '-p', script, join(cwd, 'podfit.yaml')).trim().split(',');
    expect(keys).toEqual(expect.arrayContaining(text.match(/^\w+(?=:)/gm)));
  });
});

describe('a program with a custom rule compiles under strict, and reads what it read', () => {
  test('in 0.1.0', () => {
    const cwd = projectOf('0.1.0');
    expect(compile(cwd, 'main.ts')).toBe('');
    expect(run(cwd, process.execPath, 'main.js')).toBe(read(cwd, 'output.txt'));
  });

  test('in fece459', () => {
    const cwd = projectOf('fece459');
    expect(compile(cwd, 'main.ts', 'types.ts')).toBe('');
    expect(JSON.parse(run(cwd, process.execPath, 'main.js'))).toMatchObject(JSON.parse(read(cwd, 'output.json')));
  });
});

describe.each(RELEASES)('a pack of %s, upgraded as its README says', (release) => {
  const pack = scratch();
  const stored = (name) => read(FIXTURES, release, 'pack', name);

  beforeAll(() => {
    // The fixture is the pack with its copy of podfit deleted.
    cpSync(join(FIXTURES, release, 'pack'), pack, { recursive: true });
    podfit(pack, 'init', '--pack', '.', '--bundle');
    npmInstall(pack, '--ignore-scripts');
  }, INSTALL_MS);

  test("keeps the organisation's files, and passes its own test with the dependencies that it had", () => {
    const names = ['package.json', 'index.js', 'settings.js', 'podfit.yaml', 'PulumiPolicy.yaml'];
    expect(names.map((name) => read(pack, name))).toEqual(names.map(stored));
    expect(run(pack, process.execPath, '--test', '--test-reporter=tap', 'pack.test.js')).toContain('# pass 2');
  });

  test('has the pack, the types and the schema where its files look for them', () => {
    const script = 'typeof require("./podfit/packs/pulumi/start-pack").startPack';
    expect(run(pack, process.execPath, '-p', script)).toBe('function\n');
    expect(read(pack, 'podfit/packs/index.d.ts')).toMatch(/\bRule\b/);
    const [, schema] = /\$schema=(.*)/.exec(stored('podfit.yaml'));
    expect(JSON.parse(read(pack, schema)).properties).toHaveProperty('maxFlavor');
  });

  describeWithPulumi('under a real preview', () => {
    test('applies flavors, and enforces its settings and its own rule', async () => {
      const rule = `{ id: 'ours', level: 'warning', description: 'Ours.', check: ({ need }) => need.cpu > 8000n ? [{ message: 'Large.' }] : [] }`;
      writeFileSync(join(pack, 'settings.js'), stored('settings.js').replace('= [];', `= [${rule}];`));
      writeFileSync(join(pack, 'podfit.yaml'), `${stored('podfit.yaml')}maxFlavor: { cpu: 8 }\n`);
      const objects = [deployment([container('6/14Gi')]), deployment([container('16/30Gi')], { name: 'large' })];
      const result = await newStack().preview(objects, { pack });
      expect(result.remediated).toContain('web');
      expect(summary(result)).toEqual(['large flavor-cap mandatory', 'large ours advisory']);
    });
  });
});
