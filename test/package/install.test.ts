import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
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

describe.each([
  ['npm pack', packTarball],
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
