import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../package.json';
import { cdk8sSynth } from '../../scripts/cdk8s-cli';
import { ROOT, toolPath } from '../../scripts/engine';
import { yaml } from '../support/cli';
import { followGuide, readSteps } from '../support/guide';
import { npmInstall, packTarball, snapshot, USER_ENV } from '../support/install';
import { blockIn } from '../support/manual';
import { container, deployment } from '../support/pods';
import { describeWithPulumi, scratch } from '../support/tools';

// ci.md only lists the recipes, which recipes.test.ts runs.
const GUIDES = readdirSync(join(ROOT, 'docs', 'guides')).filter((name) => name !== 'ci.md');
const GUIDE_MS = 900_000;

/** The environment of a reader who has the real tools, and nothing that could reach a cluster or download a plugin. */
function readerEnvironment() {
  const home = scratch({ kubeconfig: '', 'state/.keep': '' });
  return {
    PATH: [join(ROOT, 'test', 'support', 'bin'), toolPath()].join(delimiter),
    PULUMI_HOME: join(home, 'pulumi'),
    PULUMI_BACKEND_URL: pathToFileURL(join(home, 'state')).href,
    PULUMI_CONFIG_PASSPHRASE: 'sandbox',
    PULUMI_SKIP_UPDATE_CHECK: 'true',
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: 'true',
    KUBECONFIG: join(home, 'kubeconfig'),
    CDK8S_CHECK_UPGRADE: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
  };
}

describeWithPulumi('a new user follows', () => {
  let source;
  // An install from a git URL builds the package each time, so it is slow. install.test.ts covers it once.
  beforeAll(() => {
    source = process.env.PODFIT_GUIDES_FROM === 'git' ? `git+${pathToFileURL(snapshot()).href}` : packTarball();
  }, GUIDE_MS);

  const follow = (page, cwd = scratch(), env = readerEnvironment()) =>
    followGuide(page, {
      cwd,
      env,
      rewrite: (text) => text.replaceAll(`/path/to/podfit-${version}.tgz`, source),
    });

  test.each(GUIDES)('the guide %s in an empty folder', (name) => follow(`docs/guides/${name}`), GUIDE_MS);

  test(
    'the README in a project that has a Pulumi program, a cdk8s app and manifests',
    () => {
      const pulumiFiles = readSteps(readFileSync(join(ROOT, 'docs/guides/pulumi.md'), 'utf8'))
        .filter(({ file }) => ['Pulumi.yaml', 'index.js'].includes(file))
        .map(({ file, text }) => [file, text]);
      const web = deployment([container('6/14Gi')]);
      const cwd = scratch({
        ...Object.fromEntries(pulumiFiles),
        'package.json': { name: 'shop', private: true },
        'deploy/kustomization.yaml': 'resources: [web.yaml]\n',
        'deploy/web.yaml': yaml(web),
        'cdk8s.yaml': 'language: typescript\napp: node app.mjs\n',
        'app.mjs': `
          import { ApiObject, App, Chart } from 'cdk8s';
          const app = new App();
          ${blockIn('../README.md', 'import { PodfitAspect }')}
          new ApiObject(new Chart(app, 'shop'), 'web', ${JSON.stringify(web)});
          app.synth();`,
      });
      const env = readerEnvironment();
      const options = { cwd, env: { ...USER_ENV, ...env }, stdio: 'pipe' };
      npmInstall(cwd, '--ignore-scripts', '@pulumi/pulumi', '@pulumi/kubernetes', 'cdk8s', 'constructs');
      execFileSync('pulumi', ['stack', 'init', 'dev'], options);

      follow('README.md', cwd, env);

      expect(readFileSync(join(cwd, 'podfit.yaml'), 'utf8')).toMatch(/^render: true/m);
      expect(cdk8sSynth(cwd, ['--stdout']).stdout).toContain('8.00_16.0');
    },
    GUIDE_MS,
  );
});
