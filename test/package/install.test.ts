import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { peerDependencies } from '../../package.json';
import { ROOT } from '../../scripts/engine';
import { yaml } from '../support/cli';
import { npmInstall, packTarball, run, snapshot } from '../support/install';
import { container, deployment } from '../support/pods';
import { newStack, summary } from '../support/pulumi';
import { describeWithPulumi, scratch } from '../support/tools';

const INSTALL_MS = 900_000;
const upgraded = deployment([container('6/14Gi')]);
const large = deployment([container('33/96Gi')], { name: 'large' });

const FILES = {
  'package.json': { name: 'consumer', private: true },
  'web.yaml': yaml(upgraded),
  'synth.mjs': `
    import { ApiObject, App, Chart } from 'cdk8s';
    import { evaluate } from 'podfit';
    import { PodfitAspect } from 'podfit/cdk8s';
    import { podfitPolicies } from 'podfit/pulumi';
    const object = ${JSON.stringify(upgraded)};
    const app = new App();
    PodfitAspect.attach(app);
    new ApiObject(new Chart(app, 'shop'), 'web', object);
    console.log(evaluate(object).totals.cpu, podfitPolicies()[0].name, app.synthYaml());`,
  'engine.ts': `
    import { evaluate, type Rule } from 'podfit';
    const rule: Rule = { id: 'ours', level: 'error', description: 'Ours.', check: ({ flavor }) => (flavor ? [] : [{ message: 'None.' }]) };
    export const cpu: number = evaluate({}, { customRules: [rule] }).totals.cpu;
    // @ts-expect-error the settings are typed
    evaluate({}, { apply: 'always' });`,
  'hosts.ts': `
    import { App } from 'cdk8s';
    import { PodfitAspect } from 'podfit/cdk8s';
    import { podfitPolicies } from 'podfit/pulumi';
    export const count: number = PodfitAspect.attach(new App()).report().workloads.length + podfitPolicies().length;`,
};

let packed;
const tarball = () => (packed ??= packTarball());

describe.each([
  ['npm pack', tarball],
  ['a git URL', () => `git+${pathToFileURL(snapshot()).href}`],
])('installed from %s', (_, source) => {
  const project = scratch(FILES);
  const installed = join(project, 'node_modules', 'podfit');
  const typecheck = (...args) =>
    run(
      project,
      process.execPath,
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--target',
      'es2022',
      ...args,
    );
  beforeAll(() => void npmInstall(project, source()), INSTALL_MS);

  test('it brings no tests, no tools, and neither Pulumi nor cdk8s', () => {
    expect(readdirSync(installed).sort()).toEqual(['README.md', 'dist', 'docs', 'examples', 'package.json', 'packs']);
    expect(readdirSync(join(installed, 'dist'))).toEqual(['packs', 'policies']);
    expect(
      ['@pulumi', 'cdk8s', 'constructs'].filter((name) => existsSync(join(project, 'node_modules', name))),
    ).toEqual([]);
  });

  test('the command checks and fixes', () => {
    const podfit = (...args) => run(project, join(project, 'node_modules/.bin/podfit'), ...args);
    expect(podfit('check', 'web.yaml')).toContain('Total billed: 8 vCPU / 16 GiB');
    expect(podfit('fix', 'web.yaml')).toContain('8.00_16.0');
  });

  test("the engine's types hold without the hosts", () => {
    expect(typecheck('--module', 'node16', 'engine.ts')).toBe('');
  });

  describe('with the hosts beside it', () => {
    beforeAll(
      () =>
        void npmInstall(
          project,
          '--ignore-scripts',
          '@pulumi/policy@1.21.0',
          '@pulumi/pulumi@3.248.0',
          'cdk8s@2',
          'constructs@10',
        ),
      INSTALL_MS,
    );

    test('an ES module uses the aspect', () => {
      expect(run(project, process.execPath, 'synth.mjs')).toMatch(
        /^8 apply-flavor [^]*resource\.cci\.io\/size: "?8\.00_16\.0/,
      );
    });

    test.each(['node16', 'commonjs'])("the hosts' types are found under module: %s", (module) => {
      expect(typecheck('--module', module, '--skipLibCheck', 'hosts.ts')).toBe('');
    });

    describeWithPulumi('the ready pack', () => {
      test('upgrades and refuses under a real preview', async () => {
        const result = await newStack().preview([upgraded, large], { pack: join(installed, 'packs', 'pulumi') });
        expect([result.passed, result.remediated, summary(result)]).toEqual([
          false,
          ['web'],
          ['large large-instance-opt-in mandatory'],
        ]);
      });
    });
  });
});

