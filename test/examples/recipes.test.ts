import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { load } from 'js-yaml';
import { cdk8sProject } from '../support/cdk8s';
import { COMMAND, yaml } from '../support/cli';
import { commitAll, USER_ENV } from '../support/install';
import { container, deployment } from '../support/pods';
import { newStack, summary } from '../support/pulumi';
import { describeWithPulumi, scratch } from '../support/tools';
import { ROOT } from '../../scripts/engine';

const upgraded = deployment([container('6/14Gi')]);
const large = deployment([container('33/96Gi')], { name: 'large' });

const recipe = (name) => load(readFileSync(join(ROOT, 'examples', 'recipes', name), 'utf8'));
const stepsOf = (name) => Object.values(recipe(name).jobs)[0].steps.filter((step) => step.run);
const read = (project, file) => readFileSync(join(project, file), 'utf8');

/** Links what `npm ci` would have installed. */
function withTools(project) {
  mkdirSync(join(project, 'node_modules', '.bin'), { recursive: true });
  symlinkSync(ROOT, join(project, 'node_modules', 'podfit'));
  symlinkSync(COMMAND, join(project, 'node_modules', '.bin', 'podfit'));
  symlinkSync(join(ROOT, 'node_modules', '.bin', 'cdk8s'), join(project, 'node_modules', '.bin', 'cdk8s'));
  writeFileSync(join(project, 'package.json'), '{}');
  writeFileSync(join(project, '.gitignore'), 'node_modules');
  return project;
}

const repository = (...objects) => withTools(scratch({ 'manifests/all.yaml': yaml(...objects) }));

/** The exit code of each line that needs no hosted service. */
function exitCodes(lines, cwd, env = {}) {
  const local = lines.filter((line) => !/^(npm ci|gh )/.test(line));
  return local.map(
    (line) => spawnSync('bash', ['-e', '-c', line], { cwd, env: { ...USER_ENV, ...env }, stdio: 'ignore' }).status,
  );
}

test('GitHub, for the command: SARIF has the old error, and only a new one fails the job', () => {
  const project = repository(large);
  commitAll(project);
  const runAfter = (...objects) => {
    writeFileSync(join(project, 'manifests/all.yaml'), yaml(...objects));
    return exitCodes(
      stepsOf('github-command.yml').map(({ run }) => run),
      project,
      { BASE: 'HEAD' },
    );
  };
  expect(runAfter(large, upgraded)).toEqual([0, 0]);
  expect(JSON.parse(read(project, 'podfit.sarif')).runs[0].results[0].ruleId).toBe('large-instance-opt-in');
  expect(read(project, 'podfit.md')).toContain('| Deployment shop/web | added | 8 vCPU / 16 GiB |');
  expect(runAfter(large, deployment([container()]))).toEqual([0, 1]);
});

test('GitHub, for cdk8s', () => {
  const lines = stepsOf('github-cdk8s.yml').map(({ run }) => run);
  expect(
    [upgraded, large].map((object) => exitCodes(lines, withTools(cdk8sProject([object], { aspect: {} })))),
  ).toEqual([[0], [1]]);
});

describeWithPulumi('GitHub, for Pulumi', () => {
  test('the pack and the variable that it names work under a real preview', async () => {
    const step = stepsOf('github-pulumi.yml').at(-1);
    expect(step.env.PODFIT_CONFIG).toMatch(/\/podfit\.yaml$/);
    const pack = join(repository(), /--policy-pack (\S+)/.exec(step.run)[1]);
    expect(summary(await newStack().preview([upgraded], { pack, settings: { maxFlavor: { cpu: 4 } } }))).toEqual([
      'web flavor-cap mandatory',
    ]);
  });
});

test('GitLab writes its report, and fails on an error', () => {
  const { script, artifacts } = recipe('gitlab-ci.yml').podfit;
  const project = repository(large);
  expect([exitCodes(script, repository(upgraded)), exitCodes(script, project)]).toEqual([
    [0, 0],
    [0, 1],
  ]);
  expect(read(project, artifacts.reports.junit)).toContain('failures="1"');
});

test('the pre-commit hook', () => {
  const [{ entry, files }] = recipe('pre-commit-config.yaml').repos[0].hooks;
  expect(['manifests/all.yaml', 'podfit.yaml', 'README.md'].map((file) => new RegExp(files).test(file))).toEqual([
    true,
    true,
    false,
  ]);
  expect([upgraded, large].map((object) => exitCodes([entry], repository(object)))).toEqual([[0], [1]]);
});

test('the Argo CD plugin applies flavors, and fails on a refusal or a failed render', () => {
  const { command, args } = recipe('argocd-plugin.yaml').spec.generate;
  const generate = (render) => {
    const cwd = repository(upgraded);
    writeFileSync(join(cwd, 'large.yaml'), yaml(large));
    // A script stands in for the renderer, which is not what is tested.
    writeFileSync(join(cwd, 'node_modules/.bin/kubectl'), `#!/bin/sh\n${render}\n`, { mode: 0o755 });
    const env = { ...USER_ENV, PATH: join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH };
    const { status, stdout } = spawnSync(command[0], [...command.slice(1), ...args], { cwd, env, encoding: 'utf8' });
    return [status, stdout.includes('8.00_16.0')];
  };
  expect(['cat manifests/all.yaml', 'cat large.yaml', 'exit 3'].map(generate)).toEqual([
    [0, true],
    [1, false],
    [3, false],
  ]);
});
