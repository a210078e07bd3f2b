import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { load } from 'js-yaml';
import { ROOT, toolPath } from '../../scripts/engine';
import { cdk8sProject } from '../support/cdk8s';
import { committed, write } from '../support/checkout';
import { COMMAND, yaml } from '../support/cli';
import { commitAll, USER_ENV } from '../support/install';
import { container, deployment } from '../support/pods';
import { newStack, summary } from '../support/pulumi';
import {
  application,
  deployment as simpleDeployment,
  describeWithRenderers,
  git,
  repository as checkout,
} from '../support/render';
import { describeWithJq, describeWithPulumi, scratch } from '../support/tools';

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

/** The base is small, so that only a render shows the object's own resources. */
function overlaid(object) {
  return withTools(
    scratch({
      'base/kustomization.yaml': 'resources: [all.yaml]',
      'base/all.yaml': yaml(deployment([container('1/2Gi')], { name: object.metadata.name })),
      'prod/kustomization.yaml': 'resources: [../base]\npatches: [{ path: patch.yaml }]',
      'prod/patch.yaml': yaml(object),
    }),
  );
}

/** A proposal that deploys from two git repositories. The default branch allows one, and the proposal allows both. */
function proposeRemotes() {
  const [allowed, added] = ['allowed', 'added'];
  const urls = [allowed, added].map((name) => `file://${committed(checkout({ 'web.yaml': simpleDeployment(name) }))}`);
  const origin = committed(checkout({ 'podfit-remotes.txt': urls[0] }));
  const project = scratch();
  git(project, 'clone', '--quiet', origin, '.');
  const apps = urls.map((repoURL, index) => application(`app-${index}`, { repoURL, path: '.' }));
  write(withTools(project), { 'podfit-remotes.txt': urls.join('\n'), 'apps.yaml': apps });
  return { project: committed(project), allowed, added };
}

/** The exit code of each line that needs no hosted service. */
function exitCodes(lines, cwd, env = {}) {
  const local = lines.filter((line) => line !== 'npm ci');
  return local.map(
    (line) =>
      spawnSync('bash', ['-e', '-c', line], { cwd, env: { ...USER_ENV, PATH: toolPath(), ...env }, stdio: 'ignore' })
        .status,
  );
}