describe('beside the oldest cdk8s and constructs of the peer range', () => {
  const oldest = (name) => `${name}@${peerDependencies[name].replace('^', '')}`;
  const project = scratch({
    'package.json': FILES['package.json'],
    'podfit.yaml': { maxFlavor: { cpu: 8 } },
    'engine.ts': FILES['engine.ts'],
    'hosts.ts': FILES['hosts.ts'],
    'main.ts': `
      import { ApiObject, App, Chart, JsonPatch } from 'cdk8s';
      import { PodfitAspect } from 'podfit/cdk8s';
      import type { checkRepository } from 'podfit/render';
      export type Rendered = ReturnType<typeof checkRepository>;
      const app = new App();
      PodfitAspect.attach(app);
      const web = new ApiObject(new Chart(app, 'shop'), 'web', ${JSON.stringify(upgraded)});
      new Chart(app, 'other');
      app.synth();
      web.addJsonPatch(JsonPatch.replace('/spec/template/spec/containers/0/resources/requests/cpu', '12'));
      try {
        app.synthYaml();
      } catch (error) {
        console.log((error as Error).message);
      }`,
  });
  const compilers = { '4.9': 'typescript@4.9', newest: 'typescript@latest' };
  /** Returns what the compiler prints, which is its errors. */
  function compile(version, ...args) {
    const words = [
      `node_modules/ts-${version}/bin/tsc`,
      '--strict',
      '--target',
      'es2020',
      '--module',
      'node16',
      ...args,
    ];
    const { stdout, stderr } = spawnSync(process.execPath, words, { cwd: project, encoding: 'utf8' });
    return stdout + stderr;
  }
  beforeAll(() => {
    const aliases = Object.entries(compilers).map(([version, spec]) => `ts-${version}@npm:${spec}`);
    // Pulumi's types need Node's, whose newest releases TypeScript 4.9 cannot parse.
    const pulumi = [oldest('@pulumi/policy'), '@pulumi/pulumi@3.248.0', '@types/node@18.11'];
    npmInstall(project, '--ignore-scripts', tarball(), oldest('cdk8s'), oldest('constructs'), ...pulumi, ...aliases);
  }, INSTALL_MS);

  test.each(Object.keys(compilers))('the types compile under TypeScript %s', (version) => {
    expect(compile(version, '--noEmit', 'engine.ts', 'main.ts')).toBe('');
    // Only Pulumi's own types need this flag.
    expect(compile(version, '--noEmit', '--skipLibCheck', 'hosts.ts')).toBe('');
  });

  test('the types name no package but the hosts', () => {
    const files = compile('4.9', '--listFilesOnly', 'engine.ts', 'main.ts', 'hosts.ts').split('\n');
    const imported = files
      .filter((file) => file.includes('/node_modules/podfit/'))
      .flatMap((file) => [...readFileSync(file, 'utf8').matchAll(/(?:from |import\(|types=)['"]([^.'"][^'"]*)/g)]);
    expect([...new Set(imported.map(([, name]) => name))].filter((name) => !name.startsWith('@pulumi/'))).toEqual([
      'constructs',
    ]);
  });

  test('the aspect writes the flavor, and fails on the cap of podfit.yaml', () => {
    compile('4.9', '--skipLibCheck', 'main.ts');
    expect(run(project, process.execPath, 'main.js')).toMatch(/^Validation failed.*\n.* shop\/web: .*\(flavor-cap\)\n/);
    expect(readFileSync(join(project, 'dist', 'shop.k8s.yaml'), 'utf8')).toMatch(
      /resource\.cci\.io\/size: "?8\.00_16\.0/,
    );
  });
});