describeWithRenderers('GitHub, for the command', () => {
  const [, remotes, sarif, diff, comment] = stepsOf('github-command.yml');
  const runJob = (project, event = 'pull_request') =>
    exitCodes([remotes.run, sarif.run, diff.run], project, {
      ...diff.env,
      ...{ MAIN: 'main', RUNNER_TEMP: scratch(), GITHUB_EVENT_NAME: event },
    }).slice(1);

  test('the allowed addresses are those of the default branch', () => {
    const { project, allowed, added } = proposeRemotes();
    expect(runJob(project)).toEqual([0, 0]);
    expect(
      [`| Deployment shop/${allowed} | added`, `shop/${added} |`].map((row) =>
        read(project, 'podfit.md').includes(row),
      ),
    ).toEqual([true, false]);
  });

  test('a target that was already broken fails the default branch, but no pull request', () => {
    const project = committed(
      committed(withTools(checkout({ 'app/kustomization.yaml': { resources: ['gone.yaml'] } }))),
    );
    expect([runJob(project), runJob(project, 'push')[0]]).toEqual([[0, 0], 1]);
  });

  test("SARIF has every error, and only one that the pull request's own change brings fails the job", () => {
    const jobFor = (proposed) => {
      const project = commitAll(overlaid(large));
      const commit = (file, object) => {
        mkdirSync(join(project, 'manifests'), { recursive: true });
        writeFileSync(join(project, 'manifests', file), yaml(object));
        git(project, 'add', '.');
        git(project, 'commit', '--message', file);
      };
      git(project, 'checkout', '-b', 'proposal');
      commit('proposed.yaml', proposed);
      // Meanwhile the base branch gets an error of its own.
      git(project, 'checkout', '-');
      commit('other.yaml', deployment([container()], { name: 'other' }));
      git(project, 'merge', '--no-edit', 'proposal');
      return { project, codes: runJob(project) };
    };
    const { project, codes } = jobFor(upgraded);
    expect(codes).toEqual([0, 0]);
    expect(JSON.parse(read(project, 'podfit.sarif')).runs[0].results[0].ruleId).toBe('large-instance-opt-in');
    expect(read(project, 'podfit.md')).toContain('| Deployment shop/web | added | 8 vCPU / 16 GiB |');
    expect(jobFor(deployment([container()])).codes).toEqual([0, 1]);
  });

  test('it may upload in a private repository, and uploads for the default branch too, with no diff', () => {
    const { on, permissions } = recipe('github-command.yml');
    expect([permissions.actions, on.push.branches, sarif.if]).toEqual(['read', ['main'], undefined]);
    expect(diff.if).toContain("github.event_name == 'pull_request'");
  });

  describeWithJq('its comment', () => {
    const { MARKER } = comment.env;
    const by = (login, id, body) => ({ id, user: { login }, body });
    const others = [by('someone', 1, `${MARKER} quoted`), by('github-actions[bot]', 2, 'Coverage: 80%')];
    // A script stands in for gh: it filters the comments as gh does, and records what would be sent.
    const GH = `#!/bin/bash\nif [ "$2" = --paginate ]; then jq -r "$5" comments.json; else echo "$4 $5" > sent; cat "\${7#body=@}" >> sent; fi\n`;

    test.each([
      ['is added beside those of others', others, 'POST repos/acme/shop/issues/7/comments'],
      [
        'is found by its marker',
        [by('github-actions[bot]', 31, `${MARKER}\nOld`), ...others],
        'PATCH repos/acme/shop/issues/comments/31',
      ],
    ])('%s', (_, comments, request) => {
      const cwd = scratch({ 'comments.json': comments, 'podfit.md': 'New\n' });
      writeFileSync(join(cwd, 'gh'), GH, { mode: 0o755 });
      const env = { MARKER, GH_REPO: 'acme/shop', NUMBER: '7', PATH: cwd + delimiter + process.env.PATH };
      expect([exitCodes([comment.run], cwd, env), read(cwd, 'sent')]).toEqual([[0], `${request}\n${MARKER}\nNew\n`]);
    });
  });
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

describeWithRenderers('with an overlay', () => {
  test('GitLab writes its report, and fails on an error', () => {
    const { script, artifacts, variables } = recipe('gitlab-ci.yml').podfit;
    const runJob = (object) => {
      const project = commitAll(overlaid(object));
      git(project, 'remote', 'add', 'origin', project);
      return { project, codes: exitCodes(script, project, { ...variables, CI_DEFAULT_BRANCH: 'HEAD' }) };
    };
    const { project, codes } = runJob(large);
    expect([runJob(upgraded).codes, codes]).toEqual([
      [0, 0, 0, 0],
      [0, 0, 0, 1],
    ]);
    expect(read(project, artifacts.reports.junit)).toContain('failures="1"');
  });

  test('GitLab takes the allowed addresses from the default branch, and caches where podfit keeps its downloads', () => {
    const { script, variables, cache } = recipe('gitlab-ci.yml').podfit;
    const { project, allowed, added } = proposeRemotes();
    exitCodes(script, project, { ...variables, CI_DEFAULT_BRANCH: 'main' });
    expect([allowed, added].map((name) => read(project, 'podfit.xml').includes(`shop/${name}`))).toEqual([true, false]);
    expect(readdirSync(join(project, cache.paths[0], 'downloads'))).toHaveLength(1);
  });

  test('the pre-commit hook', () => {
    const [{ entry, files }] = recipe('pre-commit-config.yaml').repos[0].hooks;
    expect(['manifests/all.yaml', 'podfit.yaml', 'README.md'].map((file) => new RegExp(files).test(file))).toEqual([
      true,
      true,
      false,
    ]);
    expect([upgraded, large].map((object) => exitCodes([entry], overlaid(object)))).toEqual([[0], [1]]);
  });
});

describe('the Argo CD plugin', () => {
  const { command, args } = recipe('argocd-plugin.yaml').spec.generate;
  const generate = (render, namespace = 'shop') => {
    const cwd = repository(upgraded);
    writeFileSync(join(cwd, 'large.yaml'), yaml(large));
    writeFileSync(join(cwd, 'unplaced.yaml'), yaml({ ...upgraded, metadata: { name: 'web' } }));
    writeFileSync(join(cwd, 'podfit.yaml'), 'maxFlavor: { namespaces: { small: { cpu: 4 } } }');
    // A script stands in for the renderer, which is not what is tested.
    writeFileSync(join(cwd, 'node_modules/.bin/kubectl'), `#!/bin/sh\n${render}\n`, { mode: 0o755 });
    const PATH = join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH;
    const env = { ...USER_ENV, PATH, ARGOCD_APP_NAMESPACE: namespace };
    const { status, stdout } = spawnSync(command[0], [...command.slice(1), ...args], { cwd, env, encoding: 'utf8' });
    return [status, stdout.includes('8.00_16.0')];
  };

  test.each([
    ['applies flavors', 'cat manifests/all.yaml', [0, true]],
    ['fails on a refusal', 'cat large.yaml', [1, false]],
    ['passes an empty render', 'true', [0, false]],
    ['fails on a failed render', 'exit 3', [3, false]],
    ['fails on a render that broke off', 'cat manifests/all.yaml; exit 3', [3, true]],
  ])('%s', (_, render, result) => {
    expect(generate(render)).toEqual(result);
  });

  test("applies the cap of the Application's namespace, which may be empty", () => {
    expect(['small', 'shop', ''].map((namespace) => generate('cat unplaced.yaml', namespace)[0])).toEqual([1, 0, 0]);
  });
});
